#pragma once

#include "adlm/kinds/localization/trust/framework.hpp"

namespace adlm::trust {

/// The share of its weight that the cost leaves to a range with this residual.
double discount(const CostChoice& cost, double residual);

/// Moves some blocks downhill while the rest stand still, by Levenberg–Marquardt. Its steps come
/// from conjugate gradients, so that time and memory follow the number of bars that move.
class Fit {
 public:
  /// Moves `places`. The cost is the problem's, or with `weights` a plain sum of squares.
  Fit(const Framework& framework, Places& places, const PerBar* weights = nullptr);

  /// Frees just these blocks, within their regions.
  void release(std::span<const Block> blocks) { gather(blocks, std::nullopt); }
  /// Frees these nodes, even anchors, from their regions and from their bars to all others. They
  /// move in the `free` directions.
  void detach(std::span<const NodeId> nodes, const Eigen::Matrix3d& free) { gather(nodes, free); }

  /// Takes one step, and returns by how much the cost fell.
  double step(int iterations = most_iterations);
  /// The same, with no more iterations than about this much `work` allows.
  double step_within(double work);

  /// Of the bars that touch a free block, each counted once.
  double cost() const { return cost_; }
  double cost_at(const Places& places);
  double cost_of(BarId bar, const Places& places) const {
    return penalty(bar, framework_.predict(bar, places).value).value;
  }

  /// The work so far, in units of one bar's share of a product with the Hessian.
  std::int64_t work() const { return work_; }

 private:
  static constexpr int most_iterations = 60;

  /// Position 0 in `slots_` stands for every block that is held.
  struct Slot {
    Block block = 0;
    Place start;  ///< of the step
    Place gradient;
    Eigen::Matrix3d hessian;
    Eigen::Matrix3d preconditioner;
    double damping = 0;
    Place step;
    Place residual;
    Place direction;
    Place product;
  };

  /// Its part of the Hessian is `weight` u uᵀ for its gradient u, and `tension` across the bar.
  struct Row {
    BarId bar = 0;
    std::array<std::uint32_t, 4> slots{};  ///< of its ends, and of its terms
    Place along;
    std::array<double, 2> by_term{};
    double weight = 0;
    double tension = 0;
    double tension_along = 0;  ///< over the square of `along`
  };

  void gather(std::span<const Block> blocks, const std::optional<Eigen::Matrix3d>& detached);
  Radial penalty(BarId bar, double predicted) const;
  void linearize();
  void precondition();
  double multiply();
  bool solve(int iterations);
  void move(bool forward);

  const Framework& framework_;
  Places& places_;
  const PerBar* weights_;
  std::vector<std::uint32_t> slot_of_;  ///< by Block
  std::vector<Slot> slots_;
  std::vector<Row> rows_;
  std::optional<Eigen::Matrix3d> detached_;  ///< the free directions, after `detach`
  bool is_near_ = false;  ///< to a minimum, where Newton's Hessian beats that of Gauss–Newton
  double damping_ = 0;
  double cost_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace adlm::trust
