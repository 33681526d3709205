// How well `auto` places sensors from a cold start.
#include <iostream>

#include <fmt/format.h>

#include "adlm/kinds/localization/localization.hpp"
#include "adlm/simulation/direct_engine.hpp"
#include "adlm/simulation/scenario/scenario.hpp"
#include "kinds/localization/accuracy/centralized.hpp"
#include "kinds/localization/support/tables.hpp"

namespace adlm::test {
namespace {

struct Case {
  Case(const std::string& text, const Arguments& overrides)
      : scenario(load_scenario(Scratch().write("case.toml", text), overrides)) {}

  const Survey& survey() const { return dynamic_cast<Localization&>(*scenario.problem).survey(); }

  Outcome run() const {
    RunLog silent;
    DirectEngine engine;
    return run_method(engine, scenario.world(scenario.methods[0]), scenario.stop, silent);
  }

  Scenario scenario;
};

std::string seeded(int seed) {
  return fmt::format("seed={}", seed);
}

void fresh_noise(const std::string& loss, int rounds) {
  constexpr int draws = 50;
  for (const auto& [set, sigma] : {std::pair("stanford-500", 0.02), {"stanford-1000", 0.007}}) {
    const auto folder = public_data(set);
    if (!folder)
      continue;
    double ours = 0;
    double ceres = 0;
    for (int seed = 1; seed <= draws; ++seed) {
      const Case draw(problem_in(*folder),
                      {seeded(seed), fmt::format("problem.generate.noise.sigma={}", sigma),
                       "network.loss=" + loss, fmt::format("stop.max_rounds={}", rounds)});
      ours += std::pow(*draw.run().last->rmse, 2) / draws;
      ceres += std::pow(fit_centrally(draw.survey(), From::truth).rmse, 2) / draws;
    }
    fmt::print("{}, {} draws, {} loss, {} rounds: RMSE {:.5f}; Ceres from the truth {:.5f}\n", set,
               draws, loss, rounds, std::sqrt(ours), std::sqrt(ceres));
  }
}

void as_shipped(const std::vector<std::string>& sets, const Arguments& overrides = {}) {
  for (const std::string& set : sets) {
    const auto folder = public_data(set);
    if (!folder)
      continue;
    const Case shipped(problem_in(*folder), overrides);
    const Outcome outcome = shipped.run();
    fmt::print("{}: {} after {} rounds, objective {:.8g}, RMSE {:.4g}; ", set,
               name_of(outcome.status), outcome.last->round, outcome.last->objective,
               *outcome.last->rmse);
    if (overrides.empty())
      fmt::print("Ceres from the truth {:.8g}\n",
                 fit_centrally(shipped.survey(), From::truth).objective);
    else
      fmt::print("{}\n", overrides[0]);
  }
}

void measured() {
  as_shipped({"uwb-sports-10", "uwb-april-7-nlos", "uwb-room-10-3d", "uwb-sports-10-poor",
              "patwari-44-rss"});
  for (const char* cost : {"problem.cost=huber", "problem.cost=cauchy"})
    as_shipped({"uwb-sports-10-poor"}, {cost, "problem.outlier_scale=0.3"});
}

void random_networks(const std::string& shape) {
  int ours = 0;
  int cold = 0;
  int converged = 0;
  // The method was not developed on these seeds.
  for (int seed = 1001; seed <= 1100; ++seed) {
    const std::string text = fmt::format(
        "seed = {}\n[problem.generate]\nsensors = 480\nanchors = 20\ndegree = 12\nshape = '{}'\n",
        seed, shape);
    const double radius =
        std::ranges::max(Case(text + "noise = 'none'", {}).survey().ranges, {}, &Range::range)
            .range;
    const Case network(text + fmt::format("noise.sigma = {}", 0.05 * radius), {});
    const double good = 1.02 * fit_centrally(network.survey(), From::truth).objective;
    const Outcome outcome = network.run();
    ours += outcome.last->objective <= good ? 1 : 0;
    converged += outcome.status == Status::converged ? 1 : 0;
    cold += fit_centrally(network.survey(), From::cold).objective <= good ? 1 : 0;
  }
  fmt::print(
      "100 networks of shape {}: {} converged; within 2% of Ceres from the truth: auto {}, "
      "Ceres from a cold start {}\n",
      shape, converged, ours, cold);
}

void paper_networks() {
  for (const std::string cost : {"squared-range", "range"}) {
    std::vector<std::int64_t> rounds;
    for (int seed = 1; seed <= 100; ++seed) {
      const Outcome outcome = Case("[problem]", {seeded(seed), "problem.cost=" + cost}).run();
      if (outcome.status == Status::converged)
        rounds.push_back(outcome.last->round);
    }
    std::ranges::sort(rounds);
    fmt::print(
        "100 networks of the paper's kind, {} cost: {} converged, in {} rounds at the median "
        "and {} at most\n",
        cost, rounds.size(), rounds.at(rounds.size() / 2), rounds.back());
  }
}

void other_units() {
  for (const char* set : {"uwb-sports-10", "patwari-44-rss", "stanford-500", "stanford-1000"}) {
    const auto folder = public_data(set);
    if (!folder)
      continue;
    const RoundRecord plain = *Case(problem_in(*folder), {}).run().last;
    for (const auto& [scale, shift] : {std::pair(1e3, 0.0), {1.0, 5e6}}) {
      const Scratch tables;
      copy_in_other_units(*folder, tables, scale, shift);
      const RoundRecord other = *Case(problem_in(tables.path()), {}).run().last;
      fmt::print("{}, times {:g} plus {:g}: RMSE changes by {:.1e}, rounds from {} to {}\n", set,
                 scale, shift, relative_error(*other.rmse / scale, *plain.rmse), plain.round,
                 other.round);
    }
  }
}

int measure(Arguments wanted) {
  const std::vector<std::pair<std::string, std::function<void()>>> parts{
      {"noise", [] { fresh_noise("0%", 1000); }},
      {"lossy", [] { fresh_noise("30%", 2000); }},
      {"shipped",
       [] {
         as_shipped({"stanford-500", "stanford-1000"});
       }},
      {"random", [] { random_networks("square"); }},
      {"c-shaped", [] { random_networks("C"); }},
      {"paper", paper_networks},
      {"measured", measured},
      {"units", other_units}};
  const bool all = wanted.empty();
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  for (const auto& [name, part] : parts)
    if (all || std::erase(wanted, name) > 0)
      part();
  for (const std::string& name : wanted)
    std::cerr << "there is no part named " << name << '\n';
  return wanted.empty() ? 0 : 2;
}

}  // namespace
}  // namespace adlm::test

int main(int argc, char** argv) {
  try {
    return adlm::test::measure({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
