#pragma once

#include "adlm/kinds/localization/trust/assessment.hpp"
#include "adlm/kinds/localization/trust/framework.hpp"

namespace adlm::trust {

/// What the residuals tell of the ranges.
struct Residuals {
  std::vector<Outlier> outliers;
  /// The estimate, or where there are outliers, the nearest one that does without them.
  Places places;
  /// The standard deviation of each reading if it is good: its `sigma`, or else an estimate.
  PerBar deviations;
  /// False where no range is to spare and none has a `sigma`. The deviations are then 0.
  bool deviations_known = false;
  std::optional<double> noise;  ///< as in Assessment
  std::optional<double> noise_over_sigma;
  double freedom = 0;  ///< the ranges to spare
};

/// With no inverse: each of the fitted `blocks` takes its degrees of freedom from its bars in equal
/// parts.
PerBar guess_redundancies(const Framework& framework, std::span<const Block> blocks);

/// `stiffness` weighs the bars in the fit, and `redundancies` are those of that fit. With `refit`,
/// outliers are also found where they have dragged their ends along, and hide among the residuals.
Residuals examine_residuals(const Framework& framework, const Places& estimate,
                            const PerBar& stiffness, const PerBar& redundancies, bool refit);

/// The score test for an offset that all ranges share. `offset_shares` are those of the Spread.
std::optional<Estimate> find_common_offset(const Framework& framework, const Residuals& residuals,
                                           const PerBar& stiffness, const PerBar& offset_shares);

}  // namespace adlm::trust
