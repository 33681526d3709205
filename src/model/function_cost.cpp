#include "adlm/model/function_cost.hpp"

#include <algorithm>
#include <cmath>

#include "adlm/core/error.hpp"
#include "adlm/model/gradient_check.hpp"
#include "adlm/solve/dense/dense.hpp"

namespace adlm {

double FunctionCost::evaluate(std::span<const double> x, LiveLinks /*live*/,
                              std::span<double> gradient) const {
  const std::size_t size = copies_.size();
  thread_local std::vector<double> space;
  space.assign(2 * size, 0);
  for (std::size_t i = 0; i < size; ++i)
    space[copies_[i].argument] = x[i];
  const double value = (*function_)(std::span(space).first(size), std::span(space).last(size));
  for (std::size_t i = 0; i < size; ++i)
    gradient[i] = space[size + copies_[i].argument];
  return value;
}

void FunctionCost::minimize(std::span<const double> target, std::span<const double> rho,
                            LiveLinks live, std::span<double> x) {
  const std::size_t size = x.size();
  const auto expand = [&](std::span<const double> at, std::span<double> gradient,
                          std::span<double> hessian) {
    double value = evaluate(at, live, gradient);
    dense::Vector beside(at.begin(), at.end());
    // Newton's method reads only the lower triangle, so the differences need not be symmetric.
    for (std::size_t i = 0; i < size; ++i) {
      const auto column = hessian.subspan(i * size, size);
      beside[i] += 1e-7 * std::max(1.0, std::abs(at[i]));
      evaluate(beside, live, column);
      for (std::size_t j = 0; j < size; ++j)
        column[j] = (column[j] - gradient[j]) / (beside[i] - at[i]);
      beside[i] = at[i];
    }
    for (std::size_t i = 0; i < size; ++i) {
      value += rho[i] * (at[i] - target[i]) * (at[i] - target[i]) / 2;
      gradient[i] += rho[i] * (at[i] - target[i]);
      hessian[i * size + i] += rho[i];
    }
    return value;
  };
  dense::Vector point(x.begin(), x.end());
  if (!dense::newton(expand, point, 1, 1)) {
    dense::Vector gradient(size);
    dense::Vector hessian(size * size);
    const double value = expand(point, gradient, hessian);
    throw SolveError(std::isfinite(value + dense::largest(gradient) + dense::largest(hessian))
                         ? "its cost with the penalty has no minimum nearby; try a larger rho"
                         : "its cost or its gradient is not finite");
  }
  std::ranges::copy(point, x.begin());
}

void FunctionCost::observe(std::span<const double> z, LiveLinks live, Observation& seen) const {
  std::vector<double> gradient(z.size());
  seen.objective = evaluate(z, live, gradient);
  for (std::size_t i = 0; i < copies_.size(); ++i)
    // A copy whose owner is forgotten is a variable of this node alone.
    if (const auto link = copies_[i].link; link && live[*link] == 0)
      seen.stationarity = worst(seen.stationarity, std::abs(gradient[i]));
    else
      seen.partials.push_back({copies_[i].value, gradient[i]});
}

std::string gradient_fault(const CostFunction& function, std::vector<double> x) {
  // At a start such as 0, many wrong gradients vanish along with the right one.
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] += 0.01 * std::sin(1.0 + static_cast<double>(i)) *
            (x[i] == 0 ? 1 : std::min(1.0, std::abs(x[i])));
  return gradient_fault_at(function, std::move(x), "near the start");
}

}  // namespace adlm
