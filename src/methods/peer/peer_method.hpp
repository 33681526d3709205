#pragma once

#include "adlm/methods/peer/peer_node.hpp"

namespace adlm {

/// A method on a PeerProblem is little more than its nodes.
struct PeerMethod final : Method {
  PeerMethod(const PeerProblem& problem, std::string text, PeerNodeMaker nodes,
             MethodTraits declared);

  std::string describe() const override { return description; }
  const Problem& problem() const override { return *peers; }
  int phases() const override { return phase_count; }
  std::unique_ptr<Node> make_node(NodeId node) const override { return maker(node); }
  std::unique_ptr<Controller> make_pilot() const override;
  MethodTraits traits() const override { return own_traits; }
  std::string advice() const override { return remedy; }
  void add_results(const Solution& solution, RowSink& rows, Findings& findings) const override;

  const PeerProblem* peers;
  std::unique_ptr<const PeerProblem> view;  ///< owns `peers`, if that is a view of another problem
  std::string description;
  PeerNodeMaker maker;
  MethodTraits own_traits;
  int phase_count = std::max<int>(1, std::ssize(own_traits.packet_sizes));
  double rho = 0;  ///< shown if `has_rho`
  std::string remedy = "Try a smaller step.";
  std::string choice;  ///< a remark on a setting that the method chose by itself
};

}  // namespace adlm
