#include "adlm/methods/owner/owner_node.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "adlm/methods/owner/read_method.hpp"

namespace adlm {
namespace {

void require_numbers(std::string_view call, std::size_t given, std::size_t needed) {
  if (given < needed)
    throw SolveError(
        fmt::format("{} needs {} numbers, one for each variable, and got {}", call, needed, given));
}

class CustomOwnerMethod final : public Method {
 public:
  CustomOwnerMethod(const OwnerProblem& problem, std::string description, NumberedNodeMaker maker,
                    MethodTraits traits, const Penalty& penalty)
      : problem_(&problem),
        description_(std::move(description)),
        maker_(std::move(maker)),
        traits_(std::move(traits)),
        penalty_(penalty) {}

  std::string describe() const override { return description_; }
  const Problem& problem() const override { return *problem_; }
  int phases() const override { return 2; }
  std::unique_ptr<Node> make_node(NodeId node) const override {
    return maker_(node, problem_->local(node));
  }
  std::unique_ptr<Controller> make_pilot() const override {
    return make_scheduled_controller(penalty_);
  }
  MethodTraits traits() const override { return traits_; }
  std::string advice() const override {
    return problem_->has_constraint_sets()
               ? "The problem has constraints, which a local solve keeps "
                 "to and a gradient step does not."
               : "Try more cautious settings of the method.";
  }

 private:
  const OwnerProblem* problem_;
  std::string description_;
  NumberedNodeMaker maker_;
  MethodTraits traits_;
  Penalty penalty_;
};

}  // namespace

void OwnerNode::send_to_owners(std::span<const double> values, Outbox& out) const {
  for (LinkId link = 0; link < layout().links.size(); ++link)
    if (const Layout::Link& part = layout().links[link]; part.held > 0) {
      require_numbers("send_to_owners", values.size(), part.first + part.held);
      out.send(link, values.subspan(part.first, part.held));
    }
}

void OwnerNode::add_from_holders(const StepContext& context, std::span<double> sums) const {
  require_numbers("add_from_holders", sums.size(), layout().own);
  for (LinkId link = 0; link < layout().links.size(); ++link) {
    const Layout::Link& part = layout().links[link];
    const auto heard = context.heard(link).values;
    if (context.live[link] == 0 || heard.size() < part.lent_count)
      continue;
    for (std::uint32_t i = 0; i < part.lent_count; ++i)
      sums[layout().lent[part.lent_first + i]] += heard[i];
  }
}

void OwnerNode::send_to_holders(Outbox& out) const {
  std::vector<double> values;
  for (LinkId link = 0; link < layout().links.size(); ++link) {
    const Layout::Link& part = layout().links[link];
    values.clear();
    for (std::uint32_t i = 0; i < part.lent_count; ++i)
      values.push_back(estimate()[layout().lent[part.lent_first + i]]);
    if (!values.empty())
      out.send(link, values);
  }
}

void OwnerNode::finish(const StepContext& context) {
  for (LinkId link = 0; link < layout().links.size(); ++link) {
    const Layout::Link& part = layout().links[link];
    const auto heard = context.heard(link).values;
    if (heard.size() > part.held)
      throw SolveError(fmt::format(
          "a packet of {} numbers does not fit the {} that it holds of the sender's variables; "
          "in phase 1 send only those, or override `finish`",
          heard.size(), part.held));
    std::ranges::copy(heard, z().begin() + part.first);
  }
}

std::span<const double> OwnerNode::estimate() const {
  return std::span(local_.start).first(layout().own);
}

void OwnerNode::observe(const Inbox& truth, LiveLinks live, Observation& seen) {
  std::vector<double> owners = local_.start;
  for (LinkId link = 0; link < layout().links.size(); ++link)
    if (live[link] != 0) {
      // Further numbers are for a subclass's own `finish`, or else an error that `finish` reports.
      const Layout::Link& part = layout().links[link];
      const auto sent = truth[link].values;
      std::copy_n(sent.begin(), std::min<std::size_t>(sent.size(), part.held),
                  owners.begin() + part.first);
    }
  cost().observe(owners, live, seen);
  double gap = 0;
  for (std::size_t i = 0; i < owners.size(); ++i)
    gap += (z()[i] - owners[i]) * (z()[i] - owners[i]);
  seen.consensus = std::sqrt(gap);
}

std::size_t OwnerNode::expected_numbers(int phase) const {
  std::uint32_t most = 0;
  for (const Layout::Link& part : layout().links)
    most = std::max(most, phase == 0 ? part.lent_count : part.held);
  return most;
}

void OwnerNode::save(NodeState& state) const {
  state.copies = local_.start;
  state.duals.assign(state.copies.size(), 0);
}

std::unique_ptr<Method> make_owner_method(const Field& method, const OwnerProblem& problem,
                                          std::string description, NodeMaker make_node,
                                          MethodTraits traits, const Penalty& penalty) {
  const auto numbered = [make = std::move(make_node)](NodeId /*node*/, LocalProblem local) {
    return make(std::move(local));
  };
  return make_owner_method(method, problem, std::move(description), numbered, std::move(traits),
                           penalty);
}

std::unique_ptr<Method> make_owner_method(const Field& method, const OwnerProblem& problem,
                                          std::string description, NumberedNodeMaker make_node,
                                          MethodTraits traits, const Penalty& penalty) {
  if (const auto fault = problem.why_owner_is_out_of_reach())
    method.fail(*fault + "; add that edge");
  require_owner_shape(method, problem);
  traits.help = CoordinatorHelp::none;
  return std::make_unique<CustomOwnerMethod>(problem, std::move(description), std::move(make_node),
                                             std::move(traits), penalty);
}

}  // namespace adlm
