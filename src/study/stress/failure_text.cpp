#include "adlm/study/stress/failure_text.hpp"

#include <sstream>

#include <fmt/format.h>

#include "adlm/core/text.hpp"
#include "adlm/output/display.hpp"

namespace adlm::stress {
namespace {

void add_new_text(std::vector<std::string>& texts, std::string text) {
  if (std::ranges::count(texts, text) == 0)
    texts.push_back(std::move(text));
}

/// What is special about the one node or link that a fault strikes, as a sentence.
std::string role_text(const Fault& fault, const Problem& problem, const Targets& targets) {
  const std::vector<std::string> nodes = nodes_of(fault);
  const auto names = problem.names();
  const auto id = [&](std::size_t i) {
    return static_cast<NodeId>(std::ranges::find(names, nodes[i]) - names.begin());
  };
  if (fault.find("cut") != nullptr && nodes.size() == 2 && targets.is_bridge(id(0), id(1)))
    return fmt::format(" The link {} -> {} is a bridge.", nodes[0], nodes[1]);
  if (nodes.size() == 1 && !targets.role_of(id(0)).empty())
    return fmt::format(" Node {} {}.", nodes[0], targets.role_of(id(0)));
  return "";
}

std::string as_comment(const std::string& paragraph) {
  std::istringstream lines(hanging("", 2, printable(paragraph)));
  std::string comment;
  for (std::string line; std::getline(lines, line);)
    comment += fmt::format("# {}\n", trimmed(line));
  return comment;
}

}  // namespace

std::string count_of(std::size_t count, std::string_view noun) {
  return counted(static_cast<std::int64_t>(count), noun);
}

std::string cause_of(const FaultPlan& faults) {
  std::vector<std::string> names;
  for (const Fault& fault : faults)
    add_new_text(names, fault.name());
  // Events come in any order.
  std::ranges::sort(names, std::greater{});
  return joined_by_and(names);
}

std::string ending_text(const Ending& ending) {
  if (ending.status == Status::converged)
    return fmt::format("converges to an objective of {:.6g}, against {:.6g} with no faults",
                       ending.objective.value_or(0), ending.baseline_objective.value_or(0));
  if (ending.status == Status::diverged)
    return fmt::format("diverges in round {}", ending.rounds + 1);
  if (ending.status == Status::stalled)
    return "stalls after " + counted(ending.rounds, "round");
  if (ending.status == Status::failed)
    return "stops with an error";
  return "does not converge in " + (ending.status == Status::max_time
                                        ? brief_time(ending.time_s)
                                        : counted(ending.rounds, "round"));
}

std::string failure_sentence(const Failure& failure, const Problem& problem,
                             const Targets& targets) {
  std::vector<std::string> faults;
  std::vector<std::string> roles;
  for (const Fault& fault : failure.faults) {
    faults.push_back(fault.describe());
    add_new_text(roles, role_text(fault, problem, targets));
  }
  std::string sentence = fmt::format("With {}, {} {}.", joined_by_and(faults), failure.method,
                                     ending_text(failure.ending));
  if (failure.slowed_to)
    sentence +=
        fmt::format(" It is only slowed, and needs {}.", counted(*failure.slowed_to, "round"));
  for (const std::string& role : roles)
    sentence += role;
  return sentence;
}

std::string search_sentence(const MethodSearch& search, std::span<const Failure> failures) {
  if (failures.empty())
    return fmt::format("{} fails in none of {}.", search.method, count_of(search.plans, "plan"));
  return fmt::format(
      "{} fails in {} of {}, {} {}.", search.method, search.failed, count_of(search.plans, "plan"),
      failures.size() == 1 ? "from" : fmt::format("in {} ways; most often from", failures.size()),
      failures[0].cause);
}

std::string failure_scenario(const Failure& failure, const Scenario& scenario, Value written) {
  apply_overrides(written, failure.changes);
  written.set("seed", static_cast<std::int64_t>(scenario.network.seed()));
  for (const char* key : {"network", "event"})
    if (const std::string text = to_inline_toml(*written.find(key)); text == "{ }" || text == "[]")
      written.erase(key);

  const auto entry = std::ranges::find(scenario.methods, failure.method, &MethodEntry::name);
  Value method;
  if (const Value* methods = written.find("method")) {
    const auto* list = std::get_if<Value::List>(&methods->data);
    method.data =
        list != nullptr ? list->items.at(entry - scenario.methods.begin()).data : methods->data;
  }
  method.set("name", failure.method);
  // Any other status was expected of the scenario's own faults.
  if (entry->expect != Status::converged)
    method.erase("expect");
  written.set("method", Value::List{{method}});

  std::string text = as_comment(failure.sentence);
  if (failure.ending.status != Status::converged)
    text += as_comment("The verdict: " + failure.ending.reason);
  else
    text += as_comment("Its status is converged, so look at its objective.");
  text += as_comment(fmt::format("`adlm stress` shrank {} to this cause. `adlm run` repeats it.",
                                 count_of(failure.plans.size(), "failing plan")));
  return text + to_toml(written);
}

}  // namespace adlm::stress
