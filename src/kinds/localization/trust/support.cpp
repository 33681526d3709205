#include "adlm/kinds/localization/trust/support.hpp"

#include <limits>
#include <numeric>

namespace adlm::trust {
namespace {

int supports_needed(const Framework& framework, NodeId sensor, Bounds bounds) {
  const int freedom = framework.freedom(sensor);
  const bool has_side = freedom == 0 || (bounds == Bounds::support && framework.is_bounded(sensor));
  return has_side ? freedom : freedom + 1;
}

/// The nodes that need no support.
std::vector<bool> given_nodes(const Framework& framework) {
  std::vector<bool> given(framework.size());
  for (NodeId node = 0; node < framework.size(); ++node)
    given[node] = framework.is_anchor(node) || framework.freedom(node) == 0;
  for (const NodeId node : framework.datum())
    given[node] = true;
  return given;
}

/// Grows the set of supported nodes from the anchors.
///
/// A sensor with k disjoint paths to supported nodes has k to anchors, since a cut of fewer nodes
/// misses one of the paths and cannot part its end from the anchors. So most sensors need only a
/// count of their neighbours, and the rest a maximum flow (Menger's theorem) that ends nearby.
class SupportSearch {
 public:
  SupportSearch(const Framework& framework, const std::vector<bool>& dangling,
                const std::vector<bool>& barred, Bounds bounds)
      : framework_(framework),
        dangling_(dangling),
        barred_(barred),
        bounds_(bounds),
        supported_(given_nodes(framework)),
        cut_off_(framework.size()),
        supported_peers_(framework.size()),
        steps_left_(20'000'000 + 10 * std::ssize(framework.bars())) {
    const std::vector<bool> given = supported_;
    for (NodeId node = 0; node < framework.size(); ++node)
      if (given[node])
        support(node);
  }

  Unsupported run() {
    const auto sensors = framework_.sensors();
    // In a scattered order the supported nodes soon lie everywhere, and flows stay short.
    std::size_t stride = sensors.size() * 618 / 1000 + 1;
    while (!sensors.empty() && std::gcd(stride, sensors.size()) != 1)
      ++stride;
    for (std::size_t i = 0; i < sensors.size() && steps_left_ > 0; ++i)
      if (const NodeId node = sensors[i * stride % sensors.size()];
          is_undecided(node) && !cut_off_[node])
        examine(node);
    Unsupported found;
    for (const NodeId node : sensors)
      if (is_undecided(node) && cut_off_[node])
        found.sensors.push_back(node);
      else if (is_undecided(node))
        ++found.unchecked;
    return found;
  }

 private:
  /// Node splitting: an arc of capacity 1 joins node n's entry vertex 2n to its exit vertex 2n + 1.
  using Vertex = std::uint32_t;
  static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

  bool is_undecided(NodeId node) const { return !supported_[node] && !dangling_[node]; }
  int needed(NodeId node) const { return supports_needed(framework_, node, bounds_); }

  void support(NodeId first) {
    supported_[first] = true;
    pending_.assign(1, first);
    for (std::size_t next = 0; next < pending_.size();)
      for (const auto [peer, bar] : framework_.arcs(pending_[next++]))
        if (is_undecided(peer) && ++supported_peers_[peer] == needed(peer)) {
          supported_[peer] = true;
          pending_.push_back(peer);
        }
  }

  void examine(NodeId source) {
    came_from_.resize(2 * framework_.size(), none);
    predecessor_.resize(framework_.size(), none);
    int paths = 0;
    while (paths < needed(source) && add_path(source))
      ++paths;
    for (const NodeId node : on_paths_)
      predecessor_[node] = none;
    on_paths_.clear();
    if (paths == needed(source))
      return support(source);
    // All that the last search could pass through lies behind the same small cut.
    for (const Vertex vertex : visited_)
      if (vertex % 2 == 1 && paths < needed(vertex / 2))
        cut_off_[vertex / 2] = true;
  }

  /// A breadth-first search for an augmenting path.
  bool add_path(NodeId source) {
    for (const Vertex vertex : visited_)
      came_from_[vertex] = none;
    visited_.clear();
    visit(2 * source + 1, 2 * source + 1);
    for (std::size_t next = 0; next < visited_.size();) {
      const Vertex vertex = visited_[next++];
      const NodeId node = vertex / 2;
      if (vertex % 2 == 1) {
        visit_from_exit(node, source);
      } else if (predecessor_[node] != none) {
        visit(2 * predecessor_[node] + 1, vertex);
      } else if (supported_[node]) {
        augment(vertex);
        return true;
      } else {
        visit(vertex + 1, vertex);
      }
    }
    return false;
  }

  void visit_from_exit(NodeId node, NodeId source) {
    steps_left_ -= std::ssize(framework_.arcs(node));
    if (predecessor_[node] != none)
      visit(2 * node, 2 * node + 1);
    for (const auto [peer, bar] : framework_.arcs(node))
      if (peer != source && !dangling_[peer] && (barred_.empty() || !barred_[bar]))
        visit(2 * peer, 2 * node + 1);
  }

  void visit(Vertex vertex, Vertex from) {
    if (came_from_[vertex] != none)
      return;
    came_from_[vertex] = from;
    visited_.push_back(vertex);
  }

  void augment(Vertex end) {
    for (Vertex vertex = end; came_from_[vertex] != vertex; vertex = came_from_[vertex])
      if (vertex % 2 == 0) {
        const NodeId previous = came_from_[vertex] / 2;
        predecessor_[vertex / 2] = previous == vertex / 2 ? none : previous;
        on_paths_.push_back(vertex / 2);
      }
  }

  const Framework& framework_;
  const std::vector<bool>& dangling_;
  const std::vector<bool>& barred_;
  Bounds bounds_;
  std::vector<bool> supported_;
  std::vector<bool> cut_off_;
  std::vector<std::uint8_t> supported_peers_;
  std::vector<NodeId> pending_;
  std::int64_t steps_left_;

  std::vector<NodeId> predecessor_;  ///< the node before each on its path
  std::vector<NodeId> on_paths_;
  std::vector<Vertex> came_from_;
  std::vector<Vertex> visited_;
};

}  // namespace

std::vector<bool> find_dangling(const Framework& framework, Bounds bounds) {
  const std::vector<bool> given = given_nodes(framework);
  std::vector<bool> dangling(framework.size());
  std::vector<int> degrees(framework.size());
  std::vector<NodeId> queue;
  const auto check = [&](NodeId node) {
    if (given[node] || dangling[node])
      return;
    const bool has_own_offset = framework.survey().model.offset == Offset::per_node &&
                                framework.survey().track_of(node) == nullptr;
    if (degrees[node] < supports_needed(framework, node, bounds) + (has_own_offset ? 1 : 0)) {
      dangling[node] = true;
      queue.push_back(node);
    }
  };
  for (const NodeId node : framework.sensors()) {
    degrees[node] = static_cast<int>(framework.arcs(node).size());
    check(node);
  }
  for (std::size_t next = 0; next < queue.size();)
    for (const Framework::Arc arc : framework.arcs(queue[next++])) {
      --degrees[arc.peer];
      check(arc.peer);
    }
  return dangling;
}

Unsupported find_unsupported(const Framework& framework, const std::vector<bool>& dangling,
                             const std::vector<bool>& barred, Bounds bounds) {
  return SupportSearch(framework, dangling, barred, bounds).run();
}

}  // namespace adlm::trust
