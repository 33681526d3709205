#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "adlm/core/graph.hpp"
#include "adlm/kinds/localization/earth.hpp"
#include "adlm/kinds/localization/measurement.hpp"

namespace adlm {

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

  void set_range(double value) {
    range = value;
    squared = value * value;
  }
  void set_squared(double value) {
    range = std::sqrt(std::max(0.0, value));
    squared = value;
  }
};

/// The variance of a generated reading whose exact value is v: `variance` + (`relative` v)².
struct NoiseLaw {
  double variance = 0;
  double relative = 0;
};

/// What the source of the ranges tells of their errors.
struct RangeErrors {
  bool stated = false;          ///< the weights come from a column `sigma`
  bool on_squares = false;      ///< what was measured, with errors of one size, is the square
  std::optional<NoiseLaw> law;  ///< of generated ranges; like a true position, it only scores
};

/// A node that moves. It stands in the survey as one sensor for each time at which it was read.
struct Track {
  std::string id;
  NodeId first = 0;                ///< those sensors follow this one, in the order of their times
  std::vector<std::string> times;  ///< as solution.csv gives them
};

/// The data of a localization problem, read from tables or generated.
struct Survey {
  int dimension = 2;
  std::vector<std::string> names;  ///< by NodeId
  std::vector<Site> sites;         ///< by NodeId
  std::vector<Range> ranges;  ///< each pair once; pairs of anchors only if `model` has unknowns
  std::string unit;           ///< of every length, such as "m"; empty if no table says
  RangeErrors errors;

  MeasurementModel model{};
  /// By range, with a path loss: the readings in dBm, to which the weights then belong. `range` is
  /// the distance that the path loss gives for them, or its start if it is fitted.
  std::vector<double> powers{};
  /// By NodeId, or empty: each sensor's known coordinates and bounds. Geodetic with an `earth`.
  std::vector<Box> boxes{};
  /// Where the tables are geodetic. Positions are then its local ones, in three dimensions.
  std::optional<Earth> earth{};
  bool has_heights = true;      ///< false if such tables have none; the boxes then fix them at 0
  std::vector<Track> tracks{};  ///< in the order of their sensors

  /// What was read for that range, in the unit of its errors.
  double reading(std::size_t range) const {
    return powers.empty() ? ranges[range].range : powers[range];
  }

  /// The track to which the sensor belongs, or null.
  const Track* track_of(NodeId node) const {
    const auto after = std::ranges::upper_bound(tracks, node, {}, &Track::first);
    const Track* track = after == tracks.begin() ? nullptr : &*std::prev(after);
    return track != nullptr && node - track->first < track->times.size() ? track : nullptr;
  }
};

}  // namespace adlm
