#include "adlm/kinds/localization/observed_inside.hpp"

#include <algorithm>

namespace adlm {
namespace {

class ObservedInside final : public LocalCost {
 public:
  ObservedInside(std::unique_ptr<LocalCost> cost, std::vector<ConfinedPosition> positions,
                 double curvature)
      : cost_(std::move(cost)), positions_(std::move(positions)), curvature_(curvature) {}

  double evaluate(std::span<const double> x, LiveLinks live,
                  std::span<double> gradient) const override {
    return cost_->evaluate(x, live, gradient);
  }

  void minimize(std::span<const double> target, std::span<const double> rho, LiveLinks live,
                std::span<double> x) override {
    cost_->minimize(target, rho, live, x);
  }

  void observe(std::span<const double> z, LiveLinks live, Observation& seen) const override {
    thread_local std::vector<double> inside;
    inside.assign(z.begin(), z.end());
    double own_move = 0;
    for (const ConfinedPosition& position : positions_)
      if (const double move = position.confine(inside); position.is_own)
        own_move = move;
    cost_->observe(inside, live, seen);
    seen.stationarity = worst(seen.stationarity, curvature_ * own_move);
  }

 private:
  std::unique_ptr<LocalCost> cost_;
  std::vector<ConfinedPosition> positions_;
  double curvature_;
};

}  // namespace

double ConfinedPosition::confine(std::span<double> values) const {
  Eigen::Vector3d point = Eigen::Vector3d::Zero();
  std::copy_n(values.begin() + first, dimension, point.data());
  // What has blown up must stay so, for the verdict.
  const Eigen::Vector3d inside = point.allFinite() ? region.project(point) : point;
  std::copy_n(inside.data(), dimension, values.begin() + first);
  return (point - inside).norm();
}

std::unique_ptr<LocalCost> observed_inside(std::unique_ptr<LocalCost> cost,
                                           std::vector<ConfinedPosition> positions,
                                           double curvature) {
  return std::make_unique<ObservedInside>(std::move(cost), std::move(positions), curvature);
}

}  // namespace adlm
