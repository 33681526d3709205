#include <algorithm>

#include <doctest/doctest.h>

#include "adlm/kinds/localization/auto/trial_vote.hpp"
#include "kinds/localization/support/tables.hpp"

using namespace adlm::test;

namespace {

std::string scattered(int seed, const std::string& more = "") {
  return "seed = " + std::to_string(seed) +
         "\n[problem.generate]\nsensors = 60\nanchors = 8\ndegree = 14\nnoise.sigma = 0.005\n" +
         more;
}

double from_the_truth(const std::string& scenario) {
  return Trial::of_text(scenario, {"problem.start=truth"}).number("objective");
}

}  // namespace

TEST_CASE("on a rigid network auto finds what a descent finds from the truth") {
  for (const std::string more : {"shape = 'square'", "shape = 'O'", "dimension = 3"})
    for (int seed = 1; seed <= 2; ++seed) {
      const std::string scenario = scattered(seed, more);
      CAPTURE(scenario);
      const Trial trial = Trial::of_text(scenario);
      CHECK(trial.text("status") == "converged");
      CHECK(trial.number("objective") < 1.02 * from_the_truth(scenario));
    }
}

TEST_CASE("auto finds the shape of a wide network that has no anchors") {
  const std::string scenario =
      "[problem.generate]\nsensors = 250\nanchors = 0\ndegree = 16\nnoise.sigma = 0.002";
  CHECK(Trial::of_text(scenario).number("objective") < 1.02 * from_the_truth(scenario));
}

TEST_CASE("auto parts two nodes that start at one point, where the squared cost is flat") {
  const Scratch tables;
  tables.write("ranges.csv", "from,to,range\na,b,5\n");
  const auto scenario =
      tables.write("pair.toml", "[problem]\nranges = 'ranges.csv'\ncost = 'squared-range'");
  CHECK(Trial::of_file(scenario).number("objective") < 1e-6);
}

TEST_CASE("auto converges on the paper's networks, from the paper's start") {
  for (int seed = 1; seed <= 12; ++seed) {
    CAPTURE(seed);
    CHECK(Trial::of_text("[problem]\ncost = 'squared-range'\nstart = [0.5, 0.5]",
                         {"seed=" + std::to_string(seed)})
              .text("status") == "converged");
  }
}

TEST_CASE("auto behaves the same in millimetres and in map coordinates") {
  const auto field = source_dir() / "scenarios/field";
  const Trial metres = Trial::of_text(problem_in(field));
  for (const auto& [scale, shift] : {std::pair(1e3, 0.0), {1.0, 5e6}}) {
    const Scratch tables;
    copy_in_other_units(field, tables, scale, shift);
    const Trial other = Trial::of_text(problem_in(tables.path()));
    CHECK(relative_error(other.number("rmse") / scale, metres.number("rmse")) < 1e-3);
    CHECK(relative_error(other.number("rounds"), metres.number("rounds")) < 0.1);
  }
}

TEST_CASE("auto never reads a sensor's true position") {
  const auto field = source_dir() / "scenarios/field";
  std::string nodes = "id,role,x,y\n";
  for (const Row& node : read_rows(field / "nodes.csv"))
    nodes += node.at("id") + (node.at("role") == "anchor"
                                  ? ",anchor," + node.at("x") + "," + node.at("y") + "\n"
                                  : ",sensor,,\n");
  const Scratch blind;
  blind.write("nodes.csv", nodes);
  blind.write("ranges.csv", read_bytes(field / "ranges.csv"));
  const auto with = Trial::of_text(problem_in(field)).rows("solution.csv");
  const auto without = Trial::of_text(problem_in(blind.path())).rows("solution.csv");
  REQUIRE(with.size() == without.size());
  for (std::size_t i = 0; i < with.size(); ++i)
    CHECK((with[i].at("x") == without[i].at("x") && with[i].at("y") == without[i].at("y")));
}

TEST_CASE("auto starts afresh when the links that it had to do without come back") {
  const std::string scenario = scattered(2);
  const Trial trial = Trial::of_text(
      scenario + "[[event]]\nat = '0s'\nuntil = '90s'\ncrash = [61, 62, 63, 64, 65, 66, 67, 68]",
      {"schedule.forget_after=1s"});
  CHECK(trial.text("status") == "converged");
  CHECK(trial.number("objective") < 1.02 * from_the_truth(scenario));
}

TEST_CASE("a robust cost sees past ranges that are far too long") {
  const std::string scenario =
      "[problem]\noutlier_scale = 0.01\n[problem.generate]\nsensors = 40\nradius = 0.5\n"
      "noise.sigma = 0.005\noutliers = '4%'";
  const double plain = Trial::of_text(scenario).number("rmse");
  for (const std::string cost : {"huber", "cauchy"})
    CHECK(Trial::of_text(scenario, {"problem.cost=" + cost}).number("rmse") < plain / 4);
}

TEST_CASE("each region of moved nodes votes as one, on the sum of its changes") {
  using adlm::automatic::TrialVote;
  // A chain, in which nodes 3 and 4 lie between two regions.
  const std::vector<double> changes{5, -1, -3, 0, 1, 2, -9, 3};
  std::vector<TrialVote> chain;
  for (std::uint32_t node = 0; node < changes.size(); ++node)
    chain.emplace_back(node, 2, node != 3 && node != 4, changes[node], 0.5);
  bool settled = false;
  for (int step = 0; step < 15; ++step) {
    for (std::size_t node = 0; node + 1 < chain.size(); ++node) {
      chain[node].hear(1, chain[node + 1].message_for(0));
      chain[node + 1].hear(0, chain[node].message_for(1));
    }
    settled = std::ranges::count_if(chain, &TrialVote::count) == 8;
  }
  CHECK(settled);
  for (std::size_t node = 0; node < chain.size(); ++node)
    CHECK(chain[node].accepts() == (node >= 4));
}

TEST_CASE("auto reaches the same answer with stragglers, and with quantized packets") {
  const double answer = from_the_truth(scattered(2));
  for (const std::string fault :
       {"[schedule]\nmode = 'async'\nstragglers = { 1 = '1s', 5 = '300ms', 7 = '3s' }",
        "[network]\nquantize = 40"}) {
    CAPTURE(fault);
    const Trial trial = Trial::of_text(scattered(2, fault));
    CHECK(trial.text("status") == "converged");
    CHECK(relative_error(trial.number("objective"), answer) < 1e-6);
  }
}
