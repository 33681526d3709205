#pragma once

#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <vector>

#include "adlm/core/error.hpp"

namespace adlm {

/// Reads back a CSV file that adlm wrote, a row at a time. The file may still be growing, or its
/// writer may have been killed, so a last row with no line end is not there yet.
class ResultReader {
 public:
  explicit ResultReader(const std::filesystem::path& file);

  const std::vector<std::string>& columns() const { return columns_; }
  std::optional<std::size_t> find(std::string_view column) const;
  /// The position of a column that must be there.
  std::size_t need(std::string_view column) const;

  bool next();

  /// Without its quotes, or the mark that kept a spreadsheet from running it.
  const std::string& text(std::size_t column) const { return cells_[column]; }
  /// Nothing for an empty cell.
  std::optional<double> number(std::size_t column) const;
  /// The row as it stands in the file, without its line end.
  const std::string& record() const { return record_; }

  [[noreturn]] void fail(const std::string& message) const;

 private:
  bool read_record();
  void split_record();

  std::ifstream stream_;
  Where where_;
  std::string record_;
  std::vector<std::string> columns_;
  std::vector<std::string> cells_;
};

}  // namespace adlm
