#pragma once

#include <cmath>

namespace adlm::trust {

/// The arctangent loss. It is the square of an error up to about `knee` standard deviations, and
/// levels off beyond, so that it leaves good ranges as they are and gives up on bad ones.
struct BoundedLoss {
  static constexpr double knee = 2.5;

  static double value(double error) {
    return knee * knee * std::atan(error * error / (knee * knee));
  }
  static double weight(double error) {
    const double excess = error * error / (knee * knee);
    return 1 / (1 + excess * excess);
  }
};

}  // namespace adlm::trust
