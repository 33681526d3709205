#include "adlm/input/table/table.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <limits>

#include <fmt/format.h>

#include "adlm/core/limits.hpp"
#include "adlm/core/text.hpp"
#include "adlm/input/table/text_file.hpp"

namespace adlm {
namespace {

constexpr std::size_t longest_id = 1000;

bool is_control(unsigned char letter) {
  return letter < ' ' || letter == 0x7F;
}

/// What R, databases and spreadsheets write for an empty cell. NaN is not one: it hides a fault.
bool says_nothing(std::string_view cell) {
  return cell.empty() ||
         has_word("NA na N/A n/a #N/A NULL null None none \\N - \u2013 \u2014", cell);
}

/// As C, Python, R, MATLAB and Microsoft's libraries print it.
bool is_nan(std::string_view cell) {
  return has_word("nan nanind 1qnan 1ind", heading_key(cell));
}

std::string_view without_remark(std::string_view cell) {
  const std::size_t mark = cell.find('#');
  const bool remark = mark != std::string_view::npos && mark > 0 && cell[mark - 1] <= ' ';
  return remark ? without_padding(cell.substr(0, mark)) : cell;
}

}  // namespace

std::string_view without_guard(std::string_view cell) {
  if (cell.size() > 3 && cell.starts_with("=\"") && cell.find('"', 2) == cell.size() - 1)
    return cell.substr(2, cell.size() - 3);
  if (!cell.starts_with('\''))
    return cell;
  const std::size_t first = cell.find_first_not_of('\'');
  const bool guarded = first != std::string_view::npos &&
                       std::string_view("=+-@").find(cell[first]) != std::string_view::npos;
  return guarded ? cell.substr(1) : cell;
}

bool names_total(std::string_view cell) {
  // Subtotals are called "A1 Total".
  if (cell.ends_with(" Total") || cell.ends_with(" total"))
    return true;
  // Every id of a table comes here, and few start as these words do.
  std::string start(cell.substr(0, 3));
  std::ranges::transform(start, start.begin(),
                         [](unsigned char letter) { return std::tolower(letter); });
  constexpr std::array<std::string_view, 8> starts{"tot", "sub", "gra", "sum",
                                                   "ges", "ave", "avg", "mea"};
  return std::ranges::count(starts, start) > 0 &&
         has_word("total totals subtotal grandtotal sum summe gesamt average avg mean",
                  Heading(cell).key);
}

std::string cited(std::string_view cell) {
  std::size_t end = std::min<std::size_t>(cell.size(), 60);
  while (end > 0 && end < cell.size() && (cell[end] & 0xC0) == 0x80)
    --end;
  std::string shown(cell.substr(0, end));
  std::ranges::replace_if(shown, is_control, '?');
  return fmt::format("\"{}{}\"", shown, end < cell.size() ? "..." : "");
}

Table::Table(const std::filesystem::path& file, std::span<const ColumnName> expected)
    : Table(read_text_file(file, limits::table_bytes), file.string(), expected) {}

Table::Table(std::string text, std::string source, std::span<const ColumnName> expected)
    : text_(std::move(text)), source_(std::move(source)) {
  find_header(expected);
}

void Table::find_header(std::span<const ColumnName> expected) {
  find_header([&](const Heading& heading) {
    return std::ranges::any_of(expected, [&](const auto& column) { return heading.names(column); });
  });
}

void Table::find_header(const HeadingTest& expected) {
  const auto named = layout_by_headings(text_, expected);
  layout_ = named ? *named : layout_by_shape(text_);
  rows_ = Records(text_, layout_.separator, layout_.header);
  if (!(named ? rows_.next_or_comment() : rows_.next()))
    throw InputError({source_}, "the table is empty; it needs a header, and a line for each row");
  if (rows_.cells().size() > Records::most_cells)
    fail(fmt::format("a table may have at most {} columns; check its line ends",
                     Records::most_cells));
  layout_.header = rows_.place();
  headings_ = headings_of(rows_, layout_.separator);
  take_unit_row();
}

/// Instruments often put the units in a row of their own, under the names.
void Table::take_unit_row() {
  const std::vector<std::string> cells = peek();
  const auto unit_or_blank = [](const std::string& cell) {
    return heading_key(cell).empty() || find_unit(cell) != nullptr;
  };
  // A row that starts with a word is data: "m" and "s" are good ids.
  if (cells.size() < 2 || cells.size() > headings_.size() || !heading_key(cells[0]).empty() ||
      !std::ranges::all_of(cells, unit_or_blank))
    return;
  for (std::size_t i = 0; i < cells.size(); ++i)
    if (const TableUnit* unit = find_unit(cells[i]); unit != nullptr && headings_[i].unit.empty())
      headings_[i].unit = unit->symbol;
  rows_.next();
}

std::vector<std::string> Table::peek() const {
  Records ahead = rows_;
  while (advance(ahead))
    if (!is_comment(ahead))
      return {ahead.cells().begin(), ahead.cells().end()};
  return {};
}

void Table::take_header_as_row() {
  rows_ = Records(text_, layout_.separator, layout_.header);
  has_header_ = false;
  std::ranges::fill(headings_, Heading(""));
}

void Table::fail(const std::string& message) const {
  throw InputError(where(), message);
}

void Table::fail(std::size_t column, std::string_view complaint) const {
  const std::string& name = headings_[column].text;
  fail(fmt::format("column {}: {} {}", name.empty() ? std::to_string(column + 1) : cited(name),
                   text(column).empty() ? "the cell" : cited(text(column)), complaint));
}

std::optional<std::size_t> Table::find(const ColumnName& column) const {
  const std::array<HeadingTest, 4> best_first{
      [&](const Heading& heading) { return heading.text == column.name; },
      [&](const Heading& heading) { return heading.is(column.name); },
      [&](const Heading& heading) { return heading.is_synonym_of(column); },
      [&](const Heading& heading) { return heading.is_fallback_of(column); }};
  for (const HeadingTest& fits : best_first) {
    const auto first = std::ranges::find_if(headings_, fits);
    if (first == headings_.end())
      continue;
    const auto second = std::find_if(first + 1, headings_.end(), fits);
    if (second != headings_.end())
      fail(fmt::format("the columns {} and {} could both be \"{}\"; give that name to one alone",
                       cited(first->text), cited(second->text), column.name));
    return first - headings_.begin();
  }
  return std::nullopt;
}

void Table::warn_of_lookalike(std::string_view meant, std::string_view lookalikes,
                              std::string_view remedy, Warnings& warnings) const {
  for (const Heading& heading : headings_)
    if (has_word(lookalikes, heading.key) ||
        (meant.size() > 4 && edit_distance(heading.key, meant) <= 2))
      warnings.push_back(
          where().say(fmt::format("the column {} is not used; {}", cited(heading.text), remedy)));
}

std::size_t Table::need(const ColumnName& column) const {
  if (const auto found = find(column))
    return *found;
  std::vector<std::string> shown;
  bool numbers = false;
  for (const Heading& heading : headings_) {
    shown.push_back(cited(heading.text));
    numbers = numbers || NumberReader().read(heading.text, 0).has_value();
  }
  fail(fmt::format("there is no column \"{}\" among {}; {}", column.name, listed(shown, 8),
                   numbers ? "this looks like data, so add a header above it that names the columns"
                           : "give a column that name"));
}

const TableUnit* Table::unit(std::size_t column, Quantity quantity) const {
  constexpr std::array examples{"mm, cm, m, km, in or ft", "mm², cm², m², km² or ft²",
                                "ns, us, ms or s", "%"};
  const Heading& heading = headings_[column];
  const TableUnit* unit = find_unit(heading.unit);
  if (!heading_key(heading.unit).empty() && (unit == nullptr || unit->quantity != quantity))
    fail(fmt::format("column {}: {} is not a unit for it; use {}, or leave the unit out",
                     cited(heading.text), cited(heading.unit),
                     examples[static_cast<std::size_t>(quantity)]));
  return unit;
}

std::size_t Table::rows_left(std::size_t limit, std::string_view what) const {
  const std::size_t rows = rows_.rows_left();
  if (rows > limit)
    throw InputError({source_}, fmt::format("the table has {} rows, and the limit is {} {}; "
                                            "use a part of the network",
                                            rows, limit, what));
  return rows;
}

bool Table::next() {
  while (advance(rows_)) {
    if (is_comment(rows_)) {
      note_comment();
      continue;
    }
    if (repeats_header())
      continue;
    if (is_total_row()) {
      totals_.add(line());
      continue;
    }
    if (rows_.cells().size() > headings_.size())
      check_width();
    return true;
  }
  numbers_.check(source_, layout_.separator);
  return false;
}

void Table::expect_ids(std::vector<std::size_t> columns, IdTest is_id) {
  id_columns_ = std::move(columns);
  is_id_ = std::move(is_id);
}

void Table::note_comment() {
  const auto cells = rows_.cells();
  if (has_word("#N/A #DIV/0! #NAME? #NULL! #NUM! #REF! #VALUE!", cells[0]))
    return errors_.add(line());
  const std::string_view bare = without_comment_mark(cells[0]);
  if (std::ranges::count(id_columns_, 0) == 0 || bare.empty() || bare[0] == ' ' ||
      cells.size() < 2 || cells.size() != headings_.size() || cells[1] == headings_[1].text)
    return;
  // Any sentence has cells between its spaces.
  const auto is_number = [](std::string_view cell) { return plain_number(cell).has_value(); };
  if (layout_.separator != ' ' || std::ranges::any_of(cells, is_number))
    commented_[std::string(cells[0])].add(line());
}

bool Table::is_total_row() const {
  bool has_id = false;
  for (const std::size_t column : id_columns_) {
    if (names_total(text(column)) && !is_id_(text(column)))
      return true;
    has_id = has_id || !text(column).empty();
  }
  return !has_id && !id_columns_.empty() && std::ranges::any_of(rows_.cells(), names_total);
}

void Table::warn_of_skipped_rows(Warnings& warnings) const {
  const auto warn = [&](const Skipped& rows, std::string_view what) {
    if (rows.count > 0)
      warnings.push_back(Where{source_, rows.first_line}.say(
          fmt::format("skipped {} {}{}", counted(rows.count, "row"), what,
                      rows.count > 1 ? ", from this line on" : "")));
  };
  warn(totals_, "of totals");
  warn(errors_, "with a spreadsheet's error in the first cell");
  Skipped all{0, std::numeric_limits<std::size_t>::max()};
  std::vector<std::string> ids;
  for (const auto& [id, lines] : commented_) {
    if (is_id_(without_comment_mark(id)))
      continue;
    all = {all.count + lines.count, std::min(all.first_line, lines.first_line)};
    ids.push_back(cited(id));
  }
  if (all.count > 0)
    warnings.push_back(Where{source_, all.first_line}.say(fmt::format(
        "skipped {} that {}, for {}; if that is an id, put it in quotes to keep its rows",
        counted(all.count, "comment"), all.count > 1 ? "look like rows" : "looks like a row",
        listed(ids))));
}

/// Files that were joined end to end have a header for each part.
bool Table::repeats_header() const {
  return has_header_ && headings_.size() > 1 &&
         std::ranges::equal(rows_.cells(), headings_, {}, {}, &Heading::text) &&
         !plain_number(headings_.back().text);
}

void Table::check_width() const {
  const auto cells = rows_.cells();
  const std::string_view last = cells[headings_.size() - 1];
  const auto extra = cells.subspan(headings_.size());
  if (std::ranges::all_of(extra, &std::string_view::empty) || extra[0].starts_with('#') ||
      without_remark(last) != last)
    return;
  fail(fmt::format("this row has {} cells, but the header on line {} has {}; {}", cells.size(),
                   layout_.header.line, headings_.size(),
                   layout_.separator == ','
                       ? "put quotes around a decimal comma or a name with a comma"
                       : "put quotes around a name that holds the separator"));
}

std::string_view Table::id(std::size_t column) const {
  const std::string_view id = without_guard(text(column));
  if (id.empty())
    fail(column, "is empty; write an id");
  if (id.size() > longest_id || std::ranges::any_of(id, is_control))
    fail(column, fmt::format("is not an id, which is one line of at most {} bytes; "
                             "check the quotes and the separators",
                             longest_id));
  return id;
}

std::optional<double> Table::parse(std::size_t column, std::string_view cell) {
  if (cell.empty())
    return std::nullopt;
  if (const auto value = numbers_.read(cell, line()))
    return value;
  if (const std::string_view bare = without_guard(without_remark(cell)); bare != cell)
    if (const auto value = numbers_.read(bare, line()))
      return value;
  if (says_nothing(cell) || (nan_is_empty_ && is_nan(cell)))
    return std::nullopt;
  const std::size_t digits = cell.find_last_of("0123456789") + 1;
  const bool has_unit = digits > 0 && find_unit(cell.substr(digits)) != nullptr;
  fail(column, has_unit ? "is not a plain number; put its unit in the header, as in \"range [m]\""
                        : "is not a finite number; write one, or leave the cell empty if it has "
                          "no value");
}

std::optional<double> Table::optional_number(std::size_t column) {
  return parse(column, text(column));
}

double Table::number(std::size_t column) {
  const auto value = optional_number(column);
  if (!value)
    fail(column, "has no value; write a number");
  return *value;
}

std::optional<double> Table::optional_share(std::size_t column) {
  std::string_view cell = text(column);
  const bool percent = cell.ends_with('%') || find_unit(headings_[column].unit) != nullptr;
  if (cell.size() > 1 && cell.ends_with('%'))
    cell = without_padding(cell.substr(0, cell.size() - 1));
  const auto value = parse(column, cell);
  if (!value)
    return std::nullopt;
  const double share = percent ? *value / 100 : *value;
  if (share < 0 || share > 1)
    fail(column, "is not from 0 to 1 or 0% to 100%; for percentages, put [%] in the header");
  return share;
}

}  // namespace adlm
