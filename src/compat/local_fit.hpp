#pragma once

#include <cmath>

#include <Eigen/LU>

#include "adlm/kinds/localization/trust/framework.hpp"

namespace adlm::trust {

/// One Gauss–Newton step of a sensor at `place`, with its neighbours held still.
/// `stiffness(arc, residual)` weighs each range.
template <class Stiffness>
Place local_step(const Framework& framework, const Places& places, NodeId node, const Place& place,
                 Stiffness stiffness) {
  Eigen::Matrix3d matrix = Eigen::Matrix3d::Zero();
  Place descent = Place::Zero();
  double total = 0;
  double damping = 0;
  for (const Framework::Arc arc : framework.arcs(node)) {
    const Place gap = place - places[arc.peer];
    const double length = gap.norm();
    if (length == 0)
      continue;
    const Place along = gap / length;
    const double residual = framework.range(arc.bar).range - length;
    const double weight = stiffness(arc, residual);
    matrix += weight * along * along.transpose();
    descent += weight * residual * along;
    total += weight;
    // The curvature across a stretched bar, which Gauss–Newton leaves out and would overshoot by.
    damping += weight * (1e-6 + std::abs(residual) / std::max(length, std::abs(residual)));
  }
  if (total == 0)
    return place;
  matrix.diagonal().array() += damping;
  return place + (matrix / total).inverse() * (descent / total);
}

}  // namespace adlm::trust
