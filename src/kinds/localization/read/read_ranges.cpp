#include "adlm/kinds/localization/read/read_ranges.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "adlm/core/limits.hpp"
#include "adlm/core/text.hpp"
#include "adlm/kinds/localization/read/columns.hpp"
#include "adlm/kinds/localization/read/matrix_shape.hpp"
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
    // Under a header of unknown words, the row "12.5, tag, A, 3.1" has more known ones.
    if (std::ranges::any_of(
            table.headings(),
            [](const Heading& heading) { return plain_number(heading.text).has_value(); }) &&
        !has_readings())
      table.find_header([](const Heading&) { return false; });
  }
  read_pair_list(table, pairs_only, roster, warnings, options);
}

}  // namespace adlm
