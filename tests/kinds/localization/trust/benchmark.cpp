// How well the standard errors, flags and outliers tell the truth, and what they cost.
//
//   adlm_trust_benchmark [quality | minima | cost]
#include <algorithm>
#include <ctime>
#include <string_view>

#include <fmt/format.h>

#include "kinds/localization/trust/sketch.hpp"

namespace adlm::test {
namespace {

struct Case {
  std::string_view name;
  GeneratorOptions options;
  CostChoice cost{};
  double spoiled = 0;  ///< the share of ranges that are outliers
  int networks = 10;
};

double percent(double part, double whole) {
  return whole > 0 ? 100 * part / whole : 0;
}

struct Counts {
  double sensors = 0;
  double flagged = 0;
  double doubted = 0;
  double trusted = 0;
  double within_two = 0;  ///< of those trusted: off by less than two standard errors
  double squared_ratios = 0;
  double spoiled = 0;
  double found = 0;
  double accused = 0;  ///< good ranges on the list

  void add_sensors(const Localization& problem, const Solution& solution,
                   const Assessment& assessment) {
    for (NodeId node = 0; node < problem.graph().size(); ++node) {
      const Site& site = problem.survey().sites[node];
      if (site.anchor)
        continue;
      const Doubts doubts = assessment.doubts[node];
      ++sensors;
      flagged += doubts.is_placeable() ? 0 : 1;
      doubted += doubts.is_placeable() && doubts.any() ? 1 : 0;
      if (doubts.any() || assessment.std_errors.empty())
        continue;
      const double squared =
          squared_length(problem.position(node, solution.values), site.position.value_or(Point{}));
      const double variance = assessment.std_errors[node] * assessment.std_errors[node];
      ++trusted;
      within_two += squared < 4 * variance ? 1 : 0;
      squared_ratios += squared / variance;
    }
  }
};

void print_quality(const Case& one) {
  Counts counts;
  for (int seed = 1; seed <= one.networks; ++seed) {
    Survey survey = generate_survey(one.options, seed);
    survey.errors.on_squares = one.options.noise.on_squares;
    const auto spoiled = add_outliers(survey, {.share = one.spoiled}, seed);
    const Localization problem(std::move(survey), one.cost, {}, seed);
    const Solution solution = settled(problem, at_truth(problem));
    const Assessment assessment = assess(problem, solution);
    counts.add_sensors(problem, solution, assessment);
    counts.spoiled += static_cast<double>(spoiled.size());
    for (const Outlier& outlier : assessment.outliers)
      ++(std::ranges::binary_search(spoiled, outlier.range) ? counts.found : counts.accused);
  }
  fmt::print("{:34}{:8.2f}{:8.1f}%{:8.1f}%{:8.1f}%{:8.1f}%{:10.2f}\n", one.name,
             std::sqrt(counts.squared_ratios / counts.trusted),
             percent(counts.within_two, counts.trusted), percent(counts.flagged, counts.sensors),
             percent(counts.doubted, counts.sensors), percent(counts.found, counts.spoiled),
             counts.accused / one.networks);
}

GeneratorOptions field_of(std::size_t sensors, Noise noise, int dimension = 2) {
  return {{.dimension = dimension, .sensors = sensors, .anchors = sensors / 24},
          MeanDegree{dimension == 2 ? 12.0 : 20.0},
          noise};
}

void print_qualities() {
  const Noise additive{.sigma = 0.0045};
  const GeneratorOptions field = field_of(480, additive);
  const GeneratorOptions room{{.sensors = 6}, Radius{2}, {.sigma = 0.01}};
  const CostChoice huber{CostKind::huber, 0.009};
  const CostChoice cauchy{CostKind::cauchy, 0.009};
  fmt::print("{:34}{:>8}{:>9}{:>9}{:>9}{:>9}{:>10}\n", "", "error/se", "< 2 se", "unplaced",
             "other", "found", "accused");
  for (const Case& one : std::initializer_list<Case>{
           {"480 sensors", field},
           {"  relative noise", field_of(480, {.relative = 0.05})},
           {"  3-D", field_of(480, {.sigma = 0.005}, 3)},
           {"  squared-range", field, {CostKind::squared_range}},
           {"  cauchy", field, cauchy},
           {"  5% outliers", field, {}, 0.05},
           {"  5% outliers, huber", field, huber, 0.05},
           {"  5% outliers, cauchy", field, cauchy, 0.05},
           {"6 sensors, all pairs", room, {}, 0, 500},
           {"  3% outliers", room, {}, 0.03, 500},
           {"  3% outliers, cauchy", room, {CostKind::cauchy, 0.02}, 0.03, 500},
           {"the paper's", {}, {}, 0, 500},
           {"  squared-range", {}, {CostKind::squared_range}, 0, 500}})
    print_quality(one);
}

/// Each network descends from the truth, and from the truth folded along a line.
void print_minima(std::string_view name, const GeneratorOptions& options, int networks) {
  int worse = 0;
  int missed = 0;
  int told = 0;
  double flagged = 0;
  for (int seed = 1; seed <= networks; ++seed) {
    const Localization problem(generate_survey(options, seed), {}, {}, seed);
    const trust::Place normal(std::cos(seed), std::sin(seed), 0);
    const Solution right = settled(problem, at_truth(problem));
    const Solution wrong = settled_from(problem, [&](trust::Place& place) {
      place -= 2 * std::max(0.0, normal.dot(place - trust::Place(0.5, 0.5, 0)) - 0.1) * normal;
    });
    flagged +=
        static_cast<double>(std::ranges::count_if(assess(problem, right).doubts, &Doubts::any));
    const auto objective = [&](const Solution& solution) {
      double sum = 0;
      for (const Range& range : problem.survey().ranges)
        sum += std::pow(
            range.range - std::sqrt(squared_length(problem.position(range.from, solution.values),
                                                   problem.position(range.to, solution.values))),
            2);
      return sum;
    };
    if (objective(wrong) <= 1.02 * objective(right))
      continue;
    const NodeId farthest = farthest_apart(problem, right, wrong).second;
    const Assessment assessment = assess(problem, wrong);
    ++worse;
    missed += assessment.doubts[farthest].any() ? 0 : 1;
    told += assessment.better_fit ? 1 : 0;
  }
  fmt::print("{:24}{:9}{:7}{:10}{:6}{:8.1f}%\n", name, networks, worse, missed, told,
             percent(flagged, static_cast<double>(networks * options.placement.sensors)));
}

void print_all_minima() {
  fmt::print("{:24}{:>9}{:>7}{:>10}{:>6}{:>9}\n", "", "networks", "worse", "unflagged", "told",
             "flagged");
  for (const auto& [name, sensors, anchors, sigma, dimension, networks] :
       {std::tuple("50 sensors", 50U, 4U, 0.01, 2, 200),
        {"50 sensors in 3-D", 50U, 5U, 0.01, 3, 200},
        {"480 sensors", 480U, 8U, 0.0045, 2, 50}}) {
    GeneratorOptions options = field_of(sensors, {.sigma = sigma}, dimension);
    options.placement.anchors = std::size_t{anchors};
    print_minima(name, options, networks);
  }
}

double cpu_seconds() {
  return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

void print_cost(std::size_t sensors, int dimension) {
  GeneratorOptions options = field_of(sensors, {.relative = 0.02}, dimension);
  if (sensors == 10)
    options = {};
  const int repeats = static_cast<int>(std::max<std::size_t>(1, 10'000 / sensors));
  const double begun = cpu_seconds();
  for (int i = 1; i < repeats; ++i)
    Localization(generate_survey(options, 1), {}, {}, 1).describe();
  const Localization problem(generate_survey(options, 1), {}, {}, 1);
  const double making = (cpu_seconds() - begun) / repeats;
  const Solution solution = at_truth(problem);
  const double ready = cpu_seconds();
  Assessment assessment;
  for (int i = 0; i < repeats; ++i)
    assessment = assess(problem, solution);
  const double assessing = (cpu_seconds() - ready) / repeats;
  fmt::print("{:9}{:4}-D{:12.3g}{:16.1f}  {}\n", sensors, dimension, assessing, assessing / making,
             assessment.too_large_to_refit    ? "inverse, refit, mirror"
             : assessment.too_large_to_invert ? "inverse, some trials"
             : assessment.trials_skipped      ? "some trials"
                                              : "");
}

void print_costs() {
  fmt::print("{:>9}{:6}{:>12}{:>16}  skipped\n", "sensors", "", "CPU s", "over generating");
  for (const std::size_t sensors : {10, 1000, 10'000, 30'000, 150'000, 1'000'000})
    print_cost(sensors, 2);
  for (const std::size_t sensors : {2000, 10'000})
    print_cost(sensors, 3);
}

}  // namespace
}  // namespace adlm::test

int main(int count, char** words) try {
  const std::string_view part = count > 1 ? words[1] : "";
  if (part.empty() || part == "quality")
    adlm::test::print_qualities();
  if (part.empty() || part == "minima")
    adlm::test::print_all_minima();
  if (part.empty() || part == "cost")
    adlm::test::print_costs();
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
