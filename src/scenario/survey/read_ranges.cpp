#include "adlm/scenario/survey/read_ranges.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include <fmt/core.h>

#include "adlm/core/limits.hpp"
#include "adlm/core/text.hpp"
#include "adlm/scenario/survey/readings.hpp"
#include "adlm/scenario/table/columns.hpp"

namespace adlm {
namespace {

constexpr std::array range_columns{columns::from, columns::to, columns::range,
                                   columns::squared_range, columns::sigma};

/// The unit of length of a column of ranges, or of their squares.
const TableUnit* range_unit(const Table& table, std::size_t column, bool squared) {
  const TableUnit* unit = table.unit(column, squared ? Quantity::area : Quantity::length);
  if (unit == nullptr || !squared)
    return unit;
  return find_unit(unit->symbol.substr(0, unit->symbol.find("²")));
}

/// A sigma with no unit has that of the ranges, and so do positions with none.
LengthScale scale_of_sigma(const Table& table, std::size_t column, const LengthScale& of_ranges,
                           const Survey& survey, Warnings& warnings) {
  const TableUnit* own = table.unit(column, Quantity::length);
  if (own == nullptr)
    return of_ranges;
  if (of_ranges.to == nullptr && of_ranges.from != nullptr)
    return {own, of_ranges.from};
  return scale_to_survey(table, own, survey, warnings);
}

double read_weight(Table& table, std::size_t column, const LengthScale& scale) {
  const double sigma = scale(table.number(column));
  if (sigma < 1 / largest_length || sigma > largest_length)
    table.fail(column, "is not a usable standard deviation; write one above 0");
  return 1 / (sigma * sigma);
}

void read_pair_list(Table& table, bool pairs_only, Roster& roster, Warnings& warnings) {
  const std::size_t from = table.need(columns::from);
  const std::size_t to = table.need(columns::to);
  const auto squares = table.find(columns::squared_range);
  const auto plain = table.find(columns::range);
  if (squares && plain)
    table.fail("there are columns of both ranges and squared ranges; keep one of the two");
  const bool measured = squares || plain || !pairs_only;
  const std::size_t value = squares ? *squares : measured ? table.need(columns::range) : 0;
  const LengthScale scale =
      measured ? scale_to_survey(table, range_unit(table, value, squares.has_value()),
                                 roster.survey, warnings)
               : LengthScale{};
  const auto sigma = table.find(columns::sigma);
  const LengthScale sigma_scale =
      sigma ? scale_of_sigma(table, *sigma, scale, roster.survey, warnings) : scale;

  Readings readings(squares.has_value(), scale);
  readings.reserve(table.rows_left(limits::links, "readings"));
  while (table.next()) {
    const NodeId a = roster.resolve(table, table.id(from));
    const NodeId b = roster.resolve(table, table.id(to));
    if (const auto reading = measured ? readings.read(table, value) : 0.0)
      readings.add(table, a, b, *reading,
                   sigma && !pairs_only && a != b ? read_weight(table, *sigma, sigma_scale) : 1);
  }
  readings.finish(table, roster.survey, warnings);
}

/// Which nodes the rows and columns of a matrix stand for.
struct MatrixShape {
  std::vector<NodeId> columns;
  bool labelled = false;  ///< the first cell of a row names it; otherwise rows are as the columns
};

/// A square of numbers that starts with 0 and has a row for each node.
bool is_bare_matrix(const Table& table, const Roster& roster) {
  const std::size_t size = roster.survey.names.size();
  return !roster.open && table.headings().size() == size &&
         NumberReader().read(table.headings()[0].text, 0) == 0.0 &&
         table.rows_left(limits::links, "readings") + 1 == size;
}

/// Moves `table` to the header of a matrix, if it holds one.
std::optional<MatrixShape> find_matrix(Table& table, Roster& roster, Warnings& warnings) {
  MatrixShape shape;
  table.find_header([](const Heading&) { return false; });
  if (is_bare_matrix(table, roster)) {
    warnings.push_back(table.where().say(fmt::format(
        "this matrix has no ids, so its rows are taken in the order of {}", roster.origin)));
    table.take_header_as_row();
    shape.columns.resize(roster.survey.names.size());
    std::iota(shape.columns.begin(), shape.columns.end(), 0);
    return shape;
  }
  const auto is_node = [&](const Heading& heading) {
    return roster.find(without_guard(heading.text)).has_value();
  };
  table.find_header(is_node);
  const auto& headings = table.headings();
  const std::vector<std::string> row = table.peek();
  const std::size_t named = std::count_if(headings.begin() + 1, headings.end(), is_node);
  const bool mostly_nodes = roster.open ? named > 1 : 2 * named > headings.size() - 1;
  if (!mostly_nodes || row.empty())
    return std::nullopt;
  if (row.size() == headings.size() + 1 && !row.back().empty() && row[0] == headings[0].text)
    table.add_corner();
  shape.labelled = !is_node(headings[0]);
  if (!shape.labelled && table.rows_left(limits::links, "readings") != headings.size())
    return std::nullopt;

  std::size_t end = headings.size();
  while (headings[end - 1].text.empty())
    --end;
  for (std::size_t i = shape.labelled ? 1 : 0; i < end; ++i) {
    if (headings[i].text.empty())
      table.fail(fmt::format("column {} of this matrix has no id; name its node", i + 1));
    shape.columns.push_back(roster.resolve(table, without_guard(headings[i].text)));
  }
  return shape;
}

void read_matrix(Table& table, const MatrixShape& shape, Roster& roster, Warnings& warnings) {
  const bool squared = shape.labelled && table.headings()[0].names(columns::squared_range);
  const TableUnit* unit = shape.labelled ? range_unit(table, 0, squared) : nullptr;
  Readings readings(squared, scale_to_survey(table, unit, roster.survey, warnings));
  const std::size_t first = shape.labelled ? 1 : 0;
  std::int64_t zeros = 0;
  for (std::size_t row = 0; table.next(); ++row) {
    if (!shape.labelled && row == shape.columns.size())
      table.fail("this matrix has more rows than columns; start each row with the id of its node");
    const NodeId from = shape.labelled ? roster.resolve(table, table.id(0)) : shape.columns[row];
    for (std::size_t i = 0; i < shape.columns.size(); ++i) {
      // Half of a triangular matrix is empty, and that is nothing to warn of.
      if (table.text(first + i).empty())
        continue;
      const double written = table.optional_number(first + i).value_or(-1);
      if (shape.columns[i] == from) {
        if (written > 0)
          table.fail(
              first + i,
              "is on the diagonal of a matrix, which must be 0 or empty; "
              "check that the cells are in line, or for a list add the header from,to,range");
      } else if (written == 0) {
        ++zeros;
      } else if (const auto reading = readings.read(table, first + i)) {
        readings.add(table, from, shape.columns[i], *reading, 1);
      }
    }
  }
  if (zeros > 0)
    warnings.push_back(Where{table.source()}.say(
        fmt::format("took {} off the diagonal for no reading", counted(zeros, "zero"))));
  readings.finish(table, roster.survey, warnings);
}

/// Whether the header is plainly that of a list. The ids of a matrix may be "a", "b" and "d" too.
bool is_pair_list(const Table& table, const Roster& roster) {
  std::size_t nodes = 0;
  std::size_t known = 0;
  for (const Heading& heading : table.headings()) {
    if (roster.find(heading.text))
      ++nodes;
    else if (std::ranges::any_of(range_columns, [&](auto& name) { return heading.names(name); }))
      ++known;
  }
  return known >= 2 && known > nodes && !(roster.open && nodes > 1);
}

}  // namespace

void read_ranges_table(const std::filesystem::path& file, bool pairs_only, Roster& roster,
                       Warnings& warnings) {
  Table table(file, range_columns);
  if (!is_pair_list(table, roster)) {
    if (const auto shape = find_matrix(table, roster, warnings))
      return read_matrix(table, *shape, roster, warnings);
    table.find_header(range_columns);
  }
  read_pair_list(table, pairs_only, roster, warnings);
}

}  // namespace adlm
