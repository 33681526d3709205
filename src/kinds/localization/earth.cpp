#include "adlm/kinds/localization/earth.hpp"

#include <cmath>
#include <vector>

#include <GeographicLib/LocalCartesian.hpp>

namespace adlm {

Earth::Earth(const Point& origin)
    : origin_(origin),
      frame_(std::make_shared<GeographicLib::LocalCartesian>(origin[1], origin[0], origin[2])) {}

Point Earth::local(const Point& geodetic) const {
  Point point{};
  frame_->Forward(geodetic[1], geodetic[0], geodetic[2], point[0], point[1], point[2]);
  return point;
}

Point Earth::geodetic(const Point& local) const {
  Point point{};
  frame_->Reverse(local[0], local[1], local[2], point[1], point[0], point[2]);
  point[0] += 360 * std::round((origin_[0] - point[0]) / 360);
  return point;
}

std::array<Point, 3> Earth::axes_at(const Point& local) const {
  Point point{};
  std::vector<double> m(9);
  frame_->Reverse(local[0], local[1], local[2], point[1], point[0], point[2], m);
  return {{{m[0], m[3], m[6]}, {m[1], m[4], m[7]}, {m[2], m[5], m[8]}}};
}

}  // namespace adlm
