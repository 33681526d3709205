#pragma once

#include "adlm/study/plan.hpp"
#include "adlm/study/stress/margin.hpp"
#include "adlm/study/stress/search.hpp"

namespace adlm::stress {

/// The flags of `adlm stress` that decide what it finds, as they were typed.
struct Request {
  std::vector<std::string> margins;
  std::optional<std::string> seeds;
  std::size_t plans = 0;
  std::vector<std::string> within;
  std::string worse = "1%";
  std::string share = "90%";
};

/// A stress test whose flags and scenario have been checked.
struct Study {
  /// Throws an InputError.
  Study(const std::filesystem::path& file, std::vector<std::string> overrides,
        std::optional<std::int64_t> seed, const Request& request, const Catalog& catalog);

  /// Those that a margin's key bears on.
  std::vector<std::string> methods_of(const Range& range) const;

  Plan plan;  ///< of the scenario alone
  Scenario scenario;
  Value written;  ///< `plan.scenario`
  std::vector<Range> margins;
  MarginRules rules;
  std::size_t plans;
  std::vector<Range> within;
  double worse;
};

struct Discoveries {
  std::vector<std::vector<Margin>> margins;  ///< for each key
  SearchResult search;
  bool finished = false;

  /// A sentence for each key, and for each method that was searched.
  std::vector<std::string> summary() const;
  /// The methods that have `expect = "converged"`, and fail.
  std::vector<std::string> unexpected(const Scenario& scenario) const;
};

/// If it is interrupted, it returns what its finished stages found.
Discoveries carry_out(const Study& study, Trials& trials, const SearchLog& log);

}  // namespace adlm::stress
