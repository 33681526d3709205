#include "adlm/network/delay.hpp"

#include <cmath>
#include <numbers>

namespace adlm {
namespace {

struct Moments {
  double mean;
  double square;

  double spread() const { return std::sqrt(std::max(0.0, square - mean * mean)) / mean; }
};

/// The moments of max(0, X − cut), for X standard uniform, normal or exponential.
Moments clipped_moments(Distribution distribution, double cut) {
  if (distribution == Distribution::normal) {
    const double density = std::exp(-cut * cut / 2) / std::sqrt(2 * std::numbers::pi);
    const double beyond = std::erfc(cut / std::numbers::sqrt2) / 2;
    return {density - cut * beyond, (1 + cut * cut) * beyond - cut * density};
  }
  const bool uniform = distribution == Distribution::uniform;
  if (cut < 0) {
    const double mean = (uniform ? 0.5 : 1) - cut;
    return {mean, mean * mean + (uniform ? 1.0 / 12 : 1)};
  }
  if (uniform)
    return {std::pow(1 - cut, 2) / 2, std::pow(1 - cut, 3) / 3};
  return {std::exp(-cut), 2 * std::exp(-cut)};
}

/// Clipping at 0 would raise the mean and lower the jitter, so the cut is placed where the
/// clipped distribution has the ratio asked for. That ratio grows with the cut.
double cut_for(Distribution distribution, double spread) {
  double low = -2 / spread;
  double high = distribution == Distribution::uniform ? 1 : 20;
  for (int halving = 0; halving < 100; ++halving) {
    const double middle = (low + high) / 2;
    (clipped_moments(distribution, middle).spread() < spread ? low : high) = middle;
  }
  return low;
}

}  // namespace

Delay::Delay(Time mean, Time jitter, Distribution distribution)
    : mean_(mean),
      jitter_(jitter),
      random_(mean > Time{} && jitter > Time{}),
      distribution_(distribution) {
  if (!random_)
    return;
  const auto average = static_cast<double>(mean.count());
  const double spread = static_cast<double>(jitter.count()) / average;
  if (distribution == Distribution::lognormal) {
    scale_ = std::sqrt(std::log1p(spread * spread));
    shift_ = std::log(average) - scale_ * scale_ / 2;
  } else if (distribution == Distribution::pareto) {
    scale_ = 1 / (1 + std::sqrt(1 + 1 / (spread * spread)));
    shift_ = std::log(average * (1 - scale_));
  } else {
    const double cut = cut_for(distribution, spread);
    scale_ = average / clipped_moments(distribution, cut).mean;
    shift_ = -cut * scale_;
  }
}

double Delay::other_quantile(double share) const {
  if (distribution_ == Distribution::uniform)
    return shift_ + scale_ * share;
  if (distribution_ == Distribution::lognormal)
    return std::exp(shift_ + scale_ * normal_quantile(share));
  const double exponential = shift_ + scale_ * -std::log(1 - share);
  return distribution_ == Distribution::pareto ? std::exp(exponential) : exponential;
}

}  // namespace adlm
