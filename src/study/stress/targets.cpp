#include "adlm/study/stress/targets.hpp"

#include <algorithm>

#include "adlm/model/owner_problem.hpp"

namespace adlm::stress {
namespace {

/// Hopcroft and Tarjan's search, with a stack of its own since a line of nodes may be long.
void find_weak_points(const Graph& graph, Targets& targets) {
  struct Visit {
    NodeId order = 0;  ///< from 1
    NodeId low = 0;    ///< the earliest that its subtree has a link to
    LinkId next = 0;
    NodeId hanging = 0;  ///< the subtrees that only it connects to the rest
  };
  std::vector<Visit> visits(graph.size());
  NodeId count = 0;
  std::vector<NodeId> path;
  const auto enter = [&](NodeId node) {
    visits[node].order = visits[node].low = ++count;
    path.push_back(node);
  };
  for (NodeId root = 0; root < graph.size(); ++root) {
    if (visits[root].order == 0)
      enter(root);
    while (!path.empty()) {
      const NodeId node = path.back();
      const NodeId parent = node == root ? root : path[path.size() - 2];
      Visit& visit = visits[node];
      if (visit.next < graph.neighbours(node).size()) {
        const NodeId peer = graph.neighbours(node)[visit.next++];
        if (visits[peer].order == 0)
          enter(peer);
        else if (peer != parent)
          visit.low = std::min(visit.low, visits[peer].order);
        continue;
      }
      path.pop_back();
      if (visit.hanging > (node == root ? 1U : 0U))
        targets.cut_nodes.push_back(node);
      visits[parent].low = std::min(visits[parent].low, visit.low);
      visits[parent].hanging += visit.low >= visits[parent].order ? 1 : 0;
      if (visit.low > visits[parent].order)
        targets.bridges.emplace_back(parent, node);
    }
  }
}

/// The nodes within a tenth of the greatest weight, unless that is most of them.
template <class Weigh>
std::vector<NodeId> heaviest(NodeId nodes, const Weigh& weigh) {
  std::vector<std::size_t> weights(nodes);
  for (NodeId node = 0; node < nodes; ++node)
    weights[node] = weigh(node);
  const std::size_t most = nodes > 0 ? std::ranges::max(weights) : 0;
  std::vector<NodeId> found;
  for (NodeId node = 0; node < nodes; ++node)
    if (10 * weights[node] >= 9 * most)
      found.push_back(node);
  return 2 * found.size() > nodes ? std::vector<NodeId>{} : found;
}

}  // namespace

Targets::Targets(const Problem& problem) {
  const Graph& graph = problem.graph();
  find_weak_points(graph, *this);
  hubs = heaviest(graph.size(), [&](NodeId node) { return graph.neighbours(node).size(); });
  if (const auto* owned = dynamic_cast<const OwnerProblem*>(&problem))
    owners = heaviest(graph.size(), [&](NodeId node) { return owned->local(node).layout.own; });
}

std::string_view Targets::role_of(NodeId node) const {
  return std::ranges::count(cut_nodes, node) > 0 ? "is a cut node"
         : std::ranges::count(owners, node) > 0  ? "owns many variables"
         : std::ranges::count(hubs, node) > 0    ? "has many neighbours"
                                                 : "";
}

bool Targets::is_bridge(NodeId a, NodeId b) const {
  return std::ranges::any_of(bridges, [&](const NodePair& bridge) {
    return bridge == NodePair{a, b} || bridge == NodePair{b, a};
  });
}

}  // namespace adlm::stress
