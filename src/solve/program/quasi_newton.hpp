#pragma once

#include "adlm/solve/dense/dense.hpp"

namespace adlm {

struct Objective {
  /// Returns the value, and adds the gradient to zeros.
  std::function<double(std::span<const double> x, std::span<double> gradient)> evaluate;
  /// Is told that the search has moved to the point evaluated last.
  std::function<void()> accept;
};

/// Limited-memory BFGS, until no slope is above `tolerance` or a hundredth of the first, whichever
/// is less, or until it gets no further. The last point evaluated is the one that it ends at.
/// `stiffness` bounds the curvature in each variable. Throws an UnboundedError.
///
/// NLopt's own ends where values stop falling, which under a large penalty is long before the
/// slopes vanish. This one goes by the slopes once the values differ only in their rounding.
void minimize_quasi_newton(const Objective& objective, dense::Vector& x,
                           std::span<const double> stiffness, double tolerance);

}  // namespace adlm
