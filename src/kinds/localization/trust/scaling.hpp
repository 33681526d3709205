#pragma once

#include "adlm/kinds/localization/trust/framework.hpp"

namespace adlm::trust {

/// Lays out the `nodes` anew, in a frame of their own, so that their distances match the shortest
/// paths between them. No part of such a map is folded. They move only in the `free` directions.
/// Returns false, and moves none, unless they are connected among themselves or through anchors.
bool scale_shortest_paths(const Framework& framework, Places& places, std::span<const NodeId> nodes,
                          const Eigen::Matrix3d& free);

}  // namespace adlm::trust
