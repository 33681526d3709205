#include "adlm/run/placement.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace adlm {
namespace {

/// Halving stops at this many nodes, which fit the smallest cache together.
constexpr std::size_t nodes_in_a_cluster = 48;

/// Each further thread costs a round about as long as this many links take. With n threads a round
/// lasts arcs / n + n times this, which is least at the square root of their ratio.
constexpr double arcs_worth_a_thread = 500;

/// Recursive bisection from the graph alone: line the nodes up by their hops from a far end, cut
/// the line, and do the same to each side.
class Bisector {
 public:
  explicit Bisector(const Graph& graph) : graph_(&graph), marks_(graph.size()) {}

  void split(std::span<NodeId> nodes, std::span<Part> parts) {
    if (parts.size() == 1) {
      cluster(nodes);
      parts[0].assign(nodes.begin(), nodes.end());
      return;
    }
    line_up(nodes);
    const std::size_t left = parts.size() / 2;
    const std::size_t cut = share_of(nodes, left, parts.size());
    split(nodes.first(cut), parts.first(left));
    split(nodes.subspan(cut), parts.subspan(left));
  }

  /// Sorts them by their hops from a far end.
  void line_up(std::span<NodeId> nodes) {
    const std::uint32_t unseen = last_mark_ + 1;
    last_mark_ += 3;
    for (const NodeId node : nodes)
      marks_[node] = unseen;
    line_.clear();
    for (const NodeId root : nodes) {
      if (marks_[root] != unseen)
        continue;
      // A sweep from a far end has a shorter front than one from the middle.
      const std::size_t first = line_.size();
      sweep_from(root);
      const NodeId far_end = line_.back();
      line_.resize(first);
      sweep_from(far_end);
    }
    std::ranges::copy(line_, nodes.begin());
  }

 private:
  void cluster(std::span<NodeId> nodes) {
    if (nodes.size() <= nodes_in_a_cluster)
      return;
    line_up(nodes);
    cluster(nodes.first(nodes.size() / 2));
    cluster(nodes.subspan(nodes.size() / 2));
  }

  /// How many nodes from the front do `some` out of `all` shares of the work.
  std::size_t share_of(std::span<const NodeId> nodes, std::size_t some, std::size_t all) const {
    const auto work = [&](NodeId node) { return 2 + graph_->neighbours(node).size(); };
    const std::size_t total =
        std::transform_reduce(nodes.begin(), nodes.end(), std::size_t{0}, std::plus{}, work);
    std::size_t count = 0;
    for (std::size_t done = 0; done * all < total * some; ++count)
      done += work(nodes[count]);
    if (nodes.size() < all)
      return std::min(some, nodes.size());
    return std::clamp(count, some, nodes.size() - (all - some));
  }

  /// Appends the nodes that `root` reaches among those with its mark, nearest first.
  void sweep_from(NodeId root) {
    const std::uint32_t open = marks_[root]++;
    line_.push_back(root);
    for (std::size_t next = line_.size() - 1; next < line_.size(); ++next)
      for (const NodeId peer : graph_->neighbours(line_[next]))
        if (marks_[peer] == open) {
          ++marks_[peer];
          line_.push_back(peer);
        }
  }

  const Graph* graph_;
  std::vector<std::uint32_t> marks_;
  std::uint32_t last_mark_ = 0;
  std::vector<NodeId> line_;
};

/// The same graph, in which node i is the one at `order[i]`.
Graph renumbered(const Graph& graph, std::span<const NodeId> order) {
  std::vector<NodeId> number(order.size());
  for (NodeId i = 0; i < order.size(); ++i)
    number[order[i]] = i;
  std::vector<NodePair> edges;
  edges.reserve(graph.edge_count());
  for (NodeId node = 0; node < graph.size(); ++node)
    for (const NodeId peer : graph.neighbours(node))
      if (node < peer)
        edges.emplace_back(number[node], number[peer]);
  return {order.size(), edges};
}

}  // namespace

std::vector<Part> split_graph(const Graph& graph, std::size_t parts) {
  std::vector<NodeId> nodes(graph.size());
  std::iota(nodes.begin(), nodes.end(), 0);
  // The user's ids may be in any order. Under these, the many sweeps stay in the cache.
  std::vector<NodeId> order = nodes;
  Bisector(graph).line_up(order);
  const Graph local = renumbered(graph, order);

  std::vector<Part> result(parts);
  Bisector(local).split(nodes, result);
  for (Part& part : result)
    for (NodeId& node : part)
      node = order[node];
  return result;
}

int threads_for(std::size_t arcs, int cores) {
  const double best = std::sqrt(static_cast<double>(arcs) / arcs_worth_a_thread);
  return std::clamp(static_cast<int>(best), 1, std::max(cores, 1));
}

}  // namespace adlm
