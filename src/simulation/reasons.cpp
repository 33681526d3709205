#include "adlm/simulation/reasons.hpp"

#include <fmt/format.h>

#include "adlm/core/text.hpp"

namespace adlm {
namespace {

std::string compared(std::string_view name, double value, double tolerance) {
  if (tolerance == 0)
    return fmt::format("{} {:.1e} (not tested)", name, value);
  return fmt::format("{} {:.2e} {} {:.3g}", name, value, value <= tolerance ? "<=" : ">",
                     tolerance);
}

/// A network that cannot deliver is a likelier cause than any setting of the method.
std::optional<std::string> network_obstacle(const World& world, Time time) {
  const Problem& problem = world.method.problem();
  const Network& network = world.network;
  if (network.schedule().forget_after == never) {
    const auto remedy = [&](std::string_view whom) {
      return world.traits.why_not_forget.empty()
                 ? fmt::format("; set schedule.forget_after to go on without{}.", whom)
                 : ".";
    };
    const auto dead = dead_links(network, problem.graph(), time);
    if (!dead.empty())
      return fmt::format("No packet can cross {}{}", listed(link_names(dead, problem), 3),
                         remedy(""));
    for (NodeId node = 0; node < problem.graph().size(); ++node)
      if (network.faults().is_down(node, time))
        return fmt::format("Node {} is down{}", problem.names()[node], remedy(" it"));
  }
  return std::nullopt;
}

/// Whether some node has missed a packet, or read it late or rounded.
bool had_faults(const Network& network, const RoundRecord& record) {
  const Mode mode = network.schedule().mode;
  return mode == Mode::async || !network.settings().events.empty() ||
         network.model(0, record.time).quantize < LinkModel::exact ||
         (mode == Mode::deadline && record.traffic.dropped + record.traffic.late > 0);
}

/// It may end on a wrong point, however well it seems to be doing.
bool is_led_astray(const World& world, const RoundRecord& record) {
  return !world.traits.advice_after_faults.empty() && had_faults(world.network, record);
}

/// A spread that is a thousandth of the gap still to go explains none of it.
bool agrees_elsewhere(const RoundRecord& record, const Tolerances& tolerances) {
  const bool agrees =
      record.disagreement
          ? *record.disagreement <= std::max(tolerances.stationarity, 1e-3 * record.stationarity)
          : record.consensus <= tolerances.consensus;
  return is_testing(tolerances) && agrees && record.stationarity > tolerances.stationarity;
}

}  // namespace

double residual_of(const RoundRecord& record, const Tolerances& tolerances) {
  const double stationarity = std::max(record.stationarity, record.disagreement.value_or(0));
  if (!is_testing(tolerances))
    return record.disagreement ? stationarity : std::max(record.consensus, stationarity);
  return std::max(record.consensus / tolerances.consensus, stationarity / tolerances.stationarity);
}

std::string evidence(const RoundRecord& record, const Tolerances& tolerances) {
  std::vector<std::string> agreement;
  if (std::isfinite(tolerances.consensus) || !record.disagreement)
    agreement.push_back(compared("consensus", record.consensus, tolerances.consensus));
  if (record.disagreement)
    agreement.push_back(compared("disagreement", *record.disagreement, tolerances.stationarity));
  return listed(agreement) + " and " +
         compared("stationarity", record.stationarity, tolerances.stationarity);
}

std::string advice_for(const World& world, const RoundRecord& record) {
  return is_led_astray(world, record) ? world.traits.advice_after_faults : world.method.advice();
}

std::string explain(const Trend::Reading& trend, const RoundRecord& record,
                    const Tolerances& tolerances, const World& world) {
  const std::string facts = evidence(record, tolerances);
  const auto obstacle = network_obstacle(world, record.time);
  const std::string remedy =
      world.network.model(0, record.time).quantize < LinkModel::exact
          ? "Quantized packets limit the accuracy; try more bits or wider tolerances."
          : advice_for(world, record);
  const std::string advice = is_testing(tolerances) ? " " + obstacle.value_or(remedy) : "";
  const bool astray = is_led_astray(world, record);
  if (astray && agrees_elsewhere(record, tolerances))
    return fmt::format("{}; the copies agree on a point that is not stationary.{}", facts, advice);
  switch (trend.kind) {
    case Trend::Kind::too_short:
      return facts + "; too few rounds to tell whether it was still improving";
    case Trend::Kind::improving:
      return facts + "; still improving" + (obstacle || astray ? "." + advice : "");
    case Trend::Kind::recovering:
      return fmt::format("{}; improving, but far worse than at its start.{}", facts, advice);
    case Trend::Kind::at_rest:
      return fmt::format("{}; stuck at the level of rounding since round {}", facts, trend.since);
    case Trend::Kind::cycling:
      return fmt::format("{}; cycling since round {}.{}", facts, trend.since, advice);
    case Trend::Kind::growing:
      return fmt::format("{}; not improving but growing.{}", facts, advice);
    case Trend::Kind::stuck:
      break;
  }
  return fmt::format("{}; stuck since round {}.{}", facts, trend.since, advice);
}

std::string explain(const NodeFailure& trouble, std::int64_t round, const World& world) {
  const Problem& problem = world.method.problem();
  const std::string& name = problem.names()[trouble.node];
  if (!trouble.unreachable)
    return fmt::format("node {} failed in round {}: {}", name, round, trouble.failure);
  const std::string cause = *trouble.unreachable == trouble.node
                                ? fmt::format("node {}, which is down for good", name)
                                : fmt::format("a packet from {} to {} that cannot get through",
                                              name, problem.names()[*trouble.unreachable]);
  return fmt::format(
      "round {} waits for {}. {} another mode.", round, cause,
      world.traits.why_not_forget.empty() ? "Set schedule.forget_after, or use" : "Use");
}

std::optional<std::string> why_hopeless(const Problem& problem, const Network& network) {
  const Graph& graph = problem.graph();
  const Time time = network.faults().last_change();
  bool any_judged = false;
  for (NodeId node = 0; node < graph.size(); ++node) {
    if (!problem.watch(node).judged)
      continue;
    any_judged = true;
    const auto neighbours = graph.neighbours(node);
    const auto reachable = [&](NodeId peer) { return network.can_carry(node, peer, time); };
    if (neighbours.empty() ? !network.faults().is_down(node, time)
                           : std::ranges::any_of(neighbours, reachable))
      return std::nullopt;
  }
  return any_judged ? "no link can carry a packet, so the copies cannot come to agree"
                    : problem.why_none_is_judged();
}

std::vector<std::string> link_names(std::span<const NodePair> links, const Problem& problem) {
  std::vector<std::string> names;
  for (const auto& [from, to] : links)
    names.push_back(fmt::format("{} -> {}", problem.names()[from], problem.names()[to]));
  return names;
}

}  // namespace adlm
