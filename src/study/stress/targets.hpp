#pragma once

#include "adlm/model/problem.hpp"

namespace adlm::stress {

/// The nodes and links whose faults are likely to matter most.
struct Targets {
  explicit Targets(const Problem& problem);

  /// Such as "is a cut node", or "" for one that is not special.
  std::string_view role_of(NodeId node) const;
  bool is_bridge(NodeId a, NodeId b) const;

  std::vector<NodePair> bridges;  ///< each is the only path between its ends
  std::vector<NodeId> cut_nodes;  ///< each is on every path between some two others
  std::vector<NodeId> owners;     ///< of the most variables, where some own fewer
  std::vector<NodeId> hubs;       ///< with the most neighbours, where some have fewer
};

}  // namespace adlm::stress
