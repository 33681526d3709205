#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace adlm {

/// One entry of a sparse vector.
struct Term {
  std::uint32_t index = 0;
  double value = 0;

  bool operator==(const Term&) const = default;
};

/// Numbers that one node shows to the observer. In the peer shape, its copy of all the variables.
struct NodeCopy {
  std::uint32_t node = 0;
  std::vector<double> values;
};

/// Figures of a method's own choosing, which reach its coordinator summed or maximized.
using Signals = std::array<double, 4>;

/// One node's share of a round's metrics.
struct Observation {
  double objective = 0;     ///< summed over the nodes
  double consensus = 0;     ///< this and the next two: the largest over the nodes
  double stationarity = 0;  ///< what the node can tell by itself
  double dual_change = 0;
  Signals sums{};
  Signals maxima{};
  /// For what no single node can tell: summed by index, then given to `Problem::complete`.
  std::vector<Term> partials;
  /// Further columns of convergence.csv, by name: summed over the nodes, or set by
  /// `Problem::complete`. The method or the problem must declare each.
  std::map<std::string, double> extras{};
  /// Gathered from the nodes that are up, and given to `Problem::complete` in the order of the
  /// nodes.
  std::vector<NodeCopy> copies{};
  /// Where `stationarity` is a share of the objective: how far the copies differ, as such a share.
  /// The problem sets it, and it must meet the same tolerance.
  std::optional<double> disagreement{};
};

/// A maximum in which NaN counts as infinite, so that a blow-up cannot hide.
inline double worst(double a, double b) {
  return a >= b ? a : b > a ? b : std::numeric_limits<double>::infinity();
}

}  // namespace adlm
