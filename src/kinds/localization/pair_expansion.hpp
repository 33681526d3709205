#pragma once

#include "adlm/kinds/localization/pair_cost.hpp"
#include "adlm/solve/newton.hpp"

namespace adlm {

/// A pair's cost, with its derivatives by the distance and by the two numbers of a calibration.
/// Those are the same for either end.
inline Expansion<3> expand_pair(const CostChoice& choice, const MeasurementModel& model,
                                Measurement measured, double distance, const Calibration& a,
                                const Calibration& b) {
  const Prediction predicted = model.predict(distance, a, b);
  const Radial cost =
      choice.visit([&](const auto& chosen) { return chosen.at(measured, predicted.value); });
  const Eigen::Vector3d slopes(predicted.slope, predicted.by_end[0], predicted.by_end[1]);
  Expansion<3> pair{cost.value, cost.slope * slopes, cost.bend * slopes * slopes.transpose()};
  pair.hessian(0, 0) += cost.slope * predicted.bend;
  // The slope of a power is in proportion to the mean of the two exponents.
  if (model.path_loss && predicted.slope != 0)
    pair.hessian(2, 0) = pair.hessian(0, 2) += cost.slope * predicted.slope / (a[1] + b[1]);
  return pair;
}

}  // namespace adlm
