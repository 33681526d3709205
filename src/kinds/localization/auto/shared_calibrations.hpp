#pragma once

#include "adlm/kinds/localization/auto/deployment.hpp"

namespace adlm::automatic {

/// The calibrations that several nodes have in common. No node can fit one alone, so the
/// coordinator does, from the sums of the nodes' gradients and curvatures.
class SharedCalibrations {
 public:
  explicit SharedCalibrations(const Deployment& deployment);

  /// One Gauss–Newton step with momentum. Adds its share to `report.unrest`.
  void step(std::span<const double> sums, const StageSettings& last, StageReport& report);

  /// Sets a common offset, or the power at 1 m, from a rough map.
  void set_roughly(std::span<const double> sums);

  /// Keeps those that were last announced.
  void keep_as_best() { best_ = announced_; }
  void return_to_best();
  /// Back to where they started. The best are kept.
  void reset();

  std::span<const double> announce() {
    announced_ = values_;
    return {announced_.data(), static_cast<std::size_t>(announced_.size())};
  }

 private:
  const Deployment* deployment_;
  Eigen::Matrix2Xd values_;  ///< a column for each
  Eigen::Matrix2Xd velocities_;
  Eigen::Matrix2Xd announced_;
  Eigen::Matrix2Xd best_;
};

}  // namespace adlm::automatic
