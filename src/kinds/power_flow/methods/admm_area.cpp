// ADMM between neighbouring areas. Of two, the first keeps z, λ and P for the values s of their
// border. In phase 0 each solves its program, and the second sends its s. In phase 1 the first
// updates
//   z += γ (mean s − z)   and   λ += γ P (s₁ − s₂)/2,
// and sends the second its target, z + P⁻¹λ. Its own is z − P⁻¹λ. Tags count the updates.
#include <utility>

#include "adlm/kinds/power_flow/methods/area_methods.hpp"
#include "adlm/kinds/power_flow/methods/area_node.hpp"
#include "adlm/kinds/power_flow/methods/border_penalty.hpp"
#include "adlm/solve/metric.hpp"

namespace adlm {
namespace {

using Eigen::VectorXd;

constexpr double over_relaxation = 1.3;
/// For a border whose answers are slow. They miss what the area's other borders have done since,
/// and full steps on such stale values can swing ever wider.
constexpr double under_relaxation = 0.8;
/// Under loss alone, one of so many answers comes in the very next round.
constexpr int slow_answers = 20;

class AdmmArea final : public AreaNode {
 public:
  AdmmArea(const PowerFlow& problem, NodeId id, std::optional<double> rho)
      : AreaNode(problem, id, rho.value_or(BorderPenalty::first_rho)),
        adapts_(!rho),
        links_(area->borders.size()) {
    for (LinkId link = 0; link < links_.size(); ++link)
      if (const auto [neighbour, first, size] = area->borders[link]; id < neighbour)
        links_[link].shared = {VectorXd::Zero(size),
                               VectorXd::Zero(size),
                               {size, rho.value_or(BorderPenalty::first_rho)}};
  }

  void act(const StepContext& context, Outbox& out) override {
    if (context.phase == 0 && std::exchange(has_news_, false))
      update();
    for (LinkId link = 0; link < links_.size(); ++link) {
      Link& state = links_[link];
      if (context.phase == 1 && state.shared) {
        lead(link, *state.shared, context, out);
      } else if (context.phase == 0 && !state.shared) {
        std::vector<double> packet;
        append(packet, values_on(link));
        if (is_due(state))
          append(packet, state.sensitivity.packed());
        out.send(link, packet, state.updates);
      }
    }
  }

  void finish(const StepContext& context) override {
    for (LinkId link = 0; link < links_.size(); ++link) {
      Link& state = links_[link];
      auto [packet, tag, fresh] = context.heard(link);
      if (state.shared || !fresh || tag == state.updates)
        continue;
      const int size = area->borders[link].size;
      const VectorXd target = take_front(packet, size);
      // After a restart it lacks P, and its next tag will ask for that.
      if (packet.empty() && !have_one_penalty(tag, state.updates))
        continue;
      if (!packet.empty())
        program.penalties[link] = Metric::unpacked(size, take_front(packet, packet.size())).blocks;
      state.updates = tag;
      aim(link, target);
    }
  }

 private:
  struct Shared {
    VectorXd z;
    VectorXd lambda;
    BorderPenalty penalty;
    bool waited = false;    ///< for the next answer, a round or more
    int late_in_a_row = 0;  ///< answers that were waited for
  };
  struct Link {
    std::optional<Shared> shared;  ///< on the first area
    std::uint32_t updates = 0;
    Metric sensitivity;
  };

  VectorXd values_on(LinkId link) const {
    return values.segment(area->borders[link].first, area->borders[link].size);
  }
  /// Whether the next update changes P.
  bool is_due(const Link& state) const {
    return !have_one_penalty(state.updates, state.updates + 1);
  }
  bool have_one_penalty(std::uint32_t a, std::uint32_t b) const {
    return !adapts_ || a / BorderPenalty::period == b / BorderPenalty::period;
  }

  void update() {
    // A barrier that falls with the residuals lets one or two Newton steps do for each round.
    const double wanted = 0.01 * std::pow(std::exchange(pull_, 0), 1.5);
    barrier_ = links_.empty() ? least_barrier
                              : std::clamp(wanted, std::max(barrier_ / 2, least_barrier), barrier_);
    solve(barrier_);
    bool factorized = false;
    for (LinkId link = 0; link < links_.size(); ++link) {
      const auto [neighbour, first, size] = area->borders[link];
      if (!is_due(links_[link]))
        continue;
      factorized = factorized || solver.factorize();
      links_[link].sensitivity = {factorized
                                      ? solver.sensitivity(first_tie_variable() + first, size)
                                      : Eigen::MatrixXd::Zero(size, size)};
    }
  }

  /// An update waits for an s that answers the latest target, so that loss costs only rounds.
  void lead(LinkId link, Shared& shared, const StepContext& context, Outbox& out) {
    Link& state = links_[link];
    auto [answer, tag, fresh] = context.heard(link);
    const bool updates = fresh && tag == state.updates && !context.too_stale;
    const bool waited = std::exchange(shared.waited, !updates);
    if (updates) {
      shared.late_in_a_row = waited ? std::min(shared.late_in_a_row + 1, slow_answers) : 0;
      const double relaxation =
          shared.late_in_a_row < slow_answers ? over_relaxation : under_relaxation;
      const double gamma = adapts_ ? relaxation : 1;
      const VectorXd theirs = take_front(answer, shared.z.size());
      const VectorXd primal = (values_on(link) - theirs) / 2;
      const VectorXd dual = theirs + primal - shared.z;
      shared.z += gamma * dual;
      shared.lambda += gamma * (shared.penalty.matrix() * primal);
      shared.penalty.add_residuals(primal, dual);
      if (is_due(state))
        shared.penalty.adapt(
            state.sensitivity.blocks,
            Metric::unpacked(theirs.size(), take_front(answer, answer.size())).blocks,
            shared.lambda.cwiseAbs().maxCoeff());
      ++state.updates;
    }
    const VectorXd shift = shared.penalty.inverse() * shared.lambda;
    if (updates) {
      program.penalties[link] = shared.penalty.matrix();
      aim(link, shared.z - shift);
    }
    std::vector<double> packet;
    append(packet, shared.z + shift);
    if (!have_one_penalty(tag, state.updates))
      append(packet, Metric{shared.penalty.matrix()}.packed());
    out.send(link, packet, state.updates);
  }

  void aim(LinkId link, const VectorXd& target) {
    const auto [neighbour, first, size] = area->borders[link];
    const VectorXd offset = values_on(link) - target;
    const VectorXd slope = program.penalties[link] * offset;
    pull_ = std::max(pull_, (slope - multipliers.segment(first, size)).cwiseAbs().maxCoeff());
    program.target.segment(first, size) = target;
    has_news_ = true;
  }

  bool adapts_;
  std::vector<Link> links_;
  bool has_news_ = true;  ///< a target has changed since the last solve
  double pull_ = 1;       ///< by how much that has changed a slope
  double barrier_ = 0.01;
};

}  // namespace

std::unique_ptr<Node> make_admm_area(const PowerFlow& problem, NodeId id,
                                     std::optional<double> rho) {
  return std::make_unique<AdmmArea>(problem, id, rho);
}

}  // namespace adlm
