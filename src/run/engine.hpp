#pragma once

#include "adlm/run/coordinator.hpp"

namespace adlm {

/// Makes a Station for each node and carries their messages. Every engine gives the same results.
class Engine {
 public:
  virtual ~Engine() = default;

  /// Returns when the coordinator has finished and has every answer, or has been abandoned.
  virtual void run(const World& world, Coordinator& coordinator) = 0;
};

/// Runs one method to its end.
inline Outcome run_method(Engine& engine, const World& world, const StopRule& stop, RunLog& log) {
  Coordinator coordinator(world, stop, log);
  engine.run(world, coordinator);
  return coordinator.outcome();
}

}  // namespace adlm
