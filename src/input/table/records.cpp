#include "adlm/input/table/records.hpp"

#include <algorithm>
#include <array>

namespace adlm {
namespace {

// No-break, narrow no-break and zero-width spaces, and the mark of a file that was joined on.
constexpr std::array<std::string_view, 7> paddings{" ",      "\t",     "\n",    "\u00A0",
                                                   "\u202F", "\u200B", "\uFEFF"};

/// The length of the comment mark at the start of a line, with the spaces before it, or 0.
std::size_t comment_mark(std::string_view line) {
  const std::size_t first = line.find_first_not_of(' ');
  if (first == std::string_view::npos)
    return 0;
  if (line[first] != '#' && line[first] != '%' && !line.substr(first).starts_with("//"))
    return 0;
  return std::min(line.find_first_not_of(line[first], first), line.size());
}

std::string_view first_line(std::string_view text) {
  return text.substr(0, text.find('\n'));
}

}  // namespace

std::string_view without_comment_mark(std::string_view cell) {
  return cell.substr(comment_mark(cell));
}

std::string_view without_padding(std::string_view cell) {
  const auto visible = [](unsigned char letter) { return letter > ' ' && letter < 0x80; };
  while (!cell.empty() && !(visible(cell.front()) && visible(cell.back()))) {
    const std::size_t before = cell.size();
    for (const std::string_view padding : paddings) {
      if (cell.starts_with(padding))
        cell.remove_prefix(padding.size());
      if (cell.ends_with(padding))
        cell.remove_suffix(padding.size());
    }
    if (cell.size() == before)
      break;
  }
  return cell;
}

bool Records::next() {
  return advance(Comments::skipped);
}

bool Records::next_or_comment() {
  return advance(Comments::unmarked);
}

bool Records::next_with_mark() {
  return advance(Comments::marked);
}

bool Records::advance(Comments comments) {
  while (next_.offset < text_.size()) {
    place_ = next_;
    cells_.clear();
    unescaped_.clear();
    std::string_view rest = text_.substr(next_.offset);
    const std::size_t mark = comment_mark(rest);
    comment_ = mark > 0;
    if (comment_)
      rest = first_line(rest).substr(comments == Comments::marked ? 0 : mark);
    if (!comment_ || comments != Comments::skipped)
      split(rest);
    next_.offset = rest.data() + first_line(rest).size() + 1 - text_.data();
    ++next_.line;

    const auto filled = std::ranges::count_if(cells_, [](auto cell) { return !cell.empty(); });
    // A spreadsheet puts a comment in quotes and pads it, and pasted text may keep its fence.
    const bool aside = filled == 1 && (cells_[0].starts_with("# ") || cells_[0].starts_with("```"));
    if (filled > 0 && !aside)
      return true;
  }
  return false;
}

void Records::split(std::string_view& rest) {
  while (cells_.size() <= most_cells) {
    skip_padding(rest);
    if (separator_ == ' ' && (rest.empty() || rest[0] == '\n'))
      return;
    if (!rest.starts_with('"') || !take_quoted(rest))
      take_plain(rest);
    if (rest.empty() || rest[0] == '\n')
      return;
    rest.remove_prefix(1);
  }
}

void Records::skip_padding(std::string_view& rest) const {
  while (rest.starts_with(' ') || (rest.starts_with('\t') && separator_ != '\t'))
    rest.remove_prefix(1);
}

void Records::take_plain(std::string_view& rest) {
  std::size_t end = 0;
  while (end < rest.size() && !ends_cell(rest[end]))
    ++end;
  std::string_view cell = without_padding(rest.substr(0, end));
  if (cell.size() > 1 && cell.front() == '\'' && cell.back() == '\'')
    cell = without_padding(cell.substr(1, cell.size() - 2));
  cells_.push_back(cell);
  rest.remove_prefix(end);
}

bool Records::take_quoted(std::string_view& rest) {
  std::size_t close = rest.find('"', 1);
  bool escapes = false;
  for (; close != std::string_view::npos && rest.substr(close).starts_with("\"\""); escapes = true)
    close = rest.find('"', close + 2);
  if (close == std::string_view::npos)
    return false;
  std::string_view after = rest.substr(close + 1);
  if (separator_ != ' ')
    skip_padding(after);
  if (!after.empty() && !ends_cell(after[0]))
    return false;

  std::string_view cell = rest.substr(1, close - 1);
  next_.line += std::ranges::count(cell, '\n');
  if (escapes) {
    std::string& plain = unescaped_.emplace_back();
    for (std::size_t i = 0; i < cell.size(); i += cell[i] == '"' ? 2 : 1)
      plain += cell[i];
    cell = plain;
  }
  cells_.push_back(without_padding(cell));
  rest = after;
  return true;
}

std::size_t Records::rows_left() const {
  const std::array<char, 3> blanks{separator_, ' ', '\t'};
  std::size_t rows = 0;
  for (std::size_t at = next_.offset; at < text_.size();) {
    const std::string_view line = first_line(text_.substr(at));
    if (line.find_first_not_of(blanks.data(), 0, blanks.size()) != std::string_view::npos &&
        comment_mark(line) == 0)
      ++rows;
    at += line.size() + 1;
  }
  return rows;
}

}  // namespace adlm
