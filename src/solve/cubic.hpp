#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

namespace adlm {

/// The smallest and the largest real root, which are equal when there is only one.
struct OuterRoots {
  double smallest;
  double largest;
};

/// Solves t³ + pt + q = 0.
inline OuterRoots depressed_cubic_roots(double p, double q) {
  const double discriminant = q * q / 4 + p * p * p / 27;
  if (discriminant >= 0) {
    // Cardano's u + v, written as (u³ + v³) / (u² − uv + v²) so that nothing cancels.
    const double u = std::cbrt(std::abs(q) / 2 + std::sqrt(discriminant));
    if (u == 0)
      return {0, 0};
    const double v = -p / (3 * u);
    const double root = -q / (u * u + p / 3 + v * v);
    return {root, root};
  }
  const double radius = 2 * std::sqrt(-p / 3);
  const double angle = std::acos(std::clamp(3 * q / (p * radius), -1.0, 1.0)) / 3;
  return {radius * std::cos(angle + 2 * std::numbers::pi / 3), radius * std::cos(angle)};
}

}  // namespace adlm
