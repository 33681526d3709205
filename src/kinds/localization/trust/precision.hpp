#pragma once

#include "adlm/kinds/localization/trust/information.hpp"
#include "adlm/kinds/localization/trust/residuals.hpp"

namespace adlm::trust {

/// How much each bar counts in the fit, to first order and before a robust cost discounts it.
PerBar stiffness_of(const Framework& framework, const Places& estimate, const CostChoice& cost);

/// The root mean square error to be expected of each unknown under this cost, by Block.
/// `spread` is the inverse at `estimate` and `stiffness_of`.
std::vector<double> standard_errors(const Framework& framework, Information& information,
                                    const Places& estimate, const CostChoice& cost,
                                    const Spread& spread, const Residuals& residuals);

/// The Cramér–Rao bound at the true positions. `residuals` is null if the estimate is of no use.
std::optional<Scorecard> score_against_truth(const Framework& framework, Information& information,
                                             const Places& estimate, const Residuals* residuals,
                                             std::span<const NodeId> placed);

}  // namespace adlm::trust
