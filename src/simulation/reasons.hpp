#pragma once

#include "adlm/simulation/outcome.hpp"
#include "adlm/simulation/simulated_node.hpp"
#include "adlm/simulation/trend.hpp"

// The evidence for each verdict, and its wording.
namespace adlm {

inline bool is_testing(const Tolerances& tolerances) {
  return tolerances.consensus > 0 && tolerances.stationarity > 0;
}

/// The largest of the tested metrics, each as a multiple of its tolerance.
double residual_of(const RoundRecord& record, const Tolerances& tolerances);

/// "consensus 2.6e-01 > 1e-06 and stationarity 3.0e-06 <= 1e-05"
std::string evidence(const RoundRecord& record, const Tolerances& tolerances);

/// What to try, as a sentence.
std::string advice_for(const World& world, const RoundRecord& record);

/// Why a run that used up its budget had not converged.
std::string explain(const Trend::Reading& trend, const RoundRecord& record,
                    const Tolerances& tolerances, const World& world);

std::string explain(const NodeFailure& trouble, std::int64_t round, const World& world);

/// Why no progress is possible once all events are past, if none is.
std::optional<std::string> why_hopeless(const Problem& problem, const Network& network);

/// "a -> b", for each link.
std::vector<std::string> link_names(std::span<const NodePair> links, const Problem& problem);

}  // namespace adlm
