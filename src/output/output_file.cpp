#include "adlm/output/output_file.hpp"

#include <cerrno>
#include <charconv>
#include <cmath>
#include <system_error>

#include <fcntl.h>
#include <unistd.h>

namespace adlm {
namespace {

constexpr std::size_t buffer_bytes = 1 << 16;

[[noreturn]] void fail_to_write(const std::filesystem::path& path, int error) {
  throw std::system_error(error, std::generic_category(), "cannot write " + path.string());
}

/// A spreadsheet would run text that begins like a formula.
bool looks_like_formula(const std::string& text) {
  return !text.empty() && std::string_view("=+-@\t\r").find(text[0]) != std::string_view::npos &&
         (text[0] != '-' || text.find_first_not_of("0123456789.", 1) != std::string::npos);
}

struct CsvWriter {
  std::string& out;

  void operator()(std::monostate /*empty*/) const {}
  void operator()(bool flag) const { out += flag ? "true" : "false"; }

  template <class Number>
  void operator()(Number number) const {
    std::array<char, 32> digits{};
    if (std::isfinite(number))
      out.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
  }

  void operator()(const std::string& text) const {
    const bool quoted = text.find_first_of(",;\"\t\r\n") != std::string::npos;
    out += quoted ? "\"" : "";
    out += looks_like_formula(text) ? "'" : "";
    for (const char letter : text)
      out.append(letter == '"' ? 2 : 1, letter);
    out += quoted ? "\"" : "";
  }
};

}  // namespace

OutputFile::OutputFile(std::filesystem::path path)
    : path_(std::move(path)),
      descriptor_(
          ::open(path_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_APPEND | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0)
    fail_to_write(path_, errno);
}

OutputFile::~OutputFile() {
  try {
    flush();
  } catch (const std::system_error&) {
    // Rows are left here only when another error is on its way out, and that one is reported.
  }
  ::close(descriptor_);
}

void OutputFile::append(std::string_view record) {
  buffer_ += record;
  if (buffer_.size() >= buffer_bytes)
    flush();
}

void OutputFile::append_row(std::span<const Cell> first, std::span<const Cell> rest) {
  for (const auto cells : {first, rest})
    for (const Cell& cell : cells) {
      append_csv(cell, buffer_);
      buffer_ += ',';
    }
  buffer_.pop_back();
  append("\n");
}

void OutputFile::flush() {
  for (std::size_t done = 0; done < buffer_.size();) {
    const ssize_t count = ::write(descriptor_, buffer_.data() + done, buffer_.size() - done);
    if (count >= 0) {
      done += count;
    } else if (const int error = errno; error != EINTR) {
      written_ += std::string_view(buffer_).substr(0, done).rfind('\n') + 1;
      buffer_.clear();
      std::error_code ignored;
      std::filesystem::resize_file(path_, written_, ignored);
      fail_to_write(path_, error);
    }
  }
  written_ += buffer_.size();
  buffer_.clear();
}

void replace_file(const std::filesystem::path& path, std::string_view content) {
  const std::filesystem::path draft = path.string() + ".part";
  try {
    OutputFile file(draft);
    file.append(content);
    file.flush();
  } catch (const std::system_error& error) {
    std::error_code ignored;
    std::filesystem::remove(draft, ignored);
    fail_to_write(path, error.code().value());
  }
  std::filesystem::rename(draft, path);
}

void append_csv(const Cell& cell, std::string& out) {
  std::visit(CsvWriter{out}, cell);
}

}  // namespace adlm
