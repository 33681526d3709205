#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "adlm/input/table/node_index.hpp"

namespace adlm {

/// A node that moves stands in its problem as "tag@0.5", "tag@1.0" and so on. This finds all of
/// those by "tag".
class NodeParts {
 public:
  explicit NodeParts(std::span<const std::string> names) {
    for (NodeId node = 0; node < names.size(); ++node) {
      const std::size_t mark = names[node].rfind('@');
      if (mark == std::string::npos)
        continue;
      const std::string_view whole = std::string_view(names[node]).substr(0, mark);
      const auto known = index_.find_exact(wholes_, whole);
      if (!known) {
        wholes_.emplace_back(whole);
        index_.add_last(wholes_);
        parts_.emplace_back();
      }
      parts_[known.value_or(wholes_.size() - 1)].push_back(node);
    }
  }

  std::span<const std::string> wholes() const { return wholes_; }

  /// In increasing order. Empty if there is no such node.
  std::span<const NodeId> of(std::string_view whole) const {
    const auto known = index_.find(wholes_, whole);
    return known ? parts_[*known] : std::span<const NodeId>();
  }

 private:
  std::vector<std::string> wholes_;
  NodeIndex index_;
  std::vector<std::vector<NodeId>> parts_;
};

/// The links from any of `from` to any of `to`, which are both in increasing order.
inline std::vector<NodePair> links_between(const Graph& graph, std::span<const NodeId> from,
                                           std::span<const NodeId> to) {
  // An anchor's neighbours include the parts of every other node, so the walk starts at the parts.
  const bool backwards = to.size() > from.size();
  const std::span<const NodeId> ends = backwards ? from : to;
  std::vector<NodePair> links;
  const auto add = [&](NodeId a, NodeId b) {
    links.emplace_back(backwards ? b : a, backwards ? a : b);
  };
  for (const NodeId node : backwards ? to : from) {
    if (ends.size() == 1 && graph.link(node, ends[0]))
      add(node, ends[0]);
    if (ends.size() > 1)
      for (const NodeId peer : graph.neighbours(node))
        if (std::ranges::binary_search(ends, peer))
          add(node, peer);
  }
  return links;
}

}  // namespace adlm
