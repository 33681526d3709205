// The first-order conditions of a minimum, from the values of functions alone.
#pragma once

#include <functional>
#include <vector>

namespace adlm::test {

using Numbers = std::vector<double>;
using Function = std::function<double(const Numbers&)>;

/// Minimize `cost` where each equation is 0 and each inequality is at most 0.
struct Conditions {
  void add_bounds(std::size_t index, double least, double most);

  /// The largest by which a constraint is missed.
  double violation(const Numbers& at) const;

  /// The Lagrangian's gradient and each inequality times its multiplier, as a root mean square,
  /// under the multipliers that make that least. So if any multipliers bring all of those within a
  /// tolerance, this is within it too. Entry i of the gradient counts `weights[i]` times.
  double residual(const Numbers& at, const Numbers& weights = {}) const;

  Function cost;
  std::vector<Function> equations;
  std::vector<Function> inequalities;
};

}  // namespace adlm::test
