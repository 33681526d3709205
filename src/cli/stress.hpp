#pragma once

#include "adlm/cli/commands.hpp"
#include "adlm/study/stress/study.hpp"

namespace adlm {

struct StressOptions {
  ScenarioOptions scenario;
  stress::Request request;
  std::optional<std::filesystem::path> out;
  std::size_t jobs = 0;  ///< 0 for one on each core
  bool force = false;
  bool quiet = false;
  EngineKind engine = EngineKind::direct;
};

ExitCode stress_command(const StressOptions& options, const Host& host);

}  // namespace adlm
