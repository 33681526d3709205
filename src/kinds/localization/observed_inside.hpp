#pragma once

#include "adlm/kinds/localization/region.hpp"
#include "adlm/model/owner_problem.hpp"

namespace adlm {

/// A position among some values, and the region that it must be in.
struct ConfinedPosition {
  /// Moves it to the nearest point of the region, and returns how far.
  double confine(std::span<double> values) const;

  std::uint32_t first;
  int dimension;
  Region region;
  bool is_own = false;  ///< and not a neighbour's
};

/// The same cost, with its metrics taken after these positions are moved into their regions.
///
/// An average of copies can lie outside, and the answer is the nearest point inside. Between close
/// nodes that short move can change a slope by many times its tolerance. The node's own move counts
/// as a slope too, by `curvature`.
std::unique_ptr<LocalCost> observed_inside(std::unique_ptr<LocalCost> cost,
                                           std::vector<ConfinedPosition> positions,
                                           double curvature);

}  // namespace adlm
