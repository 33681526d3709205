#pragma once

#include "adlm/kinds/localization/auto/stage_settings.hpp"
#include "adlm/kinds/localization/localization.hpp"

namespace adlm::automatic {

Start start_of(const Localization& problem);

/// One for each connected part.
using Motions = std::vector<RigidMotion>;

/// What the coordinator knows before a run: counts, scales and the anchors' places, but no range.
struct Deployment {
  explicit Deployment(const Localization& problem);

  MeasurementModel model;
  SumIndex sums;
  Start start;
  double nodes;
  double links;  ///< counted at both ends
  double anchors = 0;
  std::uint32_t parts = 1;
  double median_range;
  double exact_cost;         ///< an objective below this is as good as 0
  bool relative;             ///< there are no anchors
  bool cooperative = false;  ///< some sensors have ranges to each other
  Axes floats;               ///< the problem's, but for those that most sensors know
  /// The reflections that move the anchors little.
  std::vector<Motions> mirrors;
  /// The same, for one end of the network. They undo a twist in a corridor.
  std::vector<Motions> partial_mirrors;
};

/// The motion along those axes which brings points x nearest to their places a, given
/// Σ [a; 1] [x; 1]ᵀ. It may reflect. This is the orthogonal Procrustes problem.
RigidMotion best_alignment(const Eigen::Matrix4d& moments, Axes floats);

/// The stretch that gives the links that length in the mean, and alike in all directions.
RigidMotion whitening(const Eigen::Matrix4d& moments, Axes floats, double length);

Lifted moved(const Lifted& point, std::span<const double> motion);

}  // namespace adlm::automatic
