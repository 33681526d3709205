#pragma once

#include <span>

#include <Eigen/Core>

#include "adlm/core/random.hpp"
#include "adlm/kinds/localization/measurement.hpp"

namespace adlm::automatic {

/// A position: the problem's two or three coordinates, and then the extra ones.
using Lifted = Eigen::Vector4d;

/// The projection onto the problem's own coordinates.
inline Lifted flattened(Lifted point, int dimension) {
  point[2] = dimension == 3 ? point[2] : 0;
  point[3] = 0;
  return point;
}

inline Lifted random_direction(Draws& draws) {
  return {draws.normal(), draws.normal(), draws.normal(), draws.normal()};
}

/// All that a node has to find.
struct Unknowns {
  Lifted position = Lifted::Zero();
  Calibration calibration{};
};

/// A node and its neighbours. A member is likelier far from its centre than near it, where it would
/// have ranges to the other members too.
struct Neighbourhood {
  Lifted centre = Lifted::Zero();
  double stiffness = 0;  ///< of its weakest link, which the repulsion must not outweigh
  int size = 1;
};

/// A reference point, and a node's estimated distance from it.
struct Beacon {
  Lifted place;
  double distance;
  double weight;
};

/// One majorization (SMACOF) step of weighted multilateration. It never makes the fit worse.
inline Lifted multilateration_step(const Lifted& point, std::span<const Beacon> beacons) {
  Lifted sum = Lifted::Zero();
  double weight = 0;
  for (const Beacon& beacon : beacons) {
    const Lifted gap = point - beacon.place;
    const double length = gap.norm();
    sum += beacon.weight * (beacon.place + (length > 0 ? beacon.distance / length : 0) * gap);
    weight += beacon.weight;
  }
  return weight > 0 ? Lifted(sum / weight) : point;
}

}  // namespace adlm::automatic
