#include "adlm/kinds/localization/read/read_regions.hpp"

#include <cmath>
#include <numbers>

#include <fmt/format.h>

#include "adlm/core/text.hpp"
#include "adlm/kinds/localization/read/lengths.hpp"

namespace adlm {
namespace {

/// The mean of the directions, since that of the longitudes fails across 180° and around a pole.
Point middle_of_anchors(const Survey& survey) {
  constexpr double degree = std::numbers::pi / 180;
  Point direction{};
  double height = 0;
  double count = 0;
  for (const Site& site : survey.sites) {
    if (!site.anchor || !site.position)
      continue;
    const auto [lon, lat, up] = *site.position;
    direction[0] += std::cos(lat * degree) * std::cos(lon * degree);
    direction[1] += std::cos(lat * degree) * std::sin(lon * degree);
    direction[2] += std::sin(lat * degree);
    height += (up - height) / ++count;
  }
  return {std::atan2(direction[1], direction[0]) / degree,
          std::atan2(direction[2], std::hypot(direction[0], direction[1])) / degree, height};
}

/// The whole turns that bring a longitude within 180° of the origin's.
double turns_to_origin(const Earth& earth, double longitude) {
  return 360 * std::round((earth.origin()[0] - longitude) / 360);
}

double read_limit(const Field& field, int axis, bool geodetic) {
  if (const auto* number = std::get_if<double>(&field.value().data);
      number != nullptr && std::isinf(*number))
    return *number;
  if (const auto fault = geodetic ? fault_of_angle(axis, field.number()) : std::nullopt)
    field.fail(fmt::format("{} {}", field.number(), *fault));
  if (std::abs(field.number()) > largest_length)
    field.fail("this is too large to compute with; write inf or -inf for no limit");
  return field.number();
}

std::pair<double, double> read_interval(const Field& field, int axis, const Survey& survey) {
  if (!field.is_list() || field.items().size() != 2)
    field.fail("write the least and the greatest value, as in [0, 2.2] or [-inf, 2.2]");
  double low = read_limit(field.items()[0], axis, survey.earth.has_value());
  double high = read_limit(field.items()[1], axis, survey.earth.has_value());
  const bool longitude = survey.earth && axis == 0;
  if (longitude && low - high > 180 && std::isfinite(low - high))
    high += 360;  // [179.9, -179.9] crosses 180°
  if (low > high || low == Box::far || high == -Box::far)
    field.fail("no value lies within these bounds; write the lower one first");
  if (!survey.earth || !longitude)
    return {low, high};
  const bool closed = std::isfinite(high - low);
  if (closed ? high - low >= 360 : low == -high)
    return {-Box::far, Box::far};
  const double turns = turns_to_origin(*survey.earth, closed               ? (low + high) / 2
                                                      : std::isfinite(low) ? low
                                                                           : high);
  return {low + turns, high + turns};
}

int axis_of_bound(const Field& field, const Survey& survey) {
  const bool geodetic = survey.earth.has_value();
  if (field.key() == "z" || field.key() == "height") {
    if (survey.dimension == 2 || !survey.has_heights)
      field.fail(fmt::format("the positions have no {}; give them one, or remove this bound",
                             axis_name(2, geodetic)));
    return 2;
  }
  for (const int axis : {0, 1})
    if (field.key() == axis_name(axis, geodetic))
      return axis;
  field.fail(fmt::format("the positions are {0} and {1}; put the bounds on {0} or {1}",
                         axis_name(0, geodetic), axis_name(1, geodetic)));
}

}  // namespace

void place_on_earth(Survey& survey) {
  const Earth earth(middle_of_anchors(survey));
  survey.earth = earth;
  survey.unit = "m";
  survey.has_heights = std::exchange(survey.dimension, 3) == 3;
  for (Site& site : survey.sites)
    if (site.position)
      site.position = earth.local(*site.position);
  for (Box& box : survey.boxes)
    if (box.fixes(0))
      box.low[0] = box.high[0] += turns_to_origin(earth, box.high[0]);
}

void read_bounds(const Field& bounds, Survey& survey, Warnings& warnings) {
  bounds.allow({"x", "y", "z", "lat", "lon", "height"});
  if (bounds.find("z") && bounds.find("height"))
    bounds.fail("z and height are the same axis; keep one of the two");
  for (const Field& field : bounds.members()) {
    const int axis = axis_of_bound(field, survey);
    const auto [low, high] = read_interval(field, axis, survey);
    // The way from degrees to metres and back is not exact.
    const double rounding = !survey.earth ? 0 : axis == 2 ? 1e-6 : 1e-11;
    survey.boxes.resize(survey.sites.size());
    std::vector<std::string> outside;
    for (NodeId node = 0; node < survey.sites.size(); ++node) {
      const Site& site = survey.sites[node];
      Box& box = survey.boxes[node];
      if (site.anchor)
        continue;
      if (box.fixes(axis) && (box.low[axis] < low || box.low[axis] > high))
        field.fail(fmt::format(
            "sensor {} is fixed at {}, outside these bounds; widen them, or correct its row",
            cited(survey.names[node]), box.low[axis]));
      box.low[axis] = std::max(box.low[axis], low);
      box.high[axis] = std::min(box.high[axis], high);
      if (!site.position)
        continue;
      const double truth =
          (survey.earth ? survey.earth->geodetic(*site.position) : *site.position)[axis];
      if (truth < low - rounding || truth > high + rounding)
        outside.push_back(cited(survey.names[node]));
    }
    if (!outside.empty())
      warnings.push_back(
          field.say(fmt::format("these bounds rule out the true position of {}", listed(outside))));
  }
}

}  // namespace adlm
