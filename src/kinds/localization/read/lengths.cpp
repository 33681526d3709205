#include "adlm/kinds/localization/read/lengths.hpp"

#include <cmath>

#include <fmt/format.h>

#include "adlm/kinds/localization/read/columns.hpp"

namespace adlm {

LengthScale scale_to_survey(const Table& table, const TableUnit* stated, const Survey& survey,
                            Warnings& warnings) {
  const LengthScale scale{stated, find_unit(survey.unit)};
  if (stated != nullptr && scale.to == nullptr && stated->symbol != "m")
    warnings.push_back(table.where().say(
        fmt::format("these lengths are in {0} and the nodes' positions have no unit, so those are "
                    "taken to be in {0} too; if they are not, say so, as in \"x [m]\"",
                    stated->symbol)));
  if (stated == nullptr && scale.to != nullptr && scale.to->symbol != "m")
    warnings.push_back(table.where().say(
        fmt::format("these lengths have no unit, so they are taken to be in {} as the nodes' "
                    "positions are; if they are not, put a unit such as [m] in the header",
                    scale.to->symbol)));
  return scale;
}

std::string_view axis_name(int axis, bool geodetic) {
  constexpr std::array names{"x", "y", "z", "lon", "lat", "height"};
  return names.at(axis + (geodetic ? 3 : 0));
}

std::optional<std::string> fault_of_angle(int axis, double degrees) {
  if (axis == 0 && std::abs(degrees) > 360)
    return "is not a longitude; write decimal degrees from -180 to 180";
  if (axis == 1 && std::abs(degrees) > 90)
    return "is not a latitude; write decimal degrees from -90 to 90, and check that lat and lon "
           "are not swapped";
  return std::nullopt;
}

PointColumns::PointColumns(const Table& table, bool needed)
    : geodetic_(!table.find(columns::x) && (table.find(columns::lat) || table.find(columns::lon))) {
  if (geodetic_) {
    columns_ = {table.need(columns::lon), table.need(columns::lat), table.find(columns::height)};
    unit_ = find_unit("m");
  } else if (needed || table.find(columns::x) || table.find(columns::y)) {
    columns_ = {table.need(columns::x), table.need(columns::y), table.find(columns::z)};
  } else {
    columns_[2] = table.find(columns::z);
  }
  for (int axis = 0; axis < 3; ++axis) {
    const auto column = columns_[axis];
    if (!column)
      continue;
    if (geodetic_ && axis < 2) {
      const Heading& heading = table.headings()[*column];
      const std::string unit = heading_key(heading.unit);
      if (!unit.empty() &&
          !has_word("deg degree degrees decimaldegrees dd ° °n °e n e degn dege wgs84", unit))
        table.fail(fmt::format("column {}: {} is not a unit for it; use degrees north and east",
                               cited(heading.text), cited(heading.unit)));
      continue;
    }
    const TableUnit* own = table.unit(*column, Quantity::length);
    unit_ = unit_ != nullptr ? unit_ : own;
    scales_[axis] = {own, unit_};
  }
}

std::optional<double> PointColumns::coordinate(Table& table, int axis) const {
  const auto column = columns_[axis];
  const auto written = column ? table.optional_number(*column) : std::nullopt;
  if (!column || !written)
    return std::nullopt;
  const double value = scales_[axis](*written);
  if (const auto fault = geodetic_ ? fault_of_angle(axis, value) : std::nullopt)
    table.fail(*column, *fault);
  if (std::abs(value) > largest_length)
    table.fail(*column, "is too large to compute with; use a larger unit");
  return value;
}

void PointColumns::note_height(const Table& table, bool given) {
  (given ? line_with_z_ : line_without_z_) = table.line();
  if (line_with_z_ > 0 && line_without_z_ > 0)
    table.fail(
        fmt::format("line {} has a {} and line {} has none; give every position one, or none",
                    line_with_z_, axis_name(2, geodetic_), line_without_z_));
}

std::optional<Point> PointColumns::read(Table& table, const AxisSet& known) {
  Point point{};
  AxisSet given{};
  for (int axis = 0; axis < 3; ++axis) {
    const auto value = coordinate(table, axis);
    given[axis] = value.has_value();
    point[axis] = value.value_or(0);
  }
  if (given == known)
    return std::nullopt;
  if (!given[0] || !given[1]) {
    const auto empty = columns_[given[0] ? 1 : 0];
    table.fail(
        empty ? *empty : table.need(columns::x),
        R"(has no value; give every coordinate, or none, or name a sensor's known axes in a column "fixed")");
  }
  note_height(table, given[2]);
  return point;
}

Box PointColumns::read_known(Table& table, const AxisSet& known) {
  Box box;
  for (int axis = 0; axis < 3; ++axis) {
    if (!known[axis])
      continue;
    const auto value = coordinate(table, axis);
    if (!value)
      table.fail(fmt::format(R"(the column "fixed" names {0}, but this row has no {0}; give one)",
                             axis_name(axis, geodetic_)));
    box.low[axis] = box.high[axis] = *value;
  }
  if (known[2])
    note_height(table, true);
  return box;
}

}  // namespace adlm
