#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace adlm::test {

/// A new folder that is removed, with its contents, at the end of the scope.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(std::string_view name) const { return path_ / name; }
  std::filesystem::path write(std::string_view name, std::string_view bytes) const;

 private:
  std::filesystem::path path_;
};

std::string read_bytes(const std::filesystem::path& file);
std::filesystem::path source_dir();
std::filesystem::path binary_dir();

/// A path under ADLM_DATA. Where that is unset, says that the test is skipped and returns nothing.
std::optional<std::filesystem::path> public_data(std::string_view name);

}  // namespace adlm::test
