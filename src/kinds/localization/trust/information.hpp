#pragma once

#include <memory>

#include "adlm/kinds/localization/trust/assessment.hpp"
#include "adlm/kinds/localization/trust/framework.hpp"

namespace adlm::trust {

/// What the inverse of an information matrix tells.
struct Spread {
  /// By Block: the trace of its part. Infinite for one that can move at no cost, and for those that
  /// are not the framework's unknowns. In a relative map it is that after the best rigid alignment.
  std::vector<double> variances;
  /// From 0 to 1: the share of a bar's own error that shows in its residual.
  PerBar redundancies;
  /// What would show in each residual if every reading were larger by 1.
  PerBar offset_shares{};
};

/// The Fisher information Σ s u uᵀ over the bars, where s is a bar's stiffness and u the gradient
/// of its reading. Its pattern is analysed once, for any number of inversions. The framework must
/// have a sensor.
class Information {
 public:
  Information(const Framework& framework, const AssessmentLimits& limits);
  ~Information();

  /// Whether the limits allow `invert`.
  bool is_affordable() const { return factor_ != nullptr; }

  Spread invert(const Places& places, const PerBar& stiffness);
  /// A sensor that lies on a bound is held there, as it is in the fit.
  Spread invert_as_fitted(const Places& places, const PerBar& stiffness);
  /// Adds what two bounds on an axis tell. `noise` is the variance of a bar whose stiffness is 1.
  Spread invert(const Places& places, const PerBar& stiffness, double noise);

 private:
  class Factor;
  std::unique_ptr<Factor> factor_;
};

}  // namespace adlm::trust
