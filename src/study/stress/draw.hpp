#pragma once

#include "adlm/network/schedule.hpp"
#include "adlm/study/stress/faults.hpp"
#include "adlm/study/stress/targets.hpp"

namespace adlm::stress {

/// Reads the `--within`s. Throws an InputError for a key or a value that no plan can have.
std::vector<Range> parse_within(std::span<const std::string> flags);

/// What one method's plans are drawn from.
struct PlanSpace {
  const Problem* problem = nullptr;
  const Targets* targets = nullptr;
  std::span<const Range> within;
  FaultPlan own;  ///< the scenario's faults. A plan has those for which it draws no other.
  std::uint64_t seed = 0;
  Mode mode = Mode::deadline;
  double period_s = 0;
  double budget_s = 0;
  double needed_s = 0;  ///< by the run with no faults

  /// When every event has ended. What is left is enough to start again from nothing.
  double last_event_s() const;
  bool has_room_for_events() const { return last_event_s() >= 2 * period_s; }

  /// A pure function of the number. The plan has at least one drawn fault, if any can be drawn.
  FaultPlan draw(std::size_t number) const;
};

}  // namespace adlm::stress
