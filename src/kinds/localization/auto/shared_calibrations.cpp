#include "adlm/kinds/localization/auto/shared_calibrations.hpp"

#include <Eigen/LU>

#include "adlm/kinds/localization/auto/constants.hpp"

namespace adlm::automatic {

SharedCalibrations::SharedCalibrations(const Deployment& deployment)
    : deployment_(&deployment),
      values_(Eigen::Vector2d(deployment.model.start().data())
                  .replicate(1, deployment.sums.shared_calibrations)),
      velocities_(Eigen::Matrix2Xd::Zero(2, values_.cols())),
      best_(values_) {}

void SharedCalibrations::step(std::span<const double> sums, const StageSettings& last,
                              StageReport& report) {
  for (std::uint32_t which = 0; which < values_.cols(); ++which) {
    const double* first = &sums[deployment_->sums.calibration(which)];
    const Eigen::Vector2d gradient(first);
    Eigen::Matrix2d curvature(first + 2);
    if (!(curvature(0, 0) > 0))
      continue;
    // An offset has no second unknown, and readings at one distance do not determine an exponent.
    curvature(1, 1) += 1e-3 * curvature(0, 0);
    // Each end of a pair moves, which doubles the curvature.
    const Eigen::Vector2d step = shared_step_length / 2 * curvature.inverse() * gradient;
    const double damping = 1 + std::max(0.0, report.lag / std::max(report.links, 1.0));
    auto velocity = velocities_.col(which);
    // A round is two of the nodes' steps.
    velocity = (1 - (1 - last.momentum) * 2 / damping) * (velocity - step / (damping * damping));
    values_.col(which) += velocity - step;
    if (deployment_->model.path_loss && values_(1, which) < least_exponent) {
      values_(0, which) -= curvature(0, 1) / curvature(0, 0) * (least_exponent - values_(1, which));
      values_(1, which) = least_exponent;
      velocity.setZero();
    }
    report.unrest += gradient.dot(last.searching ? step : Eigen::Vector2d(velocity));
  }
}

void SharedCalibrations::set_roughly(std::span<const double> sums) {
  const double* first = &sums[deployment_->sums.calibration(0)];
  const double change = -first[0] / (2 * first[2]);
  // The map's own errors would pass for a small offset.
  if (std::isfinite(change) &&
      (deployment_->model.path_loss || std::abs(change) > rough_offset * deployment_->median_range))
    values_(0, 0) += change;
}

void SharedCalibrations::reset() {
  values_.colwise() = Eigen::Vector2d(deployment_->model.start().data());
}

void SharedCalibrations::return_to_best() {
  values_ = best_;
  velocities_.setZero();
}

}  // namespace adlm::automatic
