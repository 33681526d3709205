// The objectives are those of centralized least squares, as the README of the data lists them.
#include <set>

#include <doctest/doctest.h>

#include "kinds/localization/support/tables.hpp"

using namespace adlm::test;

namespace {

void check_answer(const std::string& set, double objective, const std::string& network,
                  double tolerance = 1e-6) {
  const auto folder = public_data(set);
  if (!folder)
    return;
  CAPTURE(set);

  const Trial trial = Trial::of_text(problem_in(*folder) + network);
  CHECK(trial.text("status") == "converged");
  CHECK(relative_error(trial.number("objective"), objective) < tolerance);
}

const std::string free_running = R"(
  [network]
  delay = "150ms"
  jitter = "86ms"  # from 0 to three periods
  distribution = "uniform"
  loss = { enter = "5%", leave = "20%" }
  duplicate = "5%"
  [schedule]
  mode = "async"
  period = "100ms"
  drift = "5%"
)";

std::string crash_and_partition(const std::filesystem::path& folder) {
  std::vector<std::string> ids;
  for (const Row& node : read_rows(folder / "nodes.csv"))
    if (node.at("role") == "sensor")
      ids.push_back("'" + node.at("id") + "'");
  return "[[event]]\nat = '5s'\nuntil = '15s'\ncrash = [" + ids[0] +
         "]\n[[event]]\nat = '20s'\nuntil = '30s'\npartition = [[" + ids[1] + ", " + ids[2] + ", " +
         ids[3] + "]]\n";
}

}  // namespace

TEST_CASE("measured ranges reach their optimum, also under loss and long delays") {
  for (const char* network : {"",
                              "[network]\nloss = '30%'\ndelay = '150ms'\njitter = '50ms'\n"
                              "[schedule]\nperiod = '100ms'"}) {
    CAPTURE(std::string(network));
    check_answer("uwb-sports-10", 1.9714037, network);
    check_answer("uwb-april-7-nlos", 2.171926, network);
    check_answer("uwb-room-10-3d", 0.82846332, network);
    check_answer("stanford-500", 2.1892288, network);
  }
}

TEST_CASE("free-running nodes reach the optimum under every fault") {
  for (const auto& [set, objective] :
       {std::pair{"uwb-sports-10", 1.9714037}, std::pair{"stanford-500", 2.1892288}})
    if (const auto folder = public_data(set)) {
      // Stanford's has a twin minimum 1.7e-5 higher, where two sensors lie a standard error away.
      const double tolerance = std::string(set) == "stanford-500" ? 2e-5 : 1e-6;
      check_answer(set, objective, free_running, tolerance);
      check_answer(set, objective, free_running + crash_and_partition(*folder), tolerance);
    }
}

TEST_CASE("over its measured links a network solves the problem without its one-way pairs") {
  const auto folder = public_data("uwb-sports-10");
  if (!folder)
    return;
  std::set<std::set<std::string>> dead;
  for (const Row& link : read_rows(*folder / "links.csv"))
    if (link.number("delivery") == 0)
      dead.insert({link.at("from"), link.at("to")});
  const Scratch rest;
  copy_problem(*folder, rest, [&](const std::string& a, const std::string& b) {
    return !dead.contains({a, b});
  });
  const Trial over_links = Trial::of_text(
      problem_in(*folder),
      {"network.links=" + (*folder / "links.csv").string(), "schedule.forget_after=30s"});
  CHECK(contains(over_links.err, "can never carry a packet"));
  CHECK(contains(over_links.out, "Forgotten, and left out"));
  CHECK(over_links.text("status") == "converged");
  CHECK(relative_error(over_links.number("objective"),
                       Trial::of_text(problem_in(rest.path())).number("objective")) < 1e-6);
}

TEST_CASE("measured tables of links load as they are") {
  for (const char* set : {"grenoble-50-k7", "seattle-99-rtt"})
    if (const auto folder = public_data(set)) {
      const Trial trial = Trial::of_text(
          "[problem.generate]\nsensors = 40",
          {"network.links=" + (*folder / "links.csv").string(), "stop.max_rounds=3"});
      CHECK(trial.code == 0);
      CHECK(contains(trial.err, "links.csv"));
    }
}
