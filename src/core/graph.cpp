#include "adlm/core/graph.hpp"

#include <algorithm>
#include <numeric>

namespace adlm {

Graph::Graph(std::size_t nodes, std::span<const NodePair> edges) : first_(nodes + 1, 0) {
  std::vector<std::size_t> end(nodes + 1, 0);
  for (const auto& [a, b] : edges) {
    ++end[a + 1];
    ++end[b + 1];
  }
  std::partial_sum(end.begin(), end.end(), end.begin());
  neighbours_.resize(end.back());
  for (const auto& [a, b] : edges) {
    neighbours_[end[a]++] = b;
    neighbours_[end[b]++] = a;
  }
  std::size_t kept = 0;
  for (NodeId node = 0; node < nodes; ++node) {
    const std::size_t begin = node > 0 ? end[node - 1] : 0;
    const std::span row(neighbours_.data() + begin, end[node] - begin);
    std::ranges::sort(row);
    for (const NodeId other : row)
      if (other != node && (kept == first_[node] || neighbours_[kept - 1] != other))
        neighbours_[kept++] = other;
    first_[node + 1] = kept;
  }
  neighbours_.resize(kept);
}

std::optional<LinkId> Graph::link(NodeId from, NodeId to) const {
  const auto row = neighbours(from);
  const auto found = std::lower_bound(row.begin(), row.end(), to);
  if (found == row.end() || *found != to)
    return std::nullopt;
  return static_cast<LinkId>(found - row.begin());
}

void Graph::spread(std::vector<bool>& marked) const {
  std::vector<NodeId> open;
  for (NodeId node = 0; node < size(); ++node)
    if (marked[node])
      open.push_back(node);
  while (!open.empty()) {
    const NodeId node = open.back();
    open.pop_back();
    for (const NodeId other : neighbours(node))
      if (!marked[other]) {
        marked[other] = true;
        open.push_back(other);
      }
  }
}

}  // namespace adlm
