#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "adlm/kinds/localization/pair_cost.hpp"
#include "adlm/kinds/localization/region.hpp"
#include "adlm/kinds/localization/survey.hpp"
#include "adlm/model/owner_problem.hpp"

namespace adlm {

/// All that one node knows of a localization problem: its own ranges, and where the anchors
/// among itself and its neighbours are.
struct Star {
  struct Spoke {
    NodeId peer = 0;
    Measurement measured{};
    std::optional<Point> anchor;
  };

  NodeId id = 0;
  int dimension = 2;
  CostChoice cost;
  std::uint64_t seed = 0;
  std::optional<Point> anchor;
  std::vector<Spoke> spokes;  ///< by link
  MeasurementModel model{};
  std::optional<Region> region{};  ///< none if the node is free, or an anchor
  /// Which of the calibrations that several nodes have in common is this node's, if one is.
  std::optional<std::uint32_t> shared_calibration{};
};

/// A typical length among the node's ranges, or `otherwise` if they give none.
double typical_range(const Star& star, double otherwise);

/// About how the gradient of one of its pairs, counted at both ends, grows with the distance.
double typical_curvature(const Star& star);

/// Two points that coincide have no direction, so both ends agree on one from the seed.
Eigen::Vector3d seeded_direction(std::uint64_t seed, NodeId from, NodeId to, int dimension);

/// A node owns its position, if it is a sensor, and then the unknowns of its calibration. It holds
/// a copy of all that its neighbours own.
Layout star_layout(const Star& star);

std::unique_ptr<LocalCost> make_star_cost(const Star& star);

}  // namespace adlm
