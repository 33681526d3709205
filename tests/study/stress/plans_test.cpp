#include <set>

#include <doctest/doctest.h>

#include "adlm/core/random.hpp"
#include "adlm/study/stress/draw.hpp"
#include "adlm/study/stress/shrink.hpp"
#include "support/catalog.hpp"
#include "support/trial.hpp"

using namespace adlm;
using namespace adlm::test;

namespace {

struct BareGraph final : Problem {
  BareGraph(NodeId nodes, std::span<const NodePair> edges) : links(nodes, edges) {
    for (NodeId node = 0; node < nodes; ++node)
      ids.push_back(std::to_string(node + 1));
  }

  std::string describe() const override { return "a graph"; }
  const Graph& graph() const override { return links; }
  std::span<const std::string> names() const override { return ids; }
  std::uint32_t first_value(NodeId node) const override { return node; }
  std::vector<ResultTable> sheets() const override { return {}; }
  Findings conclude(const Solution& /*solution*/, RowSink& /*rows*/) const override { return {}; }

  Graph links;
  std::vector<std::string> ids;
};

int count_parts(NodeId nodes, std::span<const NodePair> edges) {
  const Graph graph(nodes, edges);
  std::vector<bool> reached(nodes);
  int parts = 0;
  for (NodeId node = 0; node < nodes; ++node)
    if (!reached[node]) {
      ++parts;
      reached[node] = true;
      graph.spread(reached);
    }
  return parts;
}

double amount_at(const stress::Fault& fault, std::string_view key) {
  return stress::amount_of(*fault.find(key)).value_or(stress::Amount{-1}).value;
}

}  // namespace

TEST_CASE("bridges and cut nodes are those whose removal splits the graph") {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    Draws draws(seed, Purpose::graph);
    const NodeId nodes = 1 + draws.below(9);
    std::vector<NodePair> edges;
    for (NodeId a = 0; a < nodes; ++a)
      for (NodeId b = 0; b < a; ++b)
        if (draws.chance(0.3))
          edges.emplace_back(a, b);
    const stress::Targets targets(BareGraph(nodes, edges));
    const auto new_parts_without = [&](const auto& is_gone) {
      std::vector<NodePair> left = edges;
      std::erase_if(left, is_gone);
      return count_parts(nodes, left) - count_parts(nodes, edges);
    };
    for (const NodePair& edge : edges)
      CHECK(targets.is_bridge(edge.first, edge.second) ==
            (new_parts_without([&](NodePair other) { return other == edge; }) > 0));
    // The node itself is left as one more part.
    for (NodeId node = 0; node < nodes; ++node)
      CHECK(
          (std::ranges::count(targets.cut_nodes, node) == 1) ==
          (new_parts_without([&](NodePair e) { return e.first == node || e.second == node; }) > 1));
  }
}

TEST_CASE("plans have every fault, aim at weak points, and leave the method its budget") {
  // Two rings of twenty, and a bridge from node 1 to node 21.
  std::vector<NodePair> edges{{0, 20}};
  for (NodeId node = 0; node < 40; ++node)
    edges.emplace_back(node, node / 20 * 20 + (node + 1) % 20);
  const BareGraph problem(40, edges);
  const stress::Targets targets(problem);
  const stress::PlanSpace space{&problem, &targets, {}, {}, 7, Mode::deadline, 0.1, 100, 70};
  std::map<std::string, int> seen;
  std::map<std::string, int> aimed;
  for (std::size_t number = 1; number <= 500; ++number) {
    const stress::FaultPlan plan = space.draw(number);
    CHECK(!plan.empty());
    for (const stress::Fault& fault : plan) {
      ++seen[fault.name()];
      const std::vector<std::string> nodes = nodes_of(fault);
      aimed[fault.name()] += std::ranges::count(nodes, "1") + std::ranges::count(nodes, "21") > 0;
      if (fault.slot == "event") {
        CHECK(amount_at(fault, "at") < amount_at(fault, "until"));
        CHECK(amount_at(fault, "until") + space.needed_s < space.budget_s);
      }
    }
  }
  for (const char* name :
       {"loss", "bursts of loss", "delay", "delay with jitter", "duplicates", "clock drift"})
    CHECK(seen[name] > 30);
  for (const char* name : {"a straggler", "a crash with state kept", "a crash with state lost",
                           "a partition", "a one-way cut"}) {
    CHECK(seen[name] > 30);
    CHECK(3 * aimed[name] > seen[name]);
  }
}

TEST_CASE("--within bounds what is drawn, and every plan is a valid scenario") {
  const Scratch scratch;
  const auto file = scratch.write("s.toml", smoothing + "method.algorithm = 'admm'");
  const Catalog catalog = test_catalog();
  const Scenario scenario = load_scenario(file, {}, catalog);
  const stress::Targets targets(*scenario.problem);
  const auto within = stress::parse_within(
      Arguments{"network.loss=40%..0.6e2%", "network.delay=2s..1s", "network.rate=1kbit..1Mbit",
                "network.quantize=20..30", "event.cut=0..0", "event.length=3s..4s",
                "schedule.compute=0..1s"});
  const stress::PlanSpace space{scenario.problem.get(), &targets, within, {}, 1,
                                Mode::deadline,         0.1,      1000,   10};
  for (std::size_t number = 1; number <= 100; ++number) {
    const stress::Changes changes = stress::SplitScenario({}).with(space.draw(number));
    const NetworkSettings drawn = load_scenario(file, changes, catalog).network.settings();
    const LinkModel link(drawn.defaults);
    // The chance to enter a burst has two digits.
    CHECK(std::abs(link.loss.mean() - 0.5) < 0.115);
    CHECK(std::abs(seconds(std::get<0>(link.delay.shape())) - 1.5) <= 0.5);
    CHECK((link.rate >= 1e3 && link.rate <= 1e6 && link.quantize >= 20 && link.quantize <= 30));
    for (const Event& event : drawn.events) {
      CHECK_FALSE(std::holds_alternative<Cut>(event.what));
      CHECK(std::abs(seconds(event.until - event.at) - 3.5) < 0.5001);
    }
  }
}

TEST_CASE("shrinking keeps the faults that a failure needs, each a little above what it needs") {
  const stress::SplitScenario split(parse_toml(R"(
    network = { loss = { enter = "20%", leave = "20%" }, delay = "1s", jitter = "1s", queue = 16384 }
    schedule = { drift = "0%", stragglers = { a = "1s" } }
    event = [{ at = "10s", until = "90s", crash = ["a", "b", "c", "d", "e"], keep_state = false },
             { at = "1s", until = "2s", cut = [["a", "b"]] }])",
                                               "test"));
  CHECK(split.faults.size() == 5);
  const auto fails = [](const stress::FaultPlan& plan) {
    const auto loses = [](const stress::Fault& fault) {
      return fault.name() == "bursts of loss" ||
             (fault.name() == "loss" && amount_at(fault, "loss") >= 0.07);
    };
    const auto crashes = [](const stress::Fault& fault) {
      return fault.find("crash") && std::ranges::count(nodes_of(fault), "d") > 0 &&
             amount_at(fault, "until") >= 13;
    };
    return std::ranges::any_of(plan, loses) && std::ranges::any_of(plan, crashes);
  };
  const stress::FaultPlan least = stress::minimize(stress::prune(split.faults, fails), fails);
  REQUIRE(least.size() == 2);
  CHECK(fails(least));
  CHECK(amount_at(least[0], "loss") < 0.09);
  CHECK(least[1].describe().starts_with("a crash of node d with state kept from 10s to 13"));
}

TEST_CASE("a value between two ends lies between them, and has few digits") {
  const stress::Range loss = stress::parse_range("--margin", " network.loss = 0 .. 90% ");
  CHECK(loss.assignment(loss.round_at(0.5, 0.2, 0.6, 0.75)) == "network.loss=70%");
  const stress::Range rate = stress::parse_range("--margin", "rate=1Gbit..1kbit");
  CHECK(rate.assignment(rate.round_at(0.5, 0.2, rate.first, rate.last)) == "rate=1Mbit");
  Draws draws(1, Purpose::data);
  for (int i = 0; i < 2000; ++i) {
    const auto end = [&] {
      return stress::to_digits(draws.normal() * std::exp(5 * draws.normal()), 3);
    };
    const stress::Range range{"k", end(), end()};
    const double middle = range.round_at(0.5, 0.2, range.first, range.last);
    CHECK((middle - range.first) * (range.last - middle) > 0);
  }
}
