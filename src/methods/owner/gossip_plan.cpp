#include <deque>

#include "adlm/methods/owner/gossip.hpp"

namespace adlm {

GossipPlan::GossipPlan(const OwnerProblem& problem) : ties(problem.graph().size()) {
  const Graph& graph = problem.graph();
  const Holdings held = problem.holdings();
  const auto owns = [&](NodeId node, std::uint32_t variable) {
    return variable >= problem.first_value(node) &&
           (node + 1 == graph.size() || variable < problem.first_value(node + 1));
  };

  /// What the weights need to know of one copy.
  struct Copy {
    std::vector<std::pair<NodeId, std::uint32_t>> tied_to;
    int hops = -1;  ///< from the owner
  };
  std::vector<std::vector<Copy>> copies(graph.size());
  std::vector<std::vector<std::pair<std::uint32_t, std::uint32_t>>> sorted(graph.size());
  std::deque<std::pair<NodeId, std::uint32_t>> reached;
  for (NodeId node = 0; node < graph.size(); ++node) {
    copies[node].resize(held[node].size());
    for (std::uint32_t slot = 0; slot < held[node].size(); ++slot) {
      sorted[node].emplace_back(held[node][slot], slot);
      if (owns(node, held[node][slot])) {
        copies[node][slot].hops = 0;
        reached.emplace_back(node, slot);
      }
    }
    std::ranges::sort(sorted[node]);
  }
  std::vector<int> depths(reached.size());

  for (NodeId node = 0; node < graph.size(); ++node)
    for (LinkId link = 0; link < graph.neighbours(node).size(); ++link) {
      const NodeId peer = graph.neighbours(node)[link];
      // Going through the shorter list spares a node with many links the square of their number.
      const bool ours = sorted[node].size() <= sorted[peer].size();
      const auto& longer = sorted[ours ? peer : node];
      for (const auto& [variable, place] : sorted[ours ? node : peer]) {
        const auto match = std::ranges::lower_bound(longer, std::pair(variable, 0U));
        if (match == longer.end() || match->first != variable)
          continue;
        const std::uint32_t slot = ours ? place : match->second;
        const std::uint32_t peer_slot = ours ? match->second : place;
        ties[node].push_back({link, slot, peer_slot, owns(peer, variable)});
        copies[node][slot].tied_to.emplace_back(peer, peer_slot);
      }
    }

  for (; !reached.empty(); reached.pop_front()) {
    const auto [node, slot] = reached.front();
    const Copy& copy = copies[node][slot];
    depths[held[node][slot]] = copy.hops;
    for (const auto& [peer, peer_slot] : copy.tied_to)
      if (copies[peer][peer_slot].hops < 0) {
        copies[peer][peer_slot].hops = copy.hops + 1;
        reached.emplace_back(peer, peer_slot);
      }
  }

  // Any weights give the right average. These give it at once on a star, and suit long paths.
  for (NodeId node = 0; node < graph.size(); ++node) {
    for (Tie& tie : ties[node]) {
      const Copy& theirs = copies[graph.neighbours(node)[tie.link]][tie.peer_slot];
      const auto degree = std::min(copies[node][tie.slot].tied_to.size(), theirs.tied_to.size());
      tie.weight = std::max(1.0, depths[held[node][tie.slot]] / 2.0) / static_cast<double>(degree);
    }
    for (std::uint32_t slot = 0; slot < held[node].size() && !stranded; ++slot)
      if (copies[node][slot].hops < 0)
        stranded = {node, held[node][slot]};
  }
}

}  // namespace adlm
