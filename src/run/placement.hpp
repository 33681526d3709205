#pragma once

#include <vector>

#include "adlm/core/graph.hpp"

namespace adlm {

/// The nodes in an order that keeps neighbours close, found from the graph alone. An engine that
/// makes and wakes them in this order finds each neighbour still in the cache.
std::vector<NodeId> local_order(const Graph& graph);

}  // namespace adlm
