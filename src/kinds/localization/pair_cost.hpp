#pragma once

#include <cmath>

#include "adlm/kinds/localization/measurement.hpp"
#include "adlm/solve/cubic.hpp"

namespace adlm {

enum class CostKind { range, squared_range, huber, cauchy };

/// What one node knows of one measured pair.
struct Measurement {
  double value;  ///< the range or the power; for the squared cost, the range's square
  double weight;
};

/// A function of a distance, with its first derivative `slope` and its second, `bend`.
struct Radial {
  double value;
  double slope;
  double bend;
};

// Each cost gives φ(r) as `at`. Its `settle` is the proximal operator: the r ≥ 0 that minimizes
// φ(r) + ρ/2 (r − s)², for a copy whose target is at distance s.

/// w (d − r)²
struct RangeCost {
  static Radial at(Measurement m, double r) {
    const double error = r - m.value;
    return {m.weight * error * error, 2 * m.weight * error, 2 * m.weight};
  }

  static double settle(Measurement m, double s, double rho) {
    return (2 * m.weight * m.value + rho * s) / (2 * m.weight + rho);
  }
};

/// w (d² − r²)², the paper's
struct SquaredRangeCost {
  static Radial at(Measurement m, double r) {
    const double error = r * r - m.value;
    return {m.weight * error * error, 4 * m.weight * error * r, 4 * m.weight * (error + 2 * r * r)};
  }

  static double settle(Measurement m, double s, double rho) {
    const double penalty = rho / (4 * m.weight);
    return depressed_cubic_roots(penalty - m.value, -penalty * s).largest;
  }
};

/// w e² up to |e| = δ, and w (2δ|e| − δ²) beyond
struct HuberCost {
  double delta;

  Radial at(Measurement m, double r) const {
    const double error = r - m.value;
    if (std::abs(error) <= delta)
      return RangeCost::at(m, r);
    return {m.weight * delta * (2 * std::abs(error) - delta),
            std::copysign(2 * m.weight * delta, error), 0};
  }

  double settle(Measurement m, double s, double rho) const {
    const double r = RangeCost::settle(m, s, rho);
    if (std::abs(r - m.value) <= delta)
      return r;
    return s - std::copysign(2 * m.weight * delta / rho, s - m.value);
  }
};

/// w δ² ln(1 + e²/δ²)
struct CauchyCost {
  double delta;

  Radial at(Measurement m, double r) const {
    const double error = r - m.value;
    const double excess = error * error / (delta * delta);
    const double softened = 2 * m.weight / (1 + excess);
    return {m.weight * delta * delta * std::log1p(excess), softened * error,
            softened * (1 - excess) / (1 + excess)};
  }

  /// In units of δ the error e solves (e − g)(1 + e²) + ke = 0. There may be two minima: one that
  /// trusts the range, and one that gives it up.
  double settle(Measurement m, double s, double rho) const {
    const double g = (s - m.value) / delta;
    const double k = 2 * m.weight / rho;
    const auto [low, high] =
        depressed_cubic_roots(1 + k - g * g / 3, g * (k - 2 - 2 * g * g / 9) / 3);
    const auto total = [&](double t) {
      const double e = t + g / 3;
      return k * std::log1p(e * e) + (e - g) * (e - g);
    };
    const double best = low == high || total(low) < total(high) ? low : high;
    return std::max(0.0, m.value + delta * (best + g / 3));
  }
};

struct CostChoice {
  CostKind kind = CostKind::range;
  double outlier_scale = 1;

  /// Calls `use` with the chosen cost, so that loops over pairs are compiled for each.
  template <class Use>
  auto visit(Use&& use) const {
    switch (kind) {
      case CostKind::squared_range:
        return use(SquaredRangeCost{});
      case CostKind::huber:
        return use(HuberCost{outlier_scale});
      case CostKind::cauchy:
        return use(CauchyCost{outlier_scale});
      case CostKind::range:
        break;
    }
    return use(RangeCost{});
  }
};

}  // namespace adlm
