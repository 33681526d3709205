#pragma once

#include "adlm/kinds/localization/star.hpp"

namespace adlm {

/// The cost of any star, with offsets, powers or a region. `make_star_cost` picks it for those.
///
/// The gradient by a shared calibration is known only as a sum over the nodes, so `observe` puts
/// this node's part in `Observation::partials`, at 2 `shared_calibration` + k. `minimize` keeps to
/// the region, and keeps the node's copies of a common calibration equal.
std::unique_ptr<LocalCost> make_general_star_cost(const Star& star);

}  // namespace adlm
