#pragma once

#include "adlm/kinds/localization/trust/residuals.hpp"

/// The search for other minima of the cost. A *trial* puts some sensors elsewhere and descends.
namespace adlm::trust {

/// The rise in χ² up to which another position fits as well. At most 1 in 140 of the sensors with
/// two positions are then in the wrong one and not flagged, however the two lie.
constexpr double max_chi_square_rise = 6;
/// Positions nearer than this many standard deviations are the same.
constexpr double min_separation = 3;
/// In typical ranges or readings: a size that is only rounding, or what the tolerances leave.
constexpr double negligible = 1e-5;

struct OtherMinima {
  /// The sensors that have a second position which fits about as well, or better.
  std::vector<NodeId> mirrored;
  std::optional<BetterFit> better;
  bool is_cut_short = false;  ///< the limit on work left the less likely trials undone
};

/// `residuals` and `redundancies` are those of `estimate`. Each connected part of `suspects` gets a
/// trial besides the usual ones.
OtherMinima find_other_minima(const Framework& framework, const Places& estimate,
                              const Residuals& residuals, const PerBar& redundancies,
                              std::span<const NodeId> suspects, const AssessmentLimits& limits);

}  // namespace adlm::trust
