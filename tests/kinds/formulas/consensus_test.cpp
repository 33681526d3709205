#include <doctest/doctest.h>

#include "adlm/model/catalog.hpp"
#include "kinds/formulas/examples.hpp"
#include "support/owner_checks.hpp"
#include "support/same_bytes.hpp"

using namespace adlm::test;

namespace {

/// tests/kinds/localization/reference as a consensus problem: each node has a term for each of its
/// ranges.
std::string reference_as_formulas() {
  const auto folder = source_dir() / "tests/kinds/localization/reference";
  std::string text = "[problem]\nkind = 'consensus'\n[problem.variables]\n";
  for (const Row& start : read_rows(folder / "start.csv"))
    for (const std::string axis : {"x", "y"})
      text += axis + "_" + start.at("id") + " = " + start.at(axis) + "\n";
  std::map<std::string, Row> sites;
  for (const Row& site : read_rows(folder / "nodes.csv"))
    sites[site.at("id")] = site;
  const auto coordinate = [&](const std::string& id, const std::string& axis) {
    return sites.at(id).at("role") == "anchor" ? sites.at(id).at(axis) : axis + "_" + id;
  };
  for (const auto& [id, site] : sites) {
    text += "[[problem.node]]\ncost = '0";
    for (const Row& range : read_rows(folder / "ranges.csv")) {
      if (range.at("from") != id && range.at("to") != id)
        continue;
      text += " + (" + range.at("squared_range");
      for (const std::string axis : {"x", "y"})
        text += " - (" + coordinate(range.at("from"), axis) + " - " +
                coordinate(range.at("to"), axis) + ")^2";
      text += ")^2";
    }
    text += "'\n";
  }
  const std::string reference = read_bytes(folder / "reference.toml");
  return text + reference.substr(reference.find("[[method]]"));
}

/// Six nodes, whose optimum is u = 3.5 and v = 1. Without the first it is u = 4.
std::string six_means() {
  Arguments nodes;
  for (int n = 1; n <= 6; ++n)
    nodes.push_back("cost = '(u - " + std::to_string(n) + ")^2 + (v^2 - 1)^2'");
  return consensus_of("u = 0, v = 0.5", nodes);
}

const std::string as_a_ring = "problem.edges=[[1,2],[2,3],[3,4],[4,5],[5,6],[6,1]]";

}  // namespace

TEST_CASE("localization written as formulas matches the reference, round by round" *
          doctest::skip(!adlm::Catalog::standard().kinds.contains("localization"))) {
  const auto expected = read_rows(source_dir() / "tests/kinds/localization/reference/expected.csv");
  const auto rows = Trial::of_text(reference_as_formulas()).rows("convergence.csv");
  REQUIRE(rows.size() == expected.size());
  double largest = 0;
  for (std::size_t i = 0; i < rows.size(); ++i)
    for (const char* metric : {"objective", "consensus"})
      largest =
          std::max(largest, relative_error(rows[i].number(metric), expected[i].number(metric)));
  MESSAGE("largest relative error: ", largest);
  CHECK(largest < 1e-6);
}

TEST_CASE("Hock-Schittkowski problems reach a certified point, also at 20% loss") {
  // docs/formulas.md says why these three fall short.
  const std::map<std::string, std::string> short_of_it{
      {"hs15", "minimum"}, {"hs19", "not checked"}, {"hs33", "saddle"}};
  int count = 0;
  for (const auto& file :
       std::filesystem::directory_iterator(source_dir() / "tests/kinds/formulas/problems"))
    for (const std::string loss : {"0%", "20%"}) {
      const std::string name = file.path().stem().string();
      CAPTURE(name);
      CAPTURE(loss);
      ++count;
      const double optimum = std::stod(read_bytes(file.path()).substr(sizeof "# optimum:"));
      const Trial trial = Trial::of_file(file.path(), {"network.loss=" + loss});
      if (name == "hs19" && loss == "20%") {
        CHECK(trial.text("certificate/certified") == "true");
        CHECK(relative_error(trial.number("objective"), optimum) < 1e-5);
        continue;
      }
      CHECK((trial.text("status") == "converged") == (name != "hs19"));
      CHECK((trial.text("certificate/certified") == "true") == (name != "hs19"));
      const auto known = short_of_it.find(name);
      CHECK(trial.text("certificate/second_order") ==
            (known != short_of_it.end() ? known->second : "minimum"));
      if (known == short_of_it.end())
        CHECK(std::abs(trial.number("objective") - optimum) < 1e-5 * (1 + std::abs(optimum)));
    }
  CHECK(count == 36);
}

TEST_CASE("auto survives delays of many rounds on a constrained problem") {
  for (const std::string averaging : {"owner", "gossip"})
    CHECK(Trial::of_file(source_dir() / "tests/kinds/formulas/problems/hs71.toml",
                         {"network.delay=500ms", "network.jitter=200ms", "network.loss=10%",
                          "schedule.period=100ms", "method.averaging=" + averaging})
              .number("objective") == doctest::Approx(17.0140173));
}

TEST_CASE("auto needs no help with the scale of the costs") {
  for (const std::string scale : {"1e-2", "1", "1e6"}) {
    const Trial trial = Trial::of_text(consensus_of(
        "u = 0", {"cost = '" + scale + "*(u - 1)^4'", "cost = '" + scale + "*exp(u)'"}));
    CHECK(trial.text("status") == "converged");
    CHECK(trial.number("rounds") < 200);
  }
}

TEST_CASE("auto parts two copies that would swap sides of a gap for ever") {
  const Trial trial =
      Trial::of_text(consensus_of("u = { start = 0, in = [[-2, -1], [1, 2]] }",
                                  {"cost = '(u - 0.3)^2'", "cost = '(u + 0.1)^2'"}));
  CHECK(trial.text("status") == "converged");
  CHECK(std::abs(value_of(trial, "u")) == doctest::Approx(1));
}

TEST_CASE("gossip with enough steps follows owner averaging round by round, also under loss") {
  const Scratch scratch;
  check_gossip(scratch.write("s.toml", six_means()), {"method.algorithm=admm", "method.rho=5"},
               {as_a_ring});
}

TEST_CASE("a lost packet never biases a formula problem, with few gossip steps or none") {
  for (const std::string mode : {"deadline", "sync", "async"})
    for (const int steps : {0, 1, 5}) {
      CAPTURE(mode);
      CAPTURE(steps);
      Arguments flags{"schedule.mode=" + mode, "network.loss=40%", "network.duplicate=10%",
                      "stop.consensus=1e-10", "stop.stationarity=1e-10"};
      if (steps > 0)
        flags.insert(flags.end(), {as_a_ring, "method.averaging=gossip",
                                   "method.gossip_steps=" + std::to_string(steps)});
      const Trial trial = Trial::of_text(six_means(), flags);
      CHECK(trial.text("status") == "converged");
      CHECK(std::abs(value_of(trial, "u") - 3.5) < 1e-10);
    }
}

TEST_CASE("gossip outlives a variable's owner, and owner averaging does not claim to") {
  const Arguments crash{"event=[{ at = '0.3s', crash = ['1'] }]", "schedule.forget_after=1s",
                        "stop.max_rounds=500"};
  const Trial orphaned = Trial::of_text(six_means(), crash);
  CHECK(orphaned.text("status") != "converged");
  CHECK(orphaned.text("certificate/certified") == "false");
  CHECK(contains(orphaned.out, "With no live link, and left out: 5 nodes"));
  Arguments gossip = crash;
  gossip.insert(gossip.end(), {as_a_ring, "method.averaging=gossip"});
  const Trial survived = Trial::of_text(six_means(), gossip);
  CHECK(survived.text("status") == "converged");
  CHECK(survived.text("certificate/certified") == "true");
  CHECK(value_of(survived, "u") == doctest::Approx(4));
}

TEST_CASE("a node that restarts with nothing rejoins") {
  const auto restart = [](const std::string& node) {
    return "event=[{ at = '1s', until = '2s', keep_state = false, crash = ['" + node + "'] }]";
  };
  for (const std::string node : {"1", "4"}) {
    CHECK(Trial::of_text(six_means(), {restart(node)}).text("status") == "converged");
    CHECK(Trial::of_text(six_means(), {restart(node), as_a_ring, "method.averaging=gossip"})
              .text("status") == "converged");
  }
  for (const std::string block : {"x", "z"})
    CHECK(example("indefinite", {restart(block)}).text("status") == "converged");
}

TEST_CASE("a thousand nodes come from one table") {
  const Scratch scratch;
  std::string table = "Node;Target\r\n";
  for (int n = 0; n < 1000; ++n)
    table += "n" + std::to_string(n) + ";" + std::to_string(n) + ",5\r\n";
  scratch.write("rows.csv", table);
  const Trial trial = Trial::of_file(scratch.write(
      "s.toml", consensus_of("u = 0", {"table = 'rows.csv', cost = '(u - target)^2'"})));
  CHECK(trial.text("status") == "converged");
  CHECK(value_of(trial, "u") == doctest::Approx(500).epsilon(1e-9));
}

TEST_CASE("the examples from tables find what their data were made from") {
  const Trial line = example("robust-regression");
  CHECK(std::abs(value_of(line, "slope") - 2) < 0.03);
  CHECK(std::abs(value_of(line, "offset") + 1) < 0.03);
  const Trial factors = example("factorization");
  CHECK(std::abs(value_of(factors, "u2", "auto") * value_of(factors, "v1", "auto") - 4) < 0.15);
}

TEST_CASE("formula runs give the same bytes on any engine, and again from their own folder") {
  for (const char* name : {"baselines", "sharing", "robust-regression"}) {
    CAPTURE(name);
    const Arguments flags{"network.loss=20%", "schedule.mode=async", "stop.max_rounds=40"};
    Arguments threaded = flags;
    threaded.insert(threaded.end(), {"--threads", "2"});
    const Trial trial = example(name, threaded);
    CHECK(trial.differences(example(name, flags, Via::plain_loop)).empty());
    CHECK(trial.differences(Trial::of_file(trial.folder() / "scenario.toml")).empty());
  }
}

// Tables that go as bytes, long payloads, and a gradient that no single node knows.
TEST_CASE("workers give the same bytes for formulas, gossip and the baselines") {
  const Crew crew;
  for (const std::string name : {"baselines", "sharing", "robust-regression"})
    crew.check(source_dir() / "scenarios/formulas" / (name + ".toml"),
               {"--set=network.loss=20%", "--set=stop.max_rounds=10"});
}

TEST_CASE("`auto` does not take the blur of missing packets for a cycle") {
  for (const char* fault :
       {"schedule={ mode = 'async' }", "schedule={ mode = 'async', drift = '3.4%' }",
        "network={ loss = { enter = '9.1%', leave = '48%' } }"}) {
    const Trial trial = Trial::of_file(source_dir() / "scenarios/formulas/factorization.toml",
                                       {"method={}", fault, "schedule.period=100ms"});
    CHECK_MESSAGE(trial.text("status") == "converged", std::string(fault));
    CHECK(relative_error(trial.number("objective"), 0.340781) < 1e-4);
  }
}
