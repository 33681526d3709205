#include "adlm/methods/owner/gossip.hpp"

#include <utility>

#include "adlm/model/problem_view.hpp"
#include "adlm/solve/dense/dense.hpp"

namespace adlm {
namespace {

/// How far a link's value moves toward a new packet's. At 1, neighbours could oscillate.
constexpr double damping = 0.75;

/// Calls `use` on each link that has ties, with their range.
template <class Use>
void for_each_tied_link(std::span<const GossipPlan::Tie> ties, const Use& use) {
  for (std::size_t first = 0, end = 0; first < ties.size(); first = end) {
    while (end < ties.size() && ties[end].link == ties[first].link)
      ++end;
    use(ties[first].link, first, end);
  }
}

/// The longest packet that such a node receives. In the last phase an owner adds its averages.
std::size_t largest_message(std::span<const GossipPlan::Tie> ties, bool last_phase) {
  std::size_t most = 0;
  for_each_tied_link(ties, [&](LinkId /*link*/, std::size_t first, std::size_t end) {
    const auto owned =
        std::ranges::count_if(ties.subspan(first, end - first), &GossipPlan::Tie::peer_owns);
    most = std::max(most, end - first + (last_phase ? owned : 0));
  });
  return most;
}

/// Plain gossip hands over part of a value, so a lost packet changes the sum. Here a node keeps
/// its own value, and a value v for each tie (a variable on a link). Its estimate z is their
/// weighted mean, and it sends 2z − v. At a fixed point the two ends of a tie have one z, and what
/// each adds to the sum cancels, so z is the exact average whichever packets were lost on the way.
class GossipNode final : public Node {
 public:
  GossipNode(LocalProblem local, std::span<const GossipPlan::Tie> ties,
             const PaperSettings& settings)
      : cost_(std::move(local.cost)),
        own_(local.layout.own),
        ties_(ties),
        settings_(&settings),
        start_(local.start),
        x_(start_),
        relaxed_x_(x_),
        z_(x_),
        y_(x_.size()),
        peer_exchanges_(local.layout.links.size()) {
    for (const GossipPlan::Tie& tie : ties)
      link_values_.push_back(x_[tie.slot]);
  }

  void act(const StepContext& context, Outbox& out) override {
    if (context.phase > 0)
      receive(context);
    else if (!solved_ && (!context.too_stale || rho_ == 0))
      update_copies(context);
    const dense::Vector& mean = average(context);
    const bool last = context.phase == settings_->gossip_steps;
    if (last)
      z_ = mean;
    for_each_tied_link(ties_, [&](LinkId link, std::size_t first, std::size_t end) {
      message_.clear();
      for (std::size_t t = first; t < end; ++t)
        message_.push_back(2 * mean[ties_[t].slot] - link_values_[t]);
      for (std::size_t t = first; last && t < end; ++t)
        if (ties_[t].slot < own_)
          message_.push_back(z_[ties_[t].slot]);
      out.send(link, message_, exchanges_);
    });
  }

  void finish(const StepContext& context) override {
    receive(context);
    ++waited_;
    // Under `auto` the next update waits until half the steps have truly been exchanged. With
    // long delays that takes many rounds, and duals that moved in each would overshoot.
    if (settings_->adaptive &&
        exchanges_ - exchanges_at_solve_ < (settings_->gossip_steps + 1U) / 2)
      return;
    last_wait_ = std::exchange(waited_, 0);
    if (!std::exchange(solved_, false) || !settings_->rules.duals)
      return;
    dense::Vector step(x_.size());
    for (std::size_t i = 0; i < step.size(); ++i)
      step[i] = rho_ * (relaxed_x_[i] - z_[i]);
    dual_change_ = worst(dual_change_, move_duals(y_, step, settings_->rules.dual_bound));
  }

  std::span<const double> estimate() const override { return std::span(z_).first(own_); }

  void observe(const Inbox& truth, LiveLinks live, Observation& seen) override {
    dense::Vector owners = x_;
    std::ranges::copy(estimate(), owners.begin());
    for_each_tied_link(ties_, [&](LinkId link, std::size_t first, std::size_t end) {
      const auto sent = truth[link].values;
      // An owner that has sent no average yet is still at its start.
      for (std::size_t t = first, next = end - first; live[link] && t < end; ++t)
        if (ties_[t].peer_owns)
          owners[ties_[t].slot] = next < sent.size() ? sent[next++] : start_[ties_[t].slot];
    });
    cost_->observe(owners, live, seen);
    dense::add(owners, -1, x_);
    seen.consensus = dense::norm(owners);
    seen.dual_change = std::exchange(dual_change_, 0);
    seen.sums[balance_signal::trips] = 1;
    seen.sums[balance_signal::trip_rounds] = std::max(waited_, last_wait_);
  }

  std::size_t expected_numbers(int phase) const override {
    return largest_message(ties_, phase == settings_->gossip_steps);
  }

  void save(NodeState& state) const override {
    state.copies = x_;
    state.duals = y_;
    state.duals.insert(state.duals.end(), cost_->multipliers().begin(), cost_->multipliers().end());
  }

 private:
  void update_copies(const StepContext& context) {
    rho_ = context.directive.rho;
    solved_ = true;
    exchanges_at_solve_ = exchanges_;
    dense::Vector target = z_;
    dense::add(target, -1 / rho_, y_);
    if (settings_->rules.gradient_step) {
      dense::Vector gradient(x_.size());
      cost_->evaluate(target, context.live, gradient);
      x_ = target;
      dense::add(x_, -1 / rho_, gradient);
    } else {
      cost_->minimize(target, dense::Vector(x_.size(), rho_), context.live, x_);
    }
    for (std::size_t i = 0; i < x_.size(); ++i)
      relaxed_x_[i] = z_[i] + settings_->rules.relaxation * (x_[i] - z_[i]);
  }

  void receive(const StepContext& context) {
    std::optional<std::uint32_t> slowest;
    for_each_tied_link(ties_, [&](LinkId link, std::size_t first, std::size_t end) {
      const Heard heard = context.heard(link);
      require_packet(!heard.fresh || heard.values.size() >= end - first);
      for (std::size_t t = first; heard.fresh && t < end; ++t)
        link_values_[t] += damping * (heard.values[t - first] - link_values_[t]);
      peer_exchanges_[link] = std::max(peer_exchanges_[link], heard.tag);
      if (context.live[link])
        slowest = std::min(peer_exchanges_[link], slowest.value_or(peer_exchanges_[link]));
    });
    exchanges_ = std::max(exchanges_, slowest.value_or(exchanges_) + 1);
  }

  /// It tends to Σ(ρᵢxᵢ + yᵢ) / Σρᵢ, as at an owner.
  const dense::Vector& average(const StepContext& context) {
    const double unit = context.directive.rho;
    mean_.resize(x_.size());
    weights_.assign(x_.size(), rho_ / unit);
    for (std::size_t i = 0; i < x_.size(); ++i)
      mean_[i] = (rho_ * relaxed_x_[i] + y_[i]) / unit;
    for (std::size_t t = 0; t < ties_.size(); ++t)
      if (const GossipPlan::Tie& tie = ties_[t]; context.live[tie.link]) {
        mean_[tie.slot] += tie.weight * link_values_[t];
        weights_[tie.slot] += tie.weight;
      }
    for (std::size_t i = 0; i < x_.size(); ++i)
      mean_[i] /= weights_[i];
    return mean_;
  }

  std::unique_ptr<LocalCost> cost_;
  std::uint32_t own_;
  std::span<const GossipPlan::Tie> ties_;
  const PaperSettings* settings_;
  dense::Vector start_;
  dense::Vector x_;
  dense::Vector relaxed_x_;
  dense::Vector z_;
  dense::Vector y_;
  dense::Vector link_values_;  ///< by tie
  dense::Vector mean_;         ///< this and the next two: working space
  dense::Vector weights_;
  dense::Vector message_;
  std::vector<std::uint32_t> peer_exchanges_;  ///< the latest count that each has sent
  std::uint32_t exchanges_ = 0;                ///< one more than the slowest neighbour's
  std::uint32_t exchanges_at_solve_ = 0;
  double waited_ = 0;  ///< this and the next: in rounds
  double last_wait_ = 1;
  double rho_ = 0;
  double dual_change_ = 0;
  bool solved_ = false;
};

class GossipMethod final : public OwnerMethod {
 public:
  GossipMethod(const OwnerProblem& problem, GossipPlan plan, const PaperSettings& settings,
               std::uint64_t seed)
      : OwnerMethod(problem, settings, seed), view_(problem), plan_(std::move(plan)) {}

  /// A view, since a node's ties depend on more of the graph than its own links.
  const Problem& problem() const override { return view_; }
  int phases() const override { return settings().gossip_steps + 1; }
  MethodTraits traits() const override {
    std::vector<std::size_t> sizes(phases());
    for (const auto& ties : plan_.ties)
      for (const int phase : {0, phases() - 1})
        sizes[phase] = std::max(sizes[phase], largest_message(ties, phase > 0));
    std::fill(sizes.begin(), sizes.end() - 1, sizes[0]);
    return traits_with(std::move(sizes));
  }
  std::string advice() const override { return "Try more gossip_steps. " + OwnerMethod::advice(); }

 private:
  std::unique_ptr<Node> node_for(NodeId node, LocalProblem local) const override {
    return std::make_unique<GossipNode>(std::move(local), plan_.ties[node], settings());
  }

  ProblemView view_;
  GossipPlan plan_;
};

}  // namespace

std::unique_ptr<PaperMethod> make_gossip_method(const OwnerProblem& problem, GossipPlan plan,
                                                const PaperSettings& settings, std::uint64_t seed) {
  return std::make_unique<GossipMethod>(problem, std::move(plan), settings, seed);
}

}  // namespace adlm
