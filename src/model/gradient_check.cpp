#include "adlm/model/gradient_check.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace adlm {
namespace {

/// The slope of `value_at` at 0, if it is surely not `claimed`. The noise in a user's values is
/// not known, so a slope is sure only if steps of three sizes agree on it.
template <class Function>
std::optional<double> other_slope(const Function& value_at, double value, double claimed,
                                  double size) {
  std::vector<double> slopes;
  for (const double share : {1e-6, 1e-5, 1e-4, 1e-3, 1e-2}) {
    const double step = share * size;
    const double forward = (value_at(step) - value) / step;
    const double backward = (value - value_at(-step)) / step;
    const double slope = slopes.emplace_back((forward + backward) / 2);
    const double error = std::abs(claimed - slope);
    // At a kink, any slope between those of its sides is right.
    if (!(error > 1e-3 * std::abs(slope) + std::abs(forward - backward) / 2))
      return std::nullopt;
    if (slopes.size() < 3)
      continue;
    const auto [least, most] = std::ranges::minmax(std::span(slopes).last(3));
    // Values that do not change may only be too coarse, as in single precision.
    const double noise = slope == 0 ? 1e-6 * std::abs(value) + 1e-13 : 1e-13 * std::abs(value);
    if (error > 10 * (most - least) + noise / step)
      return slope;
  }
  return std::nullopt;
}

}  // namespace

std::string gradient_fault_at(const CostFunction& function, std::vector<double> x,
                              std::string_view place) {
  std::vector<double> gradient(x.size());
  std::vector<double> unused(x.size());
  const double value = function(x, gradient);
  for (std::size_t i = 0; i < x.size(); ++i) {
    const auto value_at = [&, centre = x[i]](double step) {
      x[i] = centre + step;
      const double found = function(x, unused);
      x[i] = centre;
      return found;
    };
    if (const auto slope = other_slope(value_at, value, gradient[i], std::max(1.0, std::abs(x[i]))))
      return fmt::format("gradient[{}] is {:g} {}, but the cost's slope is {:g}", i, gradient[i],
                         place, *slope);
  }
  return "";
}

}  // namespace adlm
