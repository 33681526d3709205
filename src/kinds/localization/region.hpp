#pragma once

#include <optional>

#include <Eigen/Core>

#include "adlm/kinds/localization/earth.hpp"

namespace adlm {

/// Where a sensor may be: its known coordinates, and the bounds on the others.
class Region {
 public:
  /// With an `earth` the box is geodetic. Points are given relative to `origin`.
  Region(const Box& box, std::optional<Earth> earth, const Point& origin = {})
      : box_(box), earth_(std::move(earth)), origin_(origin.data()) {}

  const Box& box() const { return box_; }

  /// The nearest point in it.
  Eigen::Vector3d project(const Eigen::Vector3d& point) const;

  /// The orthogonal projection onto the directions in which a point of the region can move. It
  /// leaves out the known axes, and those at a bound that a step against `gradient` would cross.
  Eigen::Matrix3d free_directions(const Eigen::Vector3d& point,
                                  const Eigen::Vector3d& gradient = Eigen::Vector3d::Zero()) const;

  /// The gradient less what the region's edge takes up. It is 0 just at a stationary point of the
  /// region. `curvature` is the cost's, roughly.
  Eigen::Vector3d projected_gradient(const Eigen::Vector3d& point, const Eigen::Vector3d& gradient,
                                     double curvature) const;

  /// How far a point of the region can move along each axis, in lengths.
  struct Room {
    Eigen::Matrix3d axes;  ///< as columns
    Eigen::Vector3d low;   ///< at most 0
    Eigen::Vector3d high;
  };
  /// On the Earth the edges are curved, and this holds only near the point.
  Room room_around(const Eigen::Vector3d& point) const;

 private:
  Point coordinates(const Eigen::Vector3d& point) const;

  Box box_;
  std::optional<Earth> earth_;
  Eigen::Vector3d origin_;
};

}  // namespace adlm
