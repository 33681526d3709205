#pragma once

#include "adlm/method/consensus_node.hpp"
#include "adlm/method/penalty.hpp"

namespace adlm {

/// ADMM, ADPM and DGD on a shared problem. They differ only in their rules and their penalty.
class ConsensusMethod final : public Method {
 public:
  ConsensusMethod(const SharedProblem& problem, const ConsensusRules& rules, const Penalty& penalty)
      : problem_(&problem), rules_(rules), penalty_(penalty) {}

  std::string describe() const override;
  const Problem& problem() const override { return *problem_; }
  int phases() const override { return ConsensusNode::phases; }
  std::unique_ptr<Node> make_node(NodeId node) const override;
  std::unique_ptr<Pilot> make_pilot() const override { return make_scheduled_pilot(penalty_); }
  std::string advice() const override;

 private:
  const SharedProblem* problem_;
  ConsensusRules rules_;
  Penalty penalty_;
};

}  // namespace adlm
