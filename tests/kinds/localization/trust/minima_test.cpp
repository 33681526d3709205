#include <doctest/doctest.h>

#include "kinds/localization/trust/sketch.hpp"
#include "support/trial.hpp"

namespace adlm::test {
namespace {

/// x, y and z hear only each other and a, b and c, which are nearly in line.
Sketch group_on_a_line() {
  return Sketch({{'A', {0, 0}},
                 {'B', {10, 0}},
                 {'C', {10, 8}},
                 {'D', {0, 8}},
                 {'a', {1, 11.03}},
                 {'b', {5, 10.98}},
                 {'c', {9, 11.02}},
                 {'x', {2, 14}},
                 {'y', {6, 16}},
                 {'z', {8, 13}}})
      .link("aABCDbc bABCDc cABCD xabcyz yabcz zabc");
}

}  // namespace

TEST_CASE("a group that can flip together is flagged, unless the noise rules that out") {
  CHECK(group_on_a_line().state_sigma(0.05).flags() == "x:mirror y:mirror z:mirror");
  CHECK(group_on_a_line().state_sigma(0.005).flags().empty());
  CHECK(!group_on_a_line().state_sigma(0.05).assessed().better_fit);
}

TEST_CASE("a group on the wrong side is flagged, with the objective of the right one") {
  const Sketch sketch = group_on_a_line().state_sigma(0.005);
  const Localization problem = sketch.problem();
  const Assessment assessment = assess(problem, settled_from(problem, [](trust::Place& place) {
                                         place[1] = place[1] > 12 ? 22 - place[1] : place[1];
                                       }));
  CHECK(contains(sketch.flags(assessment), "x:mirror y:mirror z:mirror"));
  const BetterFit better = assessment.better_fit.value_or(BetterFit{});
  CHECK(better.objective < 0.01);
  CHECK(better.objective_of_run > 12);
  CHECK(better.farthest == doctest::Approx(10).epsilon(0.01));
  CHECK(contains(remarks_of(assessment, problem), "missed a better fit"));
}

TEST_CASE("a whole network above its ceiling is flagged, and one on a saddle too") {
  const Sketch sketch = hall(0.2).state_sigma(0.01);
  const Localization problem = sketch.problem();
  CHECK(sketch.flags().empty());
  const Assessment above =
      assess(problem, settled_from(problem, [](trust::Place& place) { place[2] = 6 - place[2]; }));
  CHECK(above.better_fit.value_or(BetterFit{}).sensors == 4);

  const Localization flat = hall(0).problem();
  CHECK(assess(flat, settled_from(flat, [](trust::Place& place) { place[2] = 3; })).better_fit);
}

TEST_CASE("a fold is found, with anchors or without") {
  int folded = 0;
  for (std::uint64_t seed = 1; seed <= 12; ++seed) {
    CAPTURE(seed);
    Survey survey = noisy_field(150, seed);
    for (Site& site : survey.sites)
      site.anchor = site.anchor && seed % 2 == 0 && site.position.value_or(Point{})[0] < 0.6;
    const Localization problem(survey, {}, {}, 1);
    const Solution right = settled(problem, at_truth(problem));
    const Solution wrong = settled_from(
        problem, [](trust::Place& place) { place[0] = std::min(place[0], 1.3 - place[0]); });
    CHECK(!assess(problem, right).better_fit);
    const auto [miss, worst] = farthest_apart(problem, right, wrong);
    if (miss < 0.3)
      continue;
    ++folded;
    const Assessment assessment = assess(problem, wrong);
    CHECK(assessment.doubts[worst].has(Doubt::mirror));
    CHECK(assessment.better_fit.value_or(BetterFit{.sensors = 150}).sensors < 120);
  }
  CHECK(folded >= 8);
}

TEST_CASE("an arm that can flip at its neck is flagged") {
  // The lower arm of this C hangs on one anchor and two sensors, which are nearly in line.
  const Localization problem(
      generate_survey({{.shape = Shape::c, .sensors = 100, .anchors = std::size_t{8}},
                       MeanDegree{12},
                       {.sigma = 0.007}},
                      1),
      {}, {}, 1);
  const Assessment assessment = assess_fit(problem);
  for (NodeId node = 0; node < 100; ++node)
    if (const double y = problem.survey().sites[node].position.value_or(Point{})[1];
        y < 0.6 || y > 0.8)
      CHECK(assessment.doubts[node].has(Doubt::mirror) == (y > 0.8));
}

TEST_CASE("trials that the limit leaves out are mentioned") {
  const Localization problem(noisy_field(60, 1), {}, {}, 1);
  CHECK(!contains(remarks_of(assess_fit(problem), problem), "Skipped"));
  CHECK(contains(remarks_of(assess_fit(problem, {.trial_work = 10}), problem),
                 "the less likely trials"));
}

}  // namespace adlm::test
