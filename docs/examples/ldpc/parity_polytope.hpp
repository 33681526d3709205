// The parity polytope is the convex hull of the words of 0 and 1 that have an even sum.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

namespace ldpc {

/// What to take from every coordinate, so that those which stay positive sum to 1.
inline double shift_onto_simplex(std::vector<double> point) {
  std::ranges::sort(point, std::greater{});
  double shift = -HUGE_VAL;
  double sum = 0;
  double count = 0;
  for (const double value : point) {
    sum += value;
    shift = std::max(shift, (sum - 1) / ++count);
  }
  return shift;
}

/// The nearest point of the parity polytope, exactly, in O(d log d).
///
/// The polytope is the unit cube with its odd corners cut off, and only the cut at the nearest odd
/// corner can matter. Once that corner is mirrored to the origin, its cut is the unit simplex.
inline std::vector<double> project_on_parity_polytope(const std::vector<double>& point) {
  std::vector<bool> corner(point.size());
  std::size_t least_sure = 0;
  for (std::size_t i = 0; i < point.size(); ++i) {
    corner[i] = point[i] > 0.5;
    if (std::abs(point[i] - 0.5) < std::abs(point[least_sure] - 0.5))
      least_sure = i;
  }
  if (!point.empty() && std::count(corner.begin(), corner.end(), true) % 2 == 0)
    corner[least_sure].flip();
  const auto mirror = [&](std::size_t i, double x) { return corner[i] ? 1 - x : x; };

  std::vector<double> result(point.size());
  double from_corner = 0;
  for (std::size_t i = 0; i < point.size(); ++i) {
    result[i] = mirror(i, point[i]);
    from_corner += std::clamp(result[i], 0.0, 1.0);
  }
  const double shift = from_corner < 1 ? shift_onto_simplex(result) : 0;
  for (std::size_t i = 0; i < point.size(); ++i)
    result[i] = mirror(i, std::clamp(result[i] - shift, 0.0, 1.0));
  return result;
}

}  // namespace ldpc
