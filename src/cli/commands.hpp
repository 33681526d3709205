#pragma once

#include "adlm/cli/host.hpp"
#include "adlm/scenario/scenario.hpp"

namespace adlm {

struct ScenarioOptions {
  std::string file;
  std::vector<std::string> overrides;
  std::optional<std::int64_t> seed;
};

struct RunOptions {
  ScenarioOptions scenario;
  std::optional<std::filesystem::path> out;
  bool force = false;
  bool quiet = false;
  bool trace = false;
  EngineOptions engine;
};

/// Loads the scenario and prints its warnings.
Scenario load_and_warn(const ScenarioOptions& options, const Host& host);

ExitCode check_command(const ScenarioOptions& options, const Host& host);
ExitCode run_command(const RunOptions& options, const Host& host);

}  // namespace adlm
