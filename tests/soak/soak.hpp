#pragma once

#include <ostream>

#include "soak/random_scenario.hpp"

namespace adlm::test {

struct SoakOptions {
  std::set<std::uint64_t> seeds;
  std::size_t jobs = 1;
  unsigned hang_s = 300;      ///< a run that takes longer has hung
  std::filesystem::path out;  ///< gets a folder for each scenario that offends
  std::span<const Family> among = families();
};

struct SoakCount {
  double converged_share() const;

  std::map<std::string, int> statuses;
  int runs = 0;
  int offences = 0;
  double cpu_s = 0;
};

struct SoakResult {
  /// An empty name stands for all.
  SoakCount count(const std::string& kind = "", const std::string& algorithm = "") const;
  /// A row for each kind and method, and their sums.
  std::string table() const;

  std::map<std::pair<std::string, std::string>, SoakCount> counts;
  std::map<std::uint64_t, std::string> offences;  ///< what went wrong, by seed
};

/// Runs each seed's scenario, in child processes. An *offence* is a false
/// `converged`, a crash, a hang, or an error. Each is told to `log` at once.
SoakResult soak(const SoakOptions& options, std::ostream& log);

}  // namespace adlm::test
