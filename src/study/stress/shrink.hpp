#pragma once

#include "adlm/study/stress/faults.hpp"

namespace adlm::stress {

using StillFails = std::function<bool(const FaultPlan&)>;

/// Removes faults from a plan that fails, and makes them plainer, until no such step leaves it
/// failing. What is left names the cause.
FaultPlan prune(FaultPlan plan, const StillFails& fails);

/// Takes a pruned plan further: fewer nodes, shorter events and lower rates.
FaultPlan minimize(FaultPlan plan, const StillFails& fails);

}  // namespace adlm::stress
