#pragma once

#include "adlm/study/stress/search.hpp"

// Failures in words, and as scenarios.
namespace adlm::stress {

std::string count_of(std::size_t count, std::string_view noun);

/// The names of the faults, each once.
std::string cause_of(const FaultPlan& faults);

/// "diverges in round 12"
std::string ending_text(const Ending& ending);

std::string failure_sentence(const Failure& failure, const Problem& problem,
                             const Targets& targets);

std::string search_sentence(const MethodSearch& search, std::span<const Failure> failures);

/// A scenario that repeats the failure. `written` is the one that was searched.
std::string failure_scenario(const Failure& failure, const Scenario& scenario, Value written);

}  // namespace adlm::stress
