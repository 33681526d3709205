#include "soak/random_problem.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace adlm::test {
namespace {

std::vector<Family>& added_families() {
  static std::vector<Family> added;
  return added;
}

/// A ring, a line or a star, with a few more links.
std::vector<NodePair> draw_links(Dice& dice, NodeId count, bool directed) {
  const bool ring = directed || dice.chance(0.4);
  const bool star = !ring && dice.chance(0.4);
  std::vector<NodePair> links;
  for (NodeId to = 1; to < count; ++to)
    for (NodeId from = 0; from < to; ++from)
      if (from == (star ? 0 : to - 1))
        links.emplace_back(from, to);
      else if ((ring && to - from == count - 1) || dice.chance(0.2))
        links.emplace_back(to, from);
  return links;
}

}  // namespace

bool FinalNetwork::links(NodeId node, const std::vector<NodePair>& pairs) const {
  return std::ranges::any_of(pairs, [&](const NodePair& pair) {
    return (pair.first == node || pair.second == node) && joins(pair.first, pair.second);
  });
}

const std::vector<Family>& families() {
  return added_families();
}

bool add_family(Family family) {
  added_families().push_back(std::move(family));
  std::ranges::sort(added_families(), {}, &Family::kind);
  return true;
}

bool is_centralized(const std::string& algorithm) {
  return algorithm == "penalty" || algorithm == "multipliers";
}

double draw_looseness(Dice& dice, const std::string& algorithm) {
  if (algorithm == "dgd" || algorithm == "adpm")
    return dice.number({1, 1e3, 1e4, 3e4, 3e4, 3e4});
  return dice.chance(algorithm == "auto" ? 0.8 : 0.4) ? 1 : dice.number({30, 1e3, 1e4});
}

std::string draw_penalty_keys(Dice& dice, const std::string& algorithm, double rho) {
  if (algorithm == "auto" || (algorithm != "admm" && dice.chance(0.3)))
    return "";
  std::string keys = fmt::format("rho = {}\n", rho * dice.number({0.2, 1, 1, 1, 3}));
  if (algorithm == "dgd")
    return keys + dice.line({"", "growth = 'none'"});
  if ((algorithm == "admm" || algorithm == "multipliers") && dice.chance(0.1))
    keys += "dual_bound = 1\n";
  if (algorithm == "admm")
    keys += dice.line({"", "", "relaxation = 1.5", "relaxation = 0.7"});
  if (algorithm == "adpm") {
    keys += dice.line({"", "duals = true", "duals = true"});
    keys += dice.line({"", fmt::format("growth = {{ factor = 2, every = 20, max = {} }}", 8 * rho),
                       "growth = { factor = 1.1 }"});
  }
  return keys;
}

std::string draw_averaging_keys(Dice& dice, const std::string& algorithm) {
  if (algorithm != "auto" && algorithm != "admm" && algorithm != "adpm")
    return "";
  if (dice.chance(0.2))
    return fmt::format("averaging = 'gossip'\ngossip_steps = {}\n", dice.between(1, 3));
  if (algorithm == "auto")
    return "";
  return dice.line({"", "", "missing = 'average-arrived'", "missing = 'stale-duals'"});
}

void draw_peers(Dice& dice, const std::string& algorithm, RandomProblem& problem) {
  const NodeId count = dice.between(2, 5);
  const bool directed =
      count > 2 && (algorithm == "auto" || algorithm == "robust-tracking") && dice.chance(0.15);
  for (NodeId node = 1; node <= count; ++node)
    problem.nodes.push_back(std::to_string(node));
  problem.links = draw_links(dice, count, directed);
  problem.takes_forget_after = !directed;
  std::string& edges = problem.files["edges.csv"] = "from,to\n";
  for (const auto& [from, to] : problem.links)
    edges += fmt::format("{},{}\n", from + 1, to + 1);
  problem.keys += directed ? "graph = 'edges.csv'\ndirected = true\n" : "graph = 'edges.csv'\n";
  if (algorithm == "admm")
    problem.method_keys = dice.line({"", "", "relaxation = 1.6", "rho = 0.3"});
  else if (algorithm != "auto")
    problem.method_keys = dice.line({"", "", "", "", "step = 0.1", "step = 1", "batch = 2"});
}

std::vector<std::string> peer_algorithms() {
  return {"admm", "dgd", "extra", "gradient-tracking", "nids", "robust-tracking"};
}

std::vector<Promise> promises_of_a_fit(const Answer& answer, double objective, double lowest,
                                       double at_zero, double tolerance) {
  const double unit = std::max({lowest, 1e-6 * std::sqrt(lowest * at_zero), 1e-15 * at_zero});
  // Twice, since the tolerance is for where another descent ends, with other rounding errors.
  return {{"the share that a descent gains", (objective - lowest) / unit, 2 * tolerance},
          {"the error of the objective",
           std::abs(objective - answer.at("summary/objective")) / unit, 1e-9}};
}

}  // namespace adlm::test
