#include "adlm/kinds/localization/region.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace adlm {

/// In the axes of the box.
Point Region::coordinates(const Eigen::Vector3d& point) const {
  const Point whole{point[0] + origin_[0], point[1] + origin_[1], point[2] + origin_[2]};
  return earth_ ? earth_->geodetic(whole) : whole;
}

Eigen::Vector3d Region::project(const Eigen::Vector3d& point) const {
  const Eigen::Vector3d low(box_.low.data());
  const Eigen::Vector3d high(box_.high.data());
  if (!earth_)
    return point.cwiseMax(low - origin_).cwiseMin(high - origin_);
  const Point given = coordinates(point);
  Point inside{};
  Eigen::Vector3d::Map(inside.data()) = Eigen::Vector3d(given.data()).cwiseMax(low).cwiseMin(high);
  return inside == given ? point : Eigen::Vector3d(earth_->local(inside).data()) - origin_;
}

Eigen::Matrix3d Region::free_directions(const Eigen::Vector3d& point,
                                        const Eigen::Vector3d& gradient) const {
  std::array<Point, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  if (earth_)
    axes = earth_->axes_at({point[0] + origin_[0], point[1] + origin_[1], point[2] + origin_[2]});
  const Point at = coordinates(point);
  Eigen::Matrix3d free = Eigen::Matrix3d::Identity();
  for (int axis = 0; axis < 3; ++axis) {
    const Eigen::Vector3d along(axes.at(axis).data());
    const double slope = along.dot(gradient);
    // A point on a bound is off it by the rounding of its coordinates, or of the Earth's radius.
    const double rounding = earth_ ? (axis == 2 ? 1e-7 : 1e-12) : 1e-15 * std::abs(origin_[axis]);
    const double slack = rounding + 1e-15 * std::abs(at.at(axis));
    if (box_.fixes(axis) || (slope > 0 && at.at(axis) <= box_.low.at(axis) + slack) ||
        (slope < 0 && at.at(axis) >= box_.high.at(axis) - slack))
      free -= along * along.transpose();
  }
  return free;
}

// It goes by the edges at the point. A long step would meet them elsewhere on the curved Earth.
Eigen::Vector3d Region::projected_gradient(const Eigen::Vector3d& point,
                                           const Eigen::Vector3d& gradient,
                                           double curvature) const {
  const Eigen::Vector3d inside = project(point);
  const Room room = room_around(inside);
  const Eigen::Vector3d step = room.axes.transpose() * gradient / -curvature;
  return curvature * (point - inside - room.axes * step.cwiseMax(room.low).cwiseMin(room.high));
}

Region::Room Region::room_around(const Eigen::Vector3d& point) const {
  const Point at = coordinates(point);
  Room room{Eigen::Matrix3d::Identity(), Eigen::Vector3d(box_.low.data()) - origin_ - point,
            Eigen::Vector3d(box_.high.data()) - origin_ - point};
  if (earth_) {
    constexpr double degree = 111.2e3;  // in metres, to within 1%
    const Point unit{degree * std::cos(at[1] * std::numbers::pi / 180), degree, 1};
    const auto axes =
        earth_->axes_at({point[0] + origin_[0], point[1] + origin_[1], point[2] + origin_[2]});
    for (int axis = 0; axis < 3; ++axis) {
      room.axes.col(axis) = Eigen::Vector3d(axes.at(axis).data());
      room.low[axis] = unit.at(axis) * (box_.low.at(axis) - at.at(axis));
      room.high[axis] = unit.at(axis) * (box_.high.at(axis) - at.at(axis));
    }
  }
  for (int axis = 0; axis < 3; ++axis) {
    room.low[axis] = box_.fixes(axis) ? 0 : std::min(room.low[axis], 0.0);
    room.high[axis] = box_.fixes(axis) ? 0 : std::max(room.high[axis], 0.0);
  }
  return room;
}

}  // namespace adlm
