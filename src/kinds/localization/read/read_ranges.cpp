#include "adlm/kinds/localization/read/read_ranges.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "adlm/core/limits.hpp"
#include "adlm/core/text.hpp"
#include "adlm/kinds/localization/read/columns.hpp"
#include "adlm/kinds/localization/read/readings.hpp"

namespace adlm {
namespace {

constexpr std::string_view path_loss_remedy =
    R"(add path_loss = { at_1m = -40, exponent = 2.5 } or path_loss = "fit" to [problem])";

Table::IdTest id_test(const Roster& roster, const ReadingOptions& options) {
  return [&roster, mentions = options.mentions](std::string_view id) {
    return roster.find(id) || (mentions != nullptr && mentions->has(id));
  };
}

bool is_in_decibels(const Heading& heading) {
  const std::string unit = heading_key(heading.unit);
  return unit.empty() || has_word("db dbm", unit);
}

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

/// Where no position has a unit to keep to, the results have that of the ranges.
LengthScale scale_of_ranges(const Table& table, const TableUnit* unit, Roster& roster,
                            Warnings& warnings) {
  if (unit != nullptr && roster.survey.unit.empty() && !roster.has_positions())
    roster.survey.unit = unit->symbol;
  return scale_to_survey(table, unit, roster.survey, warnings);
}

/// The columns of a list that hold the readings and their errors.
struct ValueColumns {
  std::optional<std::size_t> value;
  bool squared = false;
  LengthScale scale{};
  std::optional<std::size_t> sigma{};
  LengthScale sigma_scale{};
};

ValueColumns find_distances(const Table& table, bool pairs_only, Roster& roster,
                            Warnings& warnings) {
  const auto squares = table.find(columns::squared_range);
  const auto plain = table.find(columns::range);
  if (squares && plain)
    table.fail("there are columns of both ranges and squared ranges; keep one of the two");
  ValueColumns found{squares ? squares : plain, squares.has_value()};
  if (!found.value && !pairs_only) {
    if (const auto powers = table.find(columns::rssi))
      table.fail(fmt::format(
          R"(there is no column "range", and {} holds signal strengths; to use those, {})",
          cited(table.headings()[*powers].text), path_loss_remedy));
    table.need(columns::range);
  }
  if (found.value)
    found.scale =
        scale_of_ranges(table, range_unit(table, *found.value, found.squared), roster, warnings);
  found.sigma = table.find(columns::sigma);
  if (found.sigma)
    found.sigma_scale = scale_of_sigma(table, *found.sigma, found.scale, roster.survey, warnings);
  else
    table.warn_of_lookalike("sigma", "variance var weight",
                            R"(to weigh the ranges, give their standard deviations as "sigma")",
                            warnings);
  table.warn_of_lookalike("", "unit units", R"x(put the unit in the heading, as in "range [cm]")x",
                          warnings);
  return found;
}

ValueColumns find_powers(const Table& table, Warnings& warnings) {
  const auto powers = table.find(columns::rssi);
  if (!powers)
    table.fail(
        R"(path_loss is for signal strengths, and there is no column "rssi"; give a column that name, or remove the key)");
  ValueColumns found{.value = powers, .sigma = table.find(columns::rssi_sigma)};
  for (const auto& column : {powers, found.sigma})
    if (column && !is_in_decibels(table.headings()[*column]))
      table.fail(fmt::format("column {}: {} is not a unit for it; use dBm, or leave the unit out",
                             cited(table.headings()[*column].text),
                             cited(table.headings()[*column].unit)));
  if (const auto sigma = found.sigma ? std::nullopt : table.find(columns::sigma)) {
    const Heading& heading = table.headings()[*sigma];
    if (heading.unit.empty() ? !table.find(columns::range) : is_in_decibels(heading))
      found.sigma = sigma;
    else
      warnings.push_back(table.where().say(fmt::format(
          R"(the column {} is not used, since it belongs to distances; call that of the powers "sigma [dB]")",
          cited(heading.text))));
  }
  return found;
}

Readings make_readings(bool squared, const LengthScale& scale, const Survey& survey,
                       const ReadingOptions& options) {
  Readings readings(squared, scale);
  if (survey.model.path_loss)
    readings.take_as_powers();
  if (options.medians)
    readings.take_medians();
  return readings;
}

void read_pair_list(Table& table, bool pairs_only, Roster& roster, Warnings& warnings,
                    const ReadingOptions& options) {
  const std::size_t from = table.need(columns::from);
  const std::size_t to = table.need(columns::to);
  const ValueColumns found = roster.survey.model.path_loss
                                 ? find_powers(table, warnings)
                                 : find_distances(table, pairs_only, roster, warnings);
  const auto sigma = pairs_only ? std::nullopt : found.sigma;
  table.expect_ids({from, to}, id_test(roster, options));
  std::optional<Timeline> timeline;
  if (!options.motion.nodes.empty())
    timeline.emplace(table, options.motion, roster);

  Readings readings = make_readings(found.squared, found.scale, roster.survey, options);
  readings.reserve(table.rows_left(limits::links, "readings"));
  while (table.next()) {
    const NodeId a = roster.resolve(table, table.id(from));
    const NodeId b = roster.resolve(table, table.id(to));
    const auto reading = found.value ? readings.read(table, *found.value) : 0.0;
    if (!reading)
      continue;
    readings.add(table, a, b, *reading,
                 sigma && a != b ? read_weight(table, *sigma, found.sigma_scale) : 1);
    if (timeline && a != b)
      timeline->add(table, a, b);
  }
  readings.finish(table, roster.survey, warnings, timeline ? &*timeline : nullptr);
  // A sigma is that of the range, also beside a column of squares.
  if (sigma)
    roster.survey.errors = {.stated = true};
}

/// Which nodes the rows and columns of a matrix stand for.
struct MatrixShape {
  /// By column of the table. Nothing for the labels, and for a heading that is no known node.
  std::vector<std::optional<NodeId>> columns;
  /// The column whose cells name the rows. Without one, the rows are as the columns.
  std::optional<std::size_t> labels;
};

/// Whether most of the first headings are ids but for their letter case. That is a matrix with a
/// fault, and reading it as one gives the message that helps.
bool has_ids_in_other_case(const Table& table, const Roster& roster) {
  const auto first =
      std::span(table.headings()).first(std::min<std::size_t>(table.headings().size(), 6));
  const auto alike = std::ranges::count_if(first, [&](const Heading& heading) {
    return std::ranges::any_of(roster.survey.names, [&](const std::string& name) {
      return name.size() == heading.text.size() && edit_distance(name, heading.text) == 0;
    });
  });
  return alike >= 3 && 2 * alike > std::ssize(first);
}

/// A square of numbers that starts with 0 and has a row for each node.
bool is_bare_matrix(const Table& table, const Roster& roster) {
  const std::size_t size = roster.survey.names.size();
  return !roster.open && table.headings().size() == size &&
         NumberReader().read(table.headings()[0].text, 0) == 0.0 &&
         table.rows_left(limits::links, "readings") + 1 == size;
}

/// Whether the cell could be on the diagonal of a matrix.
bool is_zero_or_gap(std::span<const std::string_view> row, std::size_t column) {
  const std::string key = column < row.size() ? heading_key(row[column]) : "";
  return key.empty() || has_word("na nan", key) || NumberReader().read(row[column], 0) == 0.0;
}

/// Whether the rows that are left complete a square, of which `above` rows are past.
bool has_diagonal(const Table& table, std::size_t above) {
  std::size_t row = above;
  for (Records rows = table.lines_left(); rows.next(); ++row)
    if (row == table.headings().size() || !is_zero_or_gap(rows.cells(), row))
      return false;
  return row == table.headings().size();
}

/// With no nodes to go by, a matrix shows by its diagonal, and its header then lists them. Those of
/// one with no header are numbered from 1.
void list_nodes_of_matrix(Table& table, Roster& roster) {
  table.find_header([](const Heading&) { return false; });
  const auto& headings = table.headings();
  Records first = table.lines_left();
  if (headings.size() < 2 || !first.next())
    return;
  if (NumberReader().read(headings[0].text, 0) == 0.0 && has_diagonal(table, 1)) {
    for (std::size_t node = 1; node <= headings.size(); ++node)
      roster.add(std::to_string(node), {});
    roster.open = false;
    roster.origin = fmt::format("the numbers 1 to {}", headings.size());
    return;
  }
  const auto is_labelled_by = [&](const Heading& heading) {
    return first.cells()[0] == heading.text && is_zero_or_gap(first.cells(), 1);
  };
  const bool corner = is_labelled_by(headings[1]);
  if (!corner && !is_labelled_by(headings[0]) && !has_diagonal(table, 0))
    return;
  for (const Heading& heading : std::span(headings).subspan(corner ? 1 : 0))
    if (const std::string_view id = without_guard(heading.text);
        !id.empty() && !roster.find(id) && !names_total(id))
      roster.add(id, {});
}

/// Moves `table` to the header of a matrix, if it holds one.
std::optional<MatrixShape> find_matrix(Table& table, Roster& roster, Warnings& warnings) {
  MatrixShape shape;
  table.find_header([](const Heading&) { return false; });
  if (is_bare_matrix(table, roster)) {
    warnings.push_back(table.where().say(fmt::format(
        "this matrix has no ids, so its rows are taken in the order of {}", roster.origin)));
    table.take_header_as_row();
    for (NodeId node = 0; node < roster.survey.names.size(); ++node)
      shape.columns.emplace_back(node);
    return shape;
  }
  const auto is_node = [&](const Heading& heading) {
    return roster.find(without_guard(heading.text)).has_value();
  };
  // Any row of a list names two nodes, and would pass for the header of a matrix.
  const auto is_reading = [](const Heading& heading) {
    return heading.names(columns::range) || heading.names(columns::rssi);
  };
  if (std::ranges::none_of(table.headings(), is_node) &&
      std::ranges::any_of(std::span(table.headings()).subspan(1), is_reading))
    return std::nullopt;
  table.find_header(is_node);
  const auto& headings = table.headings();
  const std::vector<std::string> row = table.peek();
  const std::size_t named = std::count_if(headings.begin() + 1, headings.end(), is_node);
  const bool mostly_nodes = roster.open ? named > 1 : 2 * named > headings.size() - 1;
  if (row.empty() || !(mostly_nodes || has_ids_in_other_case(table, roster)))
    return std::nullopt;
  for (std::size_t i = 1; i < std::min(row.size(), headings.size()); ++i)
    if (is_node(headings[i]) && roster.find(row[i]) && !plain_number(row[i]))
      return std::nullopt;
  if (row.size() == headings.size() + 1 && !row.back().empty() && row[0] == headings[0].text)
    table.add_corner();
  if (!is_node(headings[0]))
    shape.labels = 0;
  else if (const auto ids = table.find(columns::id); ids && !is_node(headings[*ids]))
    shape.labels = ids;
  else if (table.rows_left(limits::links, "readings") != headings.size())
    return std::nullopt;

  std::size_t end = headings.size();
  while (headings[end - 1].text.empty())
    --end;
  shape.columns.resize(end);
  for (std::size_t i = 0; i < end; ++i) {
    if (i == shape.labels)
      continue;
    if (headings[i].text.empty())
      table.fail(fmt::format("column {} of this matrix has no id; name its node", i + 1));
    if (names_total(headings[i].text) && !is_node(headings[i]))
      warnings.push_back(table.where().say(
          fmt::format("skipped the column {} of totals", cited(headings[i].text))));
    else if (roster.open || !shape.labels || is_node(headings[i]))
      shape.columns[i] = roster.resolve(table, without_guard(headings[i].text));
  }
  return shape;
}

/// A column that names no node may hold remarks. A number in it shows a misspelt id.
void check_remark(const Table& table, std::size_t column, const Where& header,
                  const Roster& roster) {
  if (NumberReader().read(table.text(column), 0) && !names_total(table.headings()[column].text))
    throw InputError(header, unknown_node(without_guard(table.headings()[column].text),
                                          roster.survey, roster.origin));
}

void read_matrix(Table& table, const MatrixShape& shape, Roster& roster, Warnings& warnings,
                 const ReadingOptions& options) {
  const auto labels = shape.labels;
  const bool squared = labels && table.headings()[*labels].names(columns::squared_range);
  const bool powers = roster.survey.model.path_loss.has_value();
  if (!options.motion.nodes.empty())
    table.fail(
        R"(a matrix has no times, which `moving` needs; list the readings under time,from,to,range)");
  if (labels && !powers && table.headings()[*labels].names(columns::rssi))
    table.fail(fmt::format("this matrix holds signal strengths; {}", path_loss_remedy));
  if (labels && powers &&
      (squared || table.headings()[*labels].names(columns::range) ||
       !is_in_decibels(table.headings()[*labels])))
    table.fail(
        "path_loss is for signal strengths, and this matrix holds distances; remove the key");
  const LengthScale scale =
      powers ? LengthScale{}
             : scale_of_ranges(table, labels ? range_unit(table, *labels, squared) : nullptr,
                               roster, warnings);
  Readings readings = make_readings(squared, scale, roster.survey, options);
  if (labels)
    table.expect_ids({*labels}, id_test(roster, options));
  const Where header = table.where();
  std::int64_t zeros = 0;
  for (std::size_t row = 0; table.next(); ++row) {
    if (!labels && row == shape.columns.size())
      table.fail("this matrix has more rows than columns; start each row with the id of its node");
    const NodeId from =
        labels ? roster.resolve(table, table.id(*labels)) : shape.columns[row].value_or(0);
    for (std::size_t i = 0; i < shape.columns.size(); ++i) {
      // Half of a triangular matrix is empty, and that is nothing to warn of.
      if (i == labels || table.text(i).empty())
        continue;
      const std::optional<NodeId> to = shape.columns[i];
      if (!to) {
        check_remark(table, i, header, roster);
        continue;
      }
      const double written = table.optional_number(i).value_or(-1);
      if (to == from) {
        if (written > 0)
          table.fail(
              i,
              "is on the diagonal of a matrix, which must be 0 or empty; "
              "check that the cells are in line, or for a list add the header from,to,range");
      } else if (written == 0) {
        ++zeros;
      } else if (const auto reading = readings.read(table, i)) {
        readings.add(table, from, *to, *reading, 1);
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
    else if (std::ranges::any_of(columns::of_ranges,
                                 [&](auto& name) { return heading.names(name); }))
      ++known;
  }
  return known >= 2 && known > nodes && !(roster.open && nodes > 1);
}

}  // namespace

void read_ranges_table(const std::filesystem::path& file, bool pairs_only, Roster& roster,
                       Warnings& warnings, const ReadingOptions& options) {
  Table table(file, columns::of_ranges);
  table.take_nan_as_empty();
  table.expect_ids({}, id_test(roster, options));
  if (roster.survey.names.empty()) {
    list_nodes_of_matrix(table, roster);
    table.find_header(columns::of_ranges);
  }
  const auto has_readings = [&] {
    return table.find(columns::range) || table.find(columns::squared_range) ||
           table.find(columns::rssi);
  };
  if (!is_pair_list(table, roster) || !(pairs_only || has_readings())) {
    if (const auto shape = find_matrix(table, roster, warnings))
      return read_matrix(table, *shape, roster, warnings, options);
    table.find_header(columns::of_ranges);
  }
  read_pair_list(table, pairs_only, roster, warnings, options);
}

}  // namespace adlm
