#pragma once

#include <span>
#include <string_view>
#include <unordered_map>

#include "adlm/core/graph.hpp"
#include "adlm/core/text.hpp"
#include "adlm/input/field.hpp"
#include "adlm/input/node_parts.hpp"

namespace adlm {

/// Looks up the nodes that a scenario names. The index is built only if any are.
class NodeNames {
 public:
  explicit NodeNames(std::span<const std::string> names) : names_(names) {}

  /// `place` is where to point if there is no such node.
  NodeId find(const std::string& name, const Field& place) {
    build_index();
    const auto found = index_.find(name);
    if (found == index_.end())
      place.fail("there is no node \"" + name + "\"" + did_you_mean(name, names_) +
                 "; the nodes are " + listed(names_));
    return found->second;
  }

  /// The node of that name, or else all the parts of one that moves.
  std::vector<NodeId> find_all(const std::string& name, const Field& place) {
    build_index();
    if (!index_.contains(name)) {
      const NodeParts& parts = parts_ ? *parts_ : parts_.emplace(names_);
      if (const auto found = parts.of(name); !found.empty())
        return {found.begin(), found.end()};
      if (const std::string hint = did_you_mean(name, parts.wholes()); !hint.empty())
        place.fail("there is no node \"" + name + "\"" + hint);
    }
    return {find(name, place)};
  }

  NodeId find(const Field& field) { return find(field.id(), field); }
  const std::string& operator[](NodeId node) const { return names_[node]; }

 private:
  void build_index() {
    for (auto node = static_cast<NodeId>(index_.size()); node < names_.size(); ++node)
      index_.emplace(names_[node], node);
  }

  std::span<const std::string> names_;
  std::unordered_map<std::string_view, NodeId> index_;
  std::optional<NodeParts> parts_;
};

}  // namespace adlm
