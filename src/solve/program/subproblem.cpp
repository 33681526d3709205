#include "adlm/solve/program/subproblem.hpp"

#include <algorithm>

namespace adlm {

double Subproblem::expand(std::span<const double> x, std::span<double> gradient,
                          std::span<double> hessian) const {
  double value = program.smooth().cost.expand(x, gradient, hessian);
  const double one = 1;
  for (std::size_t i = 0; i < pull.target.size(); ++i) {
    // A row of the identity is a single 1, in column i.
    const auto row = pull.map != nullptr ? pull.map->row(i) : std::span(&one, 1);
    const std::size_t first = pull.map != nullptr ? 0 : i;
    const double gap = dense::dot(row, x.subspan(first)) - pull.target[i];
    value += pull.weights[i] / 2 * gap * gap;
    if (!gradient.empty())
      dense::add(gradient.subspan(first), pull.weights[i] * gap, row);
    for (std::size_t j = 0; !hessian.empty() && j < row.size(); ++j)
      dense::add(hessian.subspan((first + j) * x.size() + first), pull.weights[i] * row[j], row);
  }
  return value;
}

Candidate Subproblem::at(std::span<const double> x) const {
  dense::Vector inside(program.size());
  for (std::size_t i = 0; i < inside.size(); ++i)
    inside[i] = box[i].nearest(x[i]);
  Candidate point{program.lift(inside), dense::Vector(constraints().size())};
  point.value = expand(point.x);
  return point;
}

double Subproblem::violation(std::span<const double> x) const {
  double most = 0;
  dense::Vector gradient(x.size());
  for (const Constraint& constraint : constraints()) {
    std::ranges::fill(gradient, 0);
    const double value = constraint.function.expand(x, gradient);
    if (!std::isfinite(value))
      return Interval::infinity;
    const double excess = constraint.equality ? std::abs(value) : value;
    const double slope = dense::norm(gradient);
    // The floor is for a constraint that is met with no slope, such as u² ≤ 0.
    most = std::max(most, excess / (std::isfinite(slope) ? std::max(slope, 1e-8) : 1));
  }
  return most / scale_of(x);
}

}  // namespace adlm
