#pragma once

#include "adlm/kinds/localization/trust/framework.hpp"

/// Shifts, turns and reflections, which change no distance.
namespace adlm::trust {

struct Isometry {
  Eigen::Matrix3d turn = Eigen::Matrix3d::Identity();  ///< which may reflect
  Place shift = Place::Zero();

  Place operator()(const Place& place) const { return turn * place + shift; }
};

/// The directions in which all of these sensors are free: those of the one with least freedom.
Eigen::Matrix3d common_directions(const Framework& framework, const Places& places,
                                  std::span<const NodeId> sensors);

/// The isometry within the `free` directions that takes `nodes` nearest to their places in `to`, by
/// least squares. `weights` follow `nodes`, or are empty.
Isometry align(const Places& from, const Places& to, std::span<const NodeId> nodes,
               const Eigen::Matrix3d& free, std::span<const double> weights = {});

/// The line or plane nearest to some nodes, among those whose normal is a `free` direction.
struct Mirror {
  Place centre = Place::Zero();
  Place normal = Place::Zero();
  double thickness = 0;  ///< the root mean square distance of the nodes from it
  double width = 0;      ///< and their spread along it, where that is least

  Mirror(const Places& places, std::span<const NodeId> nodes, const Eigen::Matrix3d& free);

  double height(const Place& place) const { return normal.dot(place - centre); }
  Place image(const Place& place) const { return place - 2 * height(place) * normal; }
};

}  // namespace adlm::trust
