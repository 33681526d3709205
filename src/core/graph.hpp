#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace adlm {

/// A node's position in its problem's list of nodes.
using NodeId = std::uint32_t;

/// A position in one node's list of neighbours.
using LinkId = std::uint32_t;

using NodePair = std::pair<NodeId, NodeId>;

/// Who can talk to whom. Every edge is a link in each direction.
class Graph {
 public:
  Graph() = default;

  /// Repeated edges count once, and loops not at all.
  Graph(std::size_t nodes, std::span<const NodePair> edges);

  NodeId size() const { return static_cast<NodeId>(first_.size() - 1); }
  std::size_t edge_count() const { return neighbours_.size() / 2; }

  /// In increasing order.
  std::span<const NodeId> neighbours(NodeId node) const {
    return {neighbours_.data() + first_[node], first_[node + 1] - first_[node]};
  }

  std::optional<LinkId> link(NodeId from, NodeId to) const;

  /// Numbers all directed links from 0 to 2 · `edge_count()` − 1, for tables kept beside the graph.
  std::size_t arc(NodeId from, LinkId link) const { return first_[from] + link; }

  /// Marks every node that has a path to a marked one.
  void spread(std::vector<bool>& marked) const;

 private:
  std::vector<std::size_t> first_{0};
  std::vector<NodeId> neighbours_;
};

}  // namespace adlm
