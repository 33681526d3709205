#pragma once

#include <optional>
#include <vector>

#include "adlm/input/table/table.hpp"
#include "adlm/kinds/localization/survey.hpp"

namespace adlm {

/// The costs hold fourth powers of lengths, and their derivatives are squared again.
inline constexpr double largest_length = 1e30;

/// Turns the lengths of one column into the unit of the survey.
struct LengthScale {
  const TableUnit* from = nullptr;
  const TableUnit* to = nullptr;

  double operator()(double length) const {
    return from != nullptr && to != nullptr ? from->to(*to, length) : length;
  }
};

/// The scale from the unit that a table states to that of the nodes. Where only one of the two is
/// stated they are taken to be the same, with a warning unless it is the metre.
LengthScale scale_to_survey(const Table& table, const TableUnit* stated, const Survey& survey,
                            Warnings& warnings);

/// For each of x, y and z, or of longitude, latitude and height.
using AxisSet = std::array<bool, 3>;

/// What the tables call an axis.
std::string_view axis_name(int axis, bool geodetic);

/// Why that cannot be a longitude (axis 0) or latitude (1), or nothing if it can.
std::optional<std::string> fault_of_angle(int axis, double degrees);

/// The columns x, y and perhaps z, where one without a unit has that of the others. Or else lon,
/// lat and perhaps height, which give geodetic points.
class PointColumns {
 public:
  /// Unless they are `needed`, a table may have neither x nor y.
  explicit PointColumns(const Table& table, bool needed = true);

  bool geodetic() const { return geodetic_; }
  bool has(int axis) const { return columns_.at(axis).has_value(); }
  /// The unit of the points that are read, or null.
  const TableUnit* unit() const { return unit_; }
  /// 3 once a row has had a z.
  int dimension() const { return line_with_z_ > 0 ? 3 : 2; }

  /// Nothing if the cells are all empty, or all but those of the `known` axes.
  std::optional<Point> read(Table& table, const AxisSet& known = {});
  /// The box that fixes those axes at the row's values.
  Box read_known(Table& table, const AxisSet& known);

 private:
  std::optional<double> coordinate(Table& table, int axis) const;
  void note_height(const Table& table, bool given);

  std::array<std::optional<std::size_t>, 3> columns_;
  std::array<LengthScale, 3> scales_;
  const TableUnit* unit_ = nullptr;
  std::size_t line_with_z_ = 0;
  std::size_t line_without_z_ = 0;
  bool geodetic_ = false;
};

}  // namespace adlm
