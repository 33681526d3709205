#include "soak/soak.hpp"

#include <csignal>
#include <sstream>

#include <doctest/doctest.h>
#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <unistd.h>

#include "adlm/model/catalog.hpp"
#include "support/trial.hpp"

using namespace adlm::test;

namespace {

/// The first seeds that draw each kind and method, so that none is left out by chance.
std::set<std::uint64_t> seeds_for_each_method(std::size_t of_auto, std::size_t of_others) {
  std::size_t total = 0;
  for (const Family& family : families())
    total += of_auto + of_others * family.algorithms.size();
  std::map<std::pair<std::string, std::string>, std::size_t> drawn;
  std::set<std::uint64_t> seeds;
  for (std::uint64_t seed = 1; seeds.size() < total; ++seed) {
    const RandomScenario scenario(seed);
    const std::size_t wanted = scenario.algorithm() == "auto" ? of_auto : of_others;
    if (++drawn[{scenario.kind(), scenario.algorithm()}] <= wanted)
      seeds.insert(seed);
  }
  return seeds;
}

std::set<std::string> broken_promises(const RandomScenario& scenario, const Answer& answer) {
  std::set<std::string> names;
  for (const Promise& promise : scenario.promises(answer))
    if (!promise.is_kept())
      names.insert(promise.name);
  return names;
}

Trial run_of(const RandomScenario& scenario, const Arguments& flags = {}) {
  const Scratch inputs;
  return Trial::of_file(scenario.write(inputs.path()), flags);
}

/// The first seeds whose runs converge.
std::set<std::uint64_t> converging_seeds(const Family& family, std::size_t count) {
  std::set<std::uint64_t> seeds;
  for (std::uint64_t seed = 1; seed <= 100 && seeds.size() < count; ++seed)
    if (run_of(RandomScenario(seed, {&family, 1})).text("status") == "converged")
      seeds.insert(seed);
  REQUIRE(seeds.size() == count);
  return seeds;
}

/// A fault for the child process that checks an answer.
std::function<std::vector<Promise>()> planted_check;

RandomProblem draw_with_planted_check(Dice& dice, const std::string& algorithm) {
  RandomProblem problem = families().front().draw(dice, algorithm);
  problem.check = [](const Answer&, const FinalNetwork&) { return planted_check(); };
  return problem;
}

}  // namespace

TEST_CASE("random scenarios of every kind and method end, and converge only where that holds") {
  const Scratch out;
  std::ostringstream log;
  std::set<std::uint64_t> seeds = seeds_for_each_method(30, 20);
  // These have shown faults that few others do.
  seeds.insert({1527, 9632, 21403, 22370, 27393, 49132, 52596, 87977});
  const SoakResult result = soak({.seeds = seeds, .out = out.path()}, log);
  INFO(log.str(), result.table());
  CHECK(result.offences.empty());
  for (const Family& family : families()) {
    INFO(family.kind);
    CHECK(result.count(family.kind).converged_share() >= 0.4);
    CHECK(result.count(family.kind, "auto").converged_share() >= 0.6);
    // Some methods survive few faults, and DGD ends short of the minimum.
    for (const std::string& algorithm : family.algorithms)
      CHECK_MESSAGE(result.count(family.kind, algorithm).converged_share() >= 0.1, algorithm);
  }
}

TEST_CASE("the random scenarios leave out no built-in kind and no built-in method") {
  adlm::Catalog left = adlm::Catalog::standard();
  left.algorithms.erase("auto");
  for (const Family& family : families()) {
    left.kinds.erase(family.kind);
    for (const std::string& algorithm : family.algorithms)
      left.algorithms.erase(algorithm);
  }
  CHECK(left.kinds.empty());
  CHECK(left.algorithms.empty());
}

TEST_CASE(
    "each kind's check refuses a run that was cut short, and a wrong number breaks each promise") {
  for (const Family& family : families()) {
    INFO(family.kind);
    std::set<std::string> made;
    std::set<std::string> broken;
    int refused_early = 0;
    for (const std::uint64_t seed : converging_seeds(family, 6)) {
      INFO(seed);
      const RandomScenario scenario(seed, {&family, 1});
      const Answer right = read_answer(run_of(scenario).folder());
      CHECK(broken_promises(scenario, right).empty());
      for (const Promise& promise : scenario.promises(right))
        made.insert(promise.name);
      // The claim is forged, so only the kind's own check can tell.
      Answer early = read_answer(run_of(scenario, {"stop.max_rounds=2"}).folder());
      for (const char* field : {"summary/time_s", "summary/certificate/certified"})
        early[field] = right.at(field);
      refused_early += broken_promises(scenario, early).empty() ? 0 : 1;
      for (const auto& [cell, value] : right)
        for (const double planted : {1.02 * value, 0.0, 1e6}) {
          Answer wrong = right;
          wrong[cell] = planted;
          broken.merge(broken_promises(scenario, wrong));
        }
    }
    CHECK(broken == made);
    // With wide tolerances, a centralized method may be done in two rounds.
    CHECK(refused_early >= 4);
  }
}

TEST_CASE("each kind's check refuses answers that miss their tolerance by 300 to 1000 times") {
  for (const Family& family : families()) {
    int misses = 0;
    int refused = 0;
    for (std::uint64_t seed = 1; seed <= 100 && misses < 5; ++seed) {
      const RandomScenario scenario(seed, {&family, 1});
      const Trial begun = run_of(scenario, {"stop.max_rounds=1"});
      const auto tolerances =
          nlohmann::json::parse(read_bytes(begun.folder() / "summary.json"))["tolerances"];
      Arguments wider;
      for (const char* key : {"consensus", "stationarity"})
        if (tolerances[key].is_number())
          wider.push_back(fmt::format("stop.{}={}", key, 1000 * tolerances[key].get<double>()));
      const Trial wide = run_of(scenario, wider);
      // Many runs end far within their tolerances, as when they wait for an event.
      if (wide.text("status") != "converged" ||
          wide.number("stationarity") < 300 * tolerances["stationarity"].get<double>())
        continue;
      ++misses;
      refused += broken_promises(scenario, read_answer(wide.folder())).empty() ? 0 : 1;
    }
    // The check picks the best multipliers, so it may rightly pass a run whose own were poor.
    CHECK_MESSAGE(refused >= 4, family.kind);
  }
}

TEST_CASE("a false claim, a crash and a hang are each told, with a scenario that repeats the run") {
  Family family = families().front();
  SoakOptions options{.seeds = converging_seeds(family, 2), .jobs = 2, .among = {&family, 1}};
  family.draw = draw_with_planted_check;
  std::string told;
  SUBCASE("false") {
    planted_check = [] { return std::vector<Promise>{{"the slope", 2, 1}}; };
    told = "false `converged`: the slope is 2, and may be 1";
  }
  SUBCASE("not a number") {
    planted_check = [] { return std::vector<Promise>{{"the slope", NAN, 1}}; };
    told = "the slope is nan";
  }
  SUBCASE("crash") {
    planted_check = [] { return std::vector<Promise>(std::raise(SIGKILL)); };
    told = "crash: its process died";
  }
  SUBCASE("hang") {
    planted_check = [] { return std::vector<Promise>(::pause()); };
    options.hang_s = 1;
    told = "hang: no end in 1 s";
  }
  const Scratch out;
  options.out = out.path();
  std::ostringstream log;
  const SoakResult result = soak(options, log);
  REQUIRE(result.offences.size() == 2);
  for (const auto& [seed, offence] : result.offences) {
    CHECK_MESSAGE(contains(offence, told), log.str());
    const auto saved = out / std::to_string(seed) / "scenario.toml";
    CHECK(contains(log.str(), "adlm run " + saved.string()));
    CHECK(Trial::of_file(saved).differences(run_of(RandomScenario(seed, options.among))).empty());
  }
}
