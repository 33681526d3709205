#pragma once

#include <functional>

#include "adlm/input/field.hpp"
#include "adlm/methods/owner/penalty.hpp"
#include "adlm/model/owner_problem.hpp"

namespace adlm {

/// A base for a node of your own on an OwnerProblem. You write `act`, for two phases: in phase 0
/// holders send to the owners, and in phase 1 owners move their variables and send them back.
///
/// It keeps the last heard value of every copy, and reports the metrics.
class OwnerNode : public Node {
 public:
  explicit OwnerNode(LocalProblem local) : local_(std::move(local)) {}

  void finish(const StepContext& context) override;
  std::span<const double> estimate() const override;
  void observe(const Inbox& truth, LiveLinks live, Observation& seen) override;
  std::size_t expected_numbers(int phase) const override;
  void save(NodeState& state) const override;

 protected:
  LocalCost& cost() const { return *local_.cost; }
  const Layout& layout() const { return local_.layout; }

  /// The node's own variables, and then the last heard values of those that it holds.
  std::span<double> z() { return local_.start; }

  /// In phase 0: sends each owner its part of `values`, which has one number for each of `z`.
  void send_to_owners(std::span<const double> values, Outbox& out) const;

  /// In phase 1: adds what each live holder last sent to `sums`, at the node's own variables.
  void add_from_holders(const StepContext& context, std::span<double> sums) const;

  /// In phase 1: sends the node's own variables to those that hold them.
  void send_to_holders(Outbox& out) const;

 private:
  LocalProblem local_;
};

using NodeMaker = std::function<std::unique_ptr<Node>(LocalProblem)>;

/// A method of two phases, whose nodes get `penalty` as `RoundSettings::rho`, and no other help
/// from the coordinator. If a holder has no link to an owner, that is an InputError at `method`.
std::unique_ptr<Method> make_owner_method(const Field& method, const OwnerProblem& problem,
                                          std::string description, NodeMaker make_node,
                                          MethodTraits traits = {}, const Penalty& penalty = {});

/// The same, for nodes that need their number.
using NumberedNodeMaker = std::function<std::unique_ptr<Node>(NodeId, LocalProblem)>;
std::unique_ptr<Method> make_owner_method(const Field& method, const OwnerProblem& problem,
                                          std::string description, NumberedNodeMaker make_node,
                                          MethodTraits traits = {}, const Penalty& penalty = {});

}  // namespace adlm
