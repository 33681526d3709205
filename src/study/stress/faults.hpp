#pragma once

#include "adlm/input/value.hpp"
#include "adlm/study/stress/range.hpp"
#include "adlm/study/stress/trials.hpp"

namespace adlm::stress {

/// One fault, as the keys that a scenario has for it.
struct Fault {
  /// Its main key, such as "network.delay", or "event". A plan has one of each, and any events.
  std::string slot;
  Value keys;

  const Value* find(std::string_view key) const;
  /// What it is, whatever its size and place: "loss", "a crash with state lost".
  std::string name() const;
  /// With its size, place and time.
  std::string describe() const;
};

using FaultPlan = std::vector<Fault>;

/// The slots, in the order of a plan.
inline constexpr std::array<std::string_view, 10> fault_slots{
    "network.loss",     "network.delay", "network.duplicate", "network.rate",
    "network.quantize", "network.links", "schedule.drift",    "schedule.stragglers",
    "schedule.compute", "event"};

/// A scenario's faults, and the rest of its [schedule].
struct SplitScenario {
  explicit SplitScenario(Value scenario);

  /// What gives the scenario these faults in place of its own.
  Changes with(const FaultPlan& plan) const;

  FaultPlan faults;
  Value schedule;
};

/// Whether a run with no faults leaves this key out.
bool is_fault_key(std::string_view key);

/// Nothing for a word, a list or a table.
std::optional<Amount> amount_of(const Value& value);

/// The nodes that a crash, a partition, a cut or the stragglers name.
std::vector<std::string> nodes_of(const Fault& fault);

/// "a", "a and b", "a, b and c".
std::string joined_by_and(std::span<const std::string> items);

}  // namespace adlm::stress
