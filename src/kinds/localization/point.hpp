#pragma once

#include <array>
#include <limits>

namespace adlm {

/// In two dimensions the third coordinate is 0.
using Point = std::array<double, 3>;

inline double squared_length(const Point& a, const Point& b) {
  const Point gap{a[0] - b[0], a[1] - b[1], a[2] - b[2]};
  return gap[0] * gap[0] + gap[1] * gap[1] + gap[2] * gap[2];
}

/// Limits on each axis. One that is known has `low` = `high`.
struct Box {
  static constexpr double far = std::numeric_limits<double>::infinity();

  Point low{-far, -far, -far};
  Point high{far, far, far};

  bool fixes(int axis) const { return low.at(axis) == high.at(axis); }
  bool operator==(const Box&) const = default;
};

}  // namespace adlm
