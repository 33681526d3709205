#include "adlm/run/placement.hpp"

namespace adlm {
namespace {

/// Appends the nodes that `root` reaches, nearest first, and flips their marks.
void sweep_from(NodeId root, const Graph& graph, std::vector<bool>& marks,
                std::vector<NodeId>& order) {
  const bool unseen = marks[root];
  marks[root] = !unseen;
  order.push_back(root);
  for (std::size_t next = order.size() - 1; next < order.size(); ++next)
    for (const NodeId peer : graph.neighbours(order[next]))
      if (marks[peer] == unseen) {
        marks[peer] = !unseen;
        order.push_back(peer);
      }
}

}  // namespace

std::vector<NodeId> local_order(const Graph& graph) {
  std::vector<NodeId> order;
  std::vector<NodeId> trial;
  std::vector<bool> placed(graph.size());
  std::vector<bool> tried(graph.size());
  for (NodeId root = 0; root < graph.size(); ++root) {
    if (placed[root])
      continue;
    // A sweep from a far end has a shorter front than one from the middle.
    trial.clear();
    sweep_from(root, graph, tried, trial);
    sweep_from(trial.back(), graph, placed, order);
  }
  return order;
}

}  // namespace adlm
