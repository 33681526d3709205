#pragma once

#include "adlm/study/stress/draw.hpp"

namespace adlm::stress {

/// The plans that shrink to one cause, and the smallest form of the first of them.
struct Failure {
  std::string method;
  std::string cause;  ///< "loss and a partition"
  std::vector<std::size_t> plans;
  FaultPlan faults;
  Changes changes;
  Ending ending;
  std::string sentence;
  std::optional<std::int64_t> slowed_to;  ///< the rounds that it needs, if more budget is enough
};

/// What the search of one method came to.
struct MethodSearch {
  std::string method;
  std::size_t plans = 0;  ///< that were run
  std::size_t failed = 0;
  bool fails_without_faults = false;
  std::string sentence;
};

struct SearchResult {
  std::vector<MethodSearch> methods;
  std::vector<Failure> failures;  ///< by method, and the most frequent first
};

/// Is told when a stage begins, with its number of runs if that is known, and of what to warn.
struct SearchLog {
  std::function<void(const std::string& label, const std::string& text, std::size_t runs)> stage;
  std::function<void(const std::string&)> warn;
};

/// Tries so many plans on each method, and shrinks those that fail. `written` is the scenario
/// as the folder has it.
SearchResult search_for_failures(Trials& trials, const Scenario& scenario, const Value& written,
                                 std::size_t plans, std::span<const Range> within,
                                 const SearchLog& log);

}  // namespace adlm::stress
