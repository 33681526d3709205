#include "adlm/cli/engine_commands.hpp"

namespace adlm {

void add_engine_commands(CLI::App& /*app*/, CLI::App& run, EngineOptions& options,
                         Action& /*chosen*/) {
  run.add_option("--threads", options.threads, "Scheduler threads; results do not depend on it")
      ->type_name("N")
      ->check(CLI::Range(1, 1024));
}

}  // namespace adlm
