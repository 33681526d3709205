#include "adlm/methods/owner/residual_balancing.hpp"

#include <cmath>
#include <utility>

#include "adlm/methods/owner/penalty_relief.hpp"
#include "adlm/solve/program/subproblem.hpp"

namespace adlm {
namespace {

class ResidualBalancing final : public Controller {
 public:
  ResidualBalancing(double rho, bool scaled, bool cautious)
      : scaled_(scaled), rho_(rho), floor_(cautious ? rho : 1e-9 * rho), ceiling_(1e9 * rho) {}

  RoundSettings direct(std::int64_t round, const Observation& last) override {
    if (const double needed = last.maxima[balance_signal::needed_rho]; needed > rho_) {
      change(needed / rho_);
      floor_ = rho_;
    } else if (round > 1) {
      const double share = trips_in_round(last);
      primal_residual_ +=
          share * (scaled_ ? last.maxima[balance_signal::scaled_consensus] : last.consensus);
      movement_ += last.maxima[balance_signal::movement];
      dual_steps_ += std::sqrt(last.sums[balance_signal::dual_squares]) / rho_;
      objective_ += share * last.objective;
      lagged_ = lagged_ || (share < 1 && last.sums[balance_signal::dual_squares] > 0);
      trips_ += share;
      if (trips_ >= window_)
        end_window();
    }
    return {rho_};
  }

 private:
  void end_window() {
    double primal = std::exchange(primal_residual_, 0) / trips_;
    // Where clocks are out of step, a copy trails an average that has since moved on. That gap is
    // as large as the movement at any ρ, and would raise ρ for ever. The duals see the true one.
    if (const double felt = std::exchange(dual_steps_, 0) / trips_; felt > 0 && felt < primal / 2)
      primal = felt;
    const double movement = std::exchange(movement_, 0) / trips_;
    note_objective(std::exchange(objective_, 0) / trips_);
    trips_ = 0;
    // Missing packets blur both sizes: a slow drift then looks like a cycle, and a cycle like a
    // drift. The objective tells them apart, since only in a drift does it keep one direction.
    const bool lagged = std::exchange(lagged_, false);
    const bool drifts = lagged && straight_windows_ >= 4;
    const bool swings = lagged && straight_windows_ < 2;
    const double size = primal + movement;
    if (size < 0.9 * smallest_) {
      smallest_ = size;
      stalled_windows_ = 0;
    } else {
      ++stalled_windows_;
    }
    if (size < 1e-14)
      return;
    if (primal > 4 * movement) {
      change(2);
    } else if (stalled_windows_ >= patience_ && !drifts && (swings || primal > movement / 4)) {
      // Below some ρ a nonconvex problem cycles, however well the two sizes are balanced.
      change(2);
      floor_ = rho_;
      // A slow spiral looks like a cycle at first, and no ρ would speed it up.
      patience_ *= 1.5;
    } else if (!swings && (movement > 4 * primal || (drifts && stalled_windows_ >= patience_))) {
      if (rho_ / 2 >= floor_) {
        change(0.5);
      } else if (++windows_at_floor_ >= 10) {
        // The floor may date from a region that the iterates have left.
        floor_ /= 2;
        windows_at_floor_ = 0;
      }
    }
  }

  void note_objective(double mean) {
    const bool falls = mean < std::exchange(last_objective_, mean);
    straight_windows_ = falls == std::exchange(falling_, falls) ? straight_windows_ + 1 : 1;
  }

  void change(double factor) {
    // Each change of direction lengthens the window, so that ρ settles.
    if ((factor > 1) != std::exchange(rising_, factor > 1))
      window_ *= 1.25;
    rho_ = std::min(rho_ * factor, ceiling_);
    smallest_ = std::numeric_limits<double>::infinity();
    stalled_windows_ = windows_at_floor_ = 0;
  }

  bool scaled_;
  double rho_;
  double floor_;
  double ceiling_;
  double window_ = 5;    ///< in round trips
  double patience_ = 4;  ///< in windows
  double trips_ = 0;
  double primal_residual_ = 0;  ///< this and the next three: summed over the window
  double objective_ = 0;
  double dual_steps_ = 0;
  double movement_ = 0;
  double smallest_ = std::numeric_limits<double>::infinity();  ///< at this ρ
  int stalled_windows_ = 0;
  int windows_at_floor_ = 0;
  bool rising_ = false;
  bool lagged_ = false;  ///< some round trip of this window took more than a round
  double last_objective_ = std::numeric_limits<double>::infinity();
  bool falling_ = true;
  int straight_windows_ = 0;  ///< in a row, in which the objective went the same way
};

class SafeguardedCost final : public LocalCost {
 public:
  SafeguardedCost(std::unique_ptr<LocalCost> cost, const Draws& draws, const Layout& layout,
                  bool scaled)
      : cost_(std::move(cost)), draws_(draws), relief_(layout, scaled) {}

  double evaluate(std::span<const double> x, LiveLinks live,
                  std::span<double> gradient) const override {
    return cost_->evaluate(x, live, gradient);
  }

  void minimize(std::span<const double> target, std::span<const double> rho, LiveLinks live,
                std::span<double> x) override {
    const dense::Vector before(x.begin(), x.end());
    dense::Vector shifted_target(target.begin(), target.end());
    dense::Vector weights(rho.begin(), rho.end());
    if (x.empty())
      return cost_->minimize(target, rho, live, x);
    if (last_rho_ == 0)
      perturb(shifted_target, draws_);
    relief_.adjust(shifted_target, weights);
    // Copies on two sides of a gap in their set can swap places for ever, at any ρ. So a rise in ρ
    // comes with a random step as large as the last step.
    for (std::size_t i = 0; rho[0] > last_rho_ && i < last_step_.size(); ++i)
      shifted_target[i] += last_step_[i] * draws_.normal();
    last_rho_ = rho[0];
    needed_rho_ = 0;
    for (int raises = 0;; ++raises) {
      try {
        cost_->minimize(shifted_target, weights, live, x);
        break;
      } catch (const UnboundedError&) {
        if (raises == most_stiffenings)
          throw;
      }
      for (std::size_t i = 0; i < x.size(); ++i) {
        x[i] = before[i];
        shifted_target[i] = (shifted_target[i] + 3 * before[i]) / 4;
        weights[i] *= 4;
        needed_rho_ = std::max(needed_rho_, weights[i]);
      }
    }
    last_step_ = before;
    dense::add(last_step_, -1, x);
    relief_.take_step(last_step_);
    movement_ = dense::norm(last_step_);
  }

  void observe(std::span<const double> z, LiveLinks live, Observation& seen) const override {
    cost_->observe(z, live, seen);
    seen.maxima[balance_signal::needed_rho] = needed_rho_;
    seen.maxima[balance_signal::movement] = std::exchange(movement_, 0);
  }

  std::span<const double> multipliers() const override { return cost_->multipliers(); }

 private:
  std::unique_ptr<LocalCost> cost_;
  Draws draws_;
  PenaltyRelief relief_;
  double needed_rho_ = 0;
  mutable double movement_ = 0;  ///< since it was last reported
  double last_rho_ = 0;
  dense::Vector last_step_;
};

}  // namespace

std::unique_ptr<Controller> make_residual_balancing(double first_rho, bool scaled, bool cautious) {
  return std::make_unique<ResidualBalancing>(first_rho, scaled, cautious);
}

void perturb(std::span<double> values, Draws& draws) {
  for (double& value : values)
    value += 0.01 * std::max(1.0, std::abs(value)) * draws.normal();
}

std::unique_ptr<LocalCost> safeguarded(std::unique_ptr<LocalCost> cost, const Draws& draws,
                                       const Layout& layout, bool scaled) {
  return std::make_unique<SafeguardedCost>(std::move(cost), draws, layout, scaled);
}

}  // namespace adlm
