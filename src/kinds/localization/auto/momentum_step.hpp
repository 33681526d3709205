#pragma once

#include "adlm/core/random.hpp"
#include "adlm/kinds/localization/auto/constants.hpp"
#include "adlm/kinds/localization/auto/range_fit.hpp"
#include "adlm/kinds/localization/auto/stage_settings.hpp"

namespace adlm::automatic {

/// One node's working position and calibration, and the ways in which they move.
class MomentumStep {
 public:
  /// What a step saw.
  struct Outcome {
    FitTerms terms;
    double decrease = 0;  ///< of the cost, that it expects
    double uphill = 0;    ///< gradient · velocity, which is positive after an overshoot
  };

  MomentumStep(const Star& star, Unknowns start, double scale);

  /// One block Jacobi step with Nesterov's momentum.
  Outcome step(const StageSettings& settings);

  /// Moves to the centre of its neighbourhood.
  void collapse(Axes axes);

  /// Multilaterates from the anchors, which then pull on it early in the unfolding.
  void start_from(std::vector<Beacon> anchors, const std::optional<Lifted>& start, Draws& draws);

  /// Jumps a random way along those axes, so that no two trials are alike.
  void scatter(Axes axes, Draws& draws);
  /// Jumps a random way into the extra dimensions.
  void lift(double height, Draws& draws);
  void rest_at(const Unknowns& unknowns);
  void halt() {
    velocity_.setZero();
    offset_velocity_ = 0;
    steps_since_halt_ = 0;
  }
  void set_calibration(const Calibration& calibration) { now_.calibration = calibration; }
  /// Works out the typical range again, since a calibration changes it.
  void update_scale();

  const Unknowns& unknowns() const { return now_; }
  const Lifted& position() const { return now_.position; }
  const Lifted& velocity() const { return velocity_; }
  /// For how many steps the velocity will hold.
  int horizon() const {
    return steps_since_halt_ <= unsteady_steps
               ? 0
               : static_cast<int>(std::ceil(horizon_per_damping * lag_damping()));
  }
  /// Works it out anew. The repulsion uses the one that the neighbours were told of.
  const Neighbourhood& find_neighbourhood();
  const Neighbourhood& neighbourhood() const { return neighbourhood_; }
  double scale() const { return scale_; }
  RangeFit& fit() { return fit_; }
  const RangeFit& fit() const { return fit_; }

 private:
  /// Momentum stays stable under delay if it changes more slowly than the copies are renewed.
  double lag_damping() const { return 1 + std::sqrt(squared_lag_); }
  void follow_lag();
  Lifted unfolding_gradient(const StageSettings& settings, double stiffness);
  void move(const StageSettings& settings, Outcome& outcome);
  void move_offset(double momentum, Outcome& outcome);

  Unknowns now_;
  Lifted velocity_ = Lifted::Zero();
  Lifted escape_ = Lifted::Zero();  ///< a random direction out of the plane
  Neighbourhood neighbourhood_;
  RangeFit fit_;
  std::vector<Beacon> anchors_;
  double scale_;  ///< a typical range
  double weakest_ = 0;
  double offset_velocity_ = 0;
  double squared_lag_ = 0;
  std::int64_t steps_since_halt_ = 0;
  bool is_anchor_;
  bool owns_offset_;
};

}  // namespace adlm::automatic
