#pragma once

#include <algorithm>
#include <tuple>

#include "adlm/core/random.hpp"
#include "adlm/core/time.hpp"

namespace adlm {

enum class Distribution { uniform, normal, exponential, lognormal, pareto };

/// A random duration that is never negative, with the given mean and standard deviation.
class Delay {
 public:
  Delay() = default;

  /// With a mean of 0 there is no room for jitter, and the delay is always 0.
  Delay(Time mean, Time jitter, Distribution distribution);

  /// What it was made from.
  std::tuple<Time, Time, Distribution> shape() const { return {mean_, jitter_, distribution_}; }

  Time draw(Draws& draws) const { return random_ ? quantile(draws.uniform()) : mean_; }

  /// The duration that this share of all draws stays within.
  Time quantile(double share) const {
    if (!random_)
      return mean_;
    const double nanoseconds = distribution_ == Distribution::normal
                                   ? shift_ + scale_ * normal_quantile(share)
                                   : other_quantile(share);
    return Time{static_cast<Time::rep>(std::min(std::max(nanoseconds, 0.0), 1e17))};
  }

 private:
  double other_quantile(double share) const;

  Time mean_{};
  Time jitter_{};
  bool random_ = false;
  Distribution distribution_ = Distribution::normal;
  double shift_ = 0;
  double scale_ = 0;
};

}  // namespace adlm
