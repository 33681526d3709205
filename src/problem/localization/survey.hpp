#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "adlm/core/graph.hpp"

namespace adlm {

/// In two dimensions the third coordinate is 0.
using Point = std::array<double, 3>;

struct Site {
  bool anchor = false;
  std::optional<Point> position;  ///< known to an anchor; a sensor's is optional ground truth
};

/// What was measured between two nodes, in both of the forms that the costs use.
struct Range {
  NodeId from = 0;
  NodeId to = 0;
  double range = 0;    ///< never negative
  double squared = 0;  ///< negative where noise was added to the square
  double weight = 1;   ///< 1 / sigma²
};

/// The data of a localization problem, read from tables or generated.
struct Survey {
  int dimension = 2;
  std::vector<std::string> names;  ///< by NodeId
  std::vector<Site> sites;         ///< by NodeId
  std::vector<Range> ranges;       ///< each pair once, and no pair of anchors
};

}  // namespace adlm
