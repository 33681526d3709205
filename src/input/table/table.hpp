#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "adlm/core/error.hpp"
#include "adlm/input/table/layout.hpp"
#include "adlm/input/table/numbers.hpp"
#include "adlm/input/table/units.hpp"

namespace adlm {

/// A table as people save it, read a row at a time. docs/tables.md lists the forms.
///
///     Table table(file, columns);
///     const std::size_t id = table.need({"id"}), mass = table.need({"mass", "weight"});
///     while (table.next())
///       masses.emplace(table.id(id), table.number(mass));
class Table {
 public:
  /// `expected` helps to find the header. Without it, the header is the first full row.
  explicit Table(const std::filesystem::path& file, std::span<const ColumnName> expected = {});
  /// From text as `decode_text` gives it.
  Table(std::string text, std::string source, std::span<const ColumnName> expected = {});
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;

  const std::string& source() const { return source_; }
  /// The current row, which at first is the header.
  Where where() const { return {source_, line()}; }
  std::size_t line() const { return rows_.place().line; }
  [[noreturn]] void fail(const std::string& message) const;

  // The header.

  const std::vector<Heading>& headings() const { return headings_; }
  /// The column of that name, or else of a synonym. Two that fit equally well are an error.
  std::optional<std::size_t> find(const ColumnName& column) const;
  std::size_t need(const ColumnName& column) const;
  /// Warns of a column that is not read, but is nearly called `meant` or is one of `lookalikes`.
  void warn_of_lookalike(std::string_view meant, std::string_view lookalikes,
                         std::string_view remedy, Warnings& warnings) const;
  /// The unit in a heading, or null if it has none. One of another quantity is an error.
  const TableUnit* unit(std::size_t column, Quantity quantity) const;

  // The rows.

  using IdTest = std::function<bool(std::string_view)>;
  /// Says that these columns hold ids. `is_id` is asked of those in doubt. If it accepts one, a
  /// line that begins with "#2" is no comment. If it does not, a row for "Total" is skipped.
  void expect_ids(std::vector<std::size_t> columns, IdTest is_id);
  /// At the end, tells of the totals, and of comments that look like rows. One that begins with
  /// an id behind its mark was commented out on purpose.
  void warn_of_skipped_rows(Warnings& warnings) const;
  /// For measurements, where programs write NaN for one that is missing.
  void take_nan_as_empty() { nan_is_empty_ = true; }
  /// The lines after the current row, with none of the table's checks.
  Records lines_left() const { return rows_; }

  /// An upper bound, to reserve memory by. More than `limit` rows of `what` are refused.
  std::size_t rows_left(std::size_t limit, std::string_view what) const;
  /// Read on until this is false: a doubtful decimal mark is refused only then.
  bool next();

  /// Valid until the next row. Cells that a short row leaves out are empty.
  std::string_view text(std::size_t column) const {
    return column < rows_.cells().size() ? rows_.cells()[column] : std::string_view{};
  }
  /// Text that is not empty, without any guard that kept a spreadsheet from computing it.
  std::string_view id(std::size_t column) const;
  /// Finite. Nothing where the cell is empty or says so, as "NA" does.
  std::optional<double> optional_number(std::size_t column);
  double number(std::size_t column);
  /// From 0 to 1, written so or as a percentage.
  std::optional<double> optional_share(std::size_t column);
  /// Fails with the column's heading and the cell before `complaint`.
  [[noreturn]] void fail(std::size_t column, std::string_view complaint) const;

  // For matrices, whose headings are data.

  /// Starts again, at a header of `expected` headings if there is one, or at the first full row.
  void find_header(const HeadingTest& expected);
  void find_header(std::span<const ColumnName> expected);
  /// The cells of the row that `next` will give.
  std::vector<std::string> peek() const;
  /// Puts an unnamed column before the others, for a header that left its corner out.
  void add_corner() { headings_.emplace(headings_.begin(), ""); }
  /// Lets `next` give the header as the first row.
  void take_header_as_row();

 private:
  struct Skipped {
    std::int64_t count = 0;
    std::size_t first_line = 0;

    void add(std::size_t line) { first_line = count++ == 0 ? line : first_line; }
  };

  bool advance(Records& rows) const { return is_id_ ? rows.next_with_mark() : rows.next(); }
  bool is_comment(const Records& row) const { return row.is_comment() && !is_id_(row.cells()[0]); }
  void note_comment();
  bool is_total_row() const;
  void take_unit_row();
  bool repeats_header() const;
  void check_width() const;
  std::optional<double> parse(std::size_t column, std::string_view cell);

  std::string text_;
  std::string source_;
  TableLayout layout_;
  Records rows_;
  std::vector<Heading> headings_;
  bool has_header_ = true;
  NumberReader numbers_;
  std::vector<std::size_t> id_columns_;
  IdTest is_id_;
  std::map<std::string, Skipped> commented_;  ///< by the first cell
  Skipped totals_;
  Skipped errors_;
  bool nan_is_empty_ = false;
};

/// Whether it is what a spreadsheet calls a row or column of sums or means.
bool names_total(std::string_view cell);

/// `=1+1` from `'=1+1` or `="=1+1"`, the two ways to keep a cell text in a spreadsheet.
std::string_view without_guard(std::string_view cell);

/// Text from a table in quotes, cut short and made safe to print.
std::string cited(std::string_view cell);

}  // namespace adlm
