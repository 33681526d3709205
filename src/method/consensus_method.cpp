#include "adlm/method/consensus_method.hpp"

#include <fmt/core.h>

namespace adlm {

std::string ConsensusMethod::describe() const {
  std::string text = rules_.gradient_step ? "gradient steps" : "local minimization";
  text += fmt::format(", {} duals, {}", rules_.duals ? "with" : "no", penalty_.describe());
  if (rules_.relaxation != 1)
    text += fmt::format(", relaxation {:g}", rules_.relaxation);
  if (rules_.missing == Missing::average_arrived)
    text += ", averaging only what arrived";
  if (rules_.missing == Missing::stale_duals)
    text += ", moving duals on stale averages";
  return text;
}

std::unique_ptr<Node> ConsensusMethod::make_node(NodeId node) const {
  return std::make_unique<ConsensusNode>(problem_->local(node), rules_);
}

std::string ConsensusMethod::advice() const {
  if (rules_.missing != Missing::hold)
    return "Try missing = \"hold\".";
  if (rules_.gradient_step)
    return "Try a larger rho: the step is 1/rho.";
  return penalty_.growth == Penalty::Growth::none ? Method::advice()
                                                  : "Try a larger rho, or slower growth.";
}

}  // namespace adlm
