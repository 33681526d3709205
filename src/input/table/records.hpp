#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "adlm/core/limits.hpp"

namespace adlm {

/// Splits text into rows of cells, which are views into it. It refuses nothing, so that a
/// separator can be tried out: a quote that does not enclose a whole cell is an ordinary letter.
class Records {
 public:
  /// Enough for a distance matrix of the largest degree, with its labels.
  static constexpr std::size_t most_cells = limits::degree + 2;

  /// The start of a line.
  struct Place {
    std::size_t offset = 0;
    std::size_t line = 1;
  };

  Records() = default;
  /// A space as the separator stands for any run of spaces and tabs.
  Records(std::string_view text, char separator, Place start)
      : text_(text), separator_(separator), next_(start) {}

  /// Moves to the next row that has something in it.
  bool next();
  /// The same, but a comment counts too, without its mark: a header is often written as one.
  bool next_or_comment();
  /// The same, but a comment keeps its mark, which may be the start of an id.
  bool next_with_mark();

  /// Trimmed and unquoted. A row of more than `most_cells` is cut to one more than that.
  std::span<const std::string_view> cells() const { return cells_; }
  bool is_comment() const { return comment_; }
  Place place() const { return place_; }
  /// An upper bound on the rows that are still to come.
  std::size_t rows_left() const;

 private:
  enum class Comments : std::uint8_t { skipped, unmarked, marked };

  bool advance(Comments comments);
  void split(std::string_view& rest);
  bool take_quoted(std::string_view& rest);
  void take_plain(std::string_view& rest);
  void skip_padding(std::string_view& rest) const;
  bool ends_cell(char letter) const {
    return letter == separator_ || letter == '\n' || (separator_ == ' ' && letter == '\t');
  }

  std::string_view text_;
  char separator_ = ',';
  Place place_;
  Place next_;
  bool comment_ = false;
  std::vector<std::string_view> cells_;
  std::deque<std::string> unescaped_;  ///< the few cells that differ from their text
};

/// Without the `#`, `%` or `//` that would make a comment of a line that began with it.
std::string_view without_comment_mark(std::string_view cell);

/// Without the spaces, tabs, line ends and invisible marks at either end.
std::string_view without_padding(std::string_view cell);

}  // namespace adlm
