// The check under offsets, powers, regions, tracks and relative maps.
#include <doctest/doctest.h>

#include "adlm/core/random.hpp"
#include "adlm/kinds/localization/trust/fit.hpp"
#include "kinds/localization/trust/sketch.hpp"
#include "support/trial.hpp"

namespace adlm::test {
namespace {

/// The minimum downhill from the true positions, under any model.
Solution fitted(const Localization& problem) {
  const trust::Framework framework(problem, solution_of(problem, true_places(problem)));
  trust::Places places = framework.estimate();
  trust::Fit fit(framework, places);
  fit.release(framework.unknowns());
  for (int step = 0; step < 100 && fit.step() > 1e-9 * fit.cost();)
    ++step;
  return solution_of(problem, places,
                     [&](NodeId node) { return framework.calibration(node, places); });
}

Calibration true_calibration(const Survey& survey, NodeId node) {
  if (survey.model.path_loss)
    return {-43, 2.2};
  const Track* track = survey.track_of(node);
  const double own = 0.1 + 0.05 * ((track != nullptr ? track->first : node) % 4);
  return {survey.model.offset == Offset::none ? 0 : survey.model.is_common() ? 0.3 : own};
}

/// Fresh readings by the survey's model.
Localization measured(Survey survey, double sigma, std::uint64_t seed, double bias = 0) {
  Draws draws(seed, Purpose::tie_break);
  for (Range& range : survey.ranges) {
    const double length =
        std::sqrt(squared_length(survey.sites[range.from].position.value_or(Point{}),
                                 survey.sites[range.to].position.value_or(Point{})));
    const double exact = survey.model
                             .predict(length, true_calibration(survey, range.from),
                                      true_calibration(survey, range.to))
                             .value;
    const double reading = exact + bias + sigma * normal_quantile(draws.uniform(1e-9, 1 - 1e-9));
    range.set_range(survey.model.path_loss ? survey.model.path_loss->distance(reading) : reading);
    if (survey.model.path_loss)
      survey.powers.push_back(reading);
  }
  return {survey, {}, {}, 1};
}

/// Five sensors beside four anchors, where an offset is easily mistaken for a shift.
Sketch yard(MeasurementModel model = {}) {
  Sketch sketch({{'A', {0, 0}},
                 {'B', {10, 0}},
                 {'C', {0, 10}},
                 {'D', {10, 10}},
                 {'a', {3, 2}},
                 {'b', {8, 4}},
                 {'c', {4, 7}},
                 {'d', {14, 5}},
                 {'e', {6, 13}}});
  sketch.survey.model = model;
  return sketch.link("aABCDbcde bABCDcde cABCDde dABCDe eABCD")
      .link(model.unknowns() > 0 ? "ABCD BCD CD" : "");
}

Sketch without_anchors(Sketch sketch) {
  for (Site& site : sketch.survey.sites)
    site.anchor = false;
  return sketch;
}

Sketch with_heights(Sketch sketch, double slack = 0) {
  for (const Site& site : sketch.survey.sites) {
    const double height = site.position.value_or(Point{})[2];
    Box& box = sketch.survey.boxes.emplace_back();
    box.low[2] = height - slack;
    box.high[2] = height + slack;
  }
  return sketch;
}

Sketch below(Sketch sketch, double height) {
  sketch.survey.boxes.assign(sketch.survey.sites.size(), {.high = {Box::far, Box::far, height}});
  return sketch;
}

/// The yard at 300 times its size, on the ellipsoid.
Sketch on_the_earth() {
  Sketch sketch = yard();
  const Earth earth({8, 46, 0});
  sketch.survey.dimension = 3;
  sketch.survey.earth = earth;
  sketch.survey.has_heights = false;
  sketch.survey.boxes.assign(9, {{-Box::far, -Box::far, 0}, {Box::far, Box::far, 0}});
  for (Site& site : sketch.survey.sites) {
    const Point flat = site.position.value_or(Point{});
    site.position = earth.local({8 + flat[0] / 250, 46 + flat[1] / 370, 0});
  }
  return sketch;
}

/// A tag that circles among five anchors.
Survey track_of(NodeId times, Offset offset, bool has_anchor_pairs = true) {
  Sketch sketch({{'A', {0, 0}}, {'B', {10, 0}}, {'C', {0, 10}}, {'D', {10, 10}}, {'E', {5, -3}}});
  Survey survey = sketch.link(has_anchor_pairs ? "ABCDE BCDE CDE DE" : "").survey;
  survey.model.offset = offset;
  survey.tracks.push_back({"tag", 5, std::vector<std::string>(times)});
  for (NodeId time = 0; time < times; ++time) {
    survey.names.emplace_back("tag");
    survey.sites.push_back({false, Point{5 + 4 * std::cos(time), 5 + 3 * std::sin(time), 0}});
    for (NodeId anchor = 0; anchor < 5; ++anchor)
      survey.ranges.push_back({5 + time, anchor});
  }
  return survey;
}

Assessment assess_fitted(const Localization& problem) {
  return assess(problem, fitted(problem));
}

std::string remarks_on(const Localization& problem) {
  return remarks_of(assess_fitted(problem), problem);
}

/// Sums of squares over fresh noise.
struct Scatter {
  double errors = 0;
  double std_errors = 0;
  double bounds = 0;
  double noise = 0;  ///< in units of the true one
  Calibration term_errors{};
  Calibration term_std_errors{};
  int flagged = 0;
  int with_outliers = 0;

  Scatter(const Survey& survey, double sigma, int draws) {
    for (int seed = 1; seed <= draws; ++seed) {
      const Localization problem = measured(survey, sigma, seed);
      const Solution solution = fitted(problem);
      const Assessment assessment = assess(problem, solution);
      const Scorecard card = assessment.scorecard.value_or(Scorecard{});
      errors += card.rmse * card.rmse * static_cast<double>(card.sensors);
      bounds += card.bound * card.bound * static_cast<double>(card.sensors);
      noise += std::pow(assessment.noise.value_or(0) / sigma, 2) / draws;
      flagged += std::ranges::any_of(assessment.doubts, &Doubts::any) ? 1 : 0;
      with_outliers += assessment.outliers.empty() ? 0 : 1;
      for (const NodeId node : assessment.placed)
        std_errors += std::pow(assessment.std_errors[node], 2);
      for (NodeId node = 0; node < assessment.calibration_errors.size(); ++node)
        for (const int i : {0, 1}) {
          term_errors[i] += std::pow(
              problem.calibration(node, solution.values)[i] - true_calibration(survey, node)[i], 2);
          term_std_errors[i] += std::pow(assessment.calibration_errors[node][i], 2);
        }
    }
  }
};

}  // namespace

TEST_CASE(
    "standard errors, noise and bound match the scatter over fresh noise, under every model") {
  const PathLoss given{-43, 2.2};
  const PathLoss unknown{.fitted = true};
  for (const auto& [name, survey, sigma] :
       std::initializer_list<std::tuple<std::string, Survey, double>>{
           {"common", yard({Offset::common}).survey, 0.05},
           {"per node", yard({Offset::per_node}).survey, 0.05},
           {"given path loss", yard({.path_loss = given}).survey, 0.3},
           {"fitted path loss", yard({.path_loss = unknown}).survey, 0.3},
           {"known heights", with_heights(hall(0)).survey, 0.05},
           {"bounds", below(hall(0), 2.5).survey, 0.01},
           {"geodetic", on_the_earth().survey, 0.05},
           {"relative", without_anchors(yard()).survey, 0.05},
           {"relative, common", without_anchors(yard({Offset::common})).survey, 0.05},
           {"relative, known heights", with_heights(without_anchors(hall(0))).survey, 0.05},
           {"track", track_of(8, Offset::per_node), 0.05}}) {
    const std::string model = name;
    CAPTURE(model);
    const Scatter scatter(survey, sigma, 300);
    CHECK(relative_error(std::sqrt(scatter.std_errors), std::sqrt(scatter.errors)) < 0.08);
    CHECK(relative_error(std::sqrt(scatter.bounds), std::sqrt(scatter.errors)) < 0.08);
    CHECK(relative_error(std::sqrt(scatter.noise), 1) < 0.05);
    for (int i = 0; i < survey.model.unknowns(); ++i)
      CHECK(relative_error(std::sqrt(scatter.term_std_errors[i]),
                           std::sqrt(scatter.term_errors[i])) < 0.12);
    CHECK(scatter.flagged <= 6);
    CHECK(scatter.with_outliers <= 20);
  }
}

TEST_CASE("narrow bounds lower the standard errors, though not below the errors") {
  const Scatter narrow(with_heights(hall(0), 0.02).survey, 0.05, 100);
  CHECK(narrow.std_errors < narrow.bounds / 2);
  CHECK(narrow.std_errors > narrow.errors);
  CHECK(std::sqrt(narrow.std_errors) < 1.2 * std::sqrt(narrow.errors));
}

TEST_CASE("a mirror image is not flagged where the region rules it out") {
  CHECK(contains(hall(0).flags(), "a:coplanar_anchors mirror"));
  CHECK(with_heights(hall(0)).flags().empty());
  CHECK(below(hall(0), 2.5).flags().empty());
  CHECK(contains(below(hall(0), 9).flags(), "a:coplanar_anchors mirror"));
}

TEST_CASE("with a known height or bounds a sensor needs fewer neighbours") {
  const auto tag = [](const std::string& links) {
    return Sketch({{'A', {0, 0, 3}},
                   {'B', {6, 0, 2}},
                   {'C', {0, 5, 3}},
                   {'D', {3, 0, 4}},
                   {'a', {2, 2, 1}}},
                  3)
        .link(links)
        .state_sigma(0.02);
  };
  CHECK(tag("aABC").flags() == "a:few_neighbours mirror");
  CHECK(with_heights(tag("aABC")).flags().empty());
  CHECK(with_heights(tag("aAB")).flags() == "a:few_neighbours mirror");
  CHECK(with_heights(tag("aABD")).flags() == "a:collinear_anchors mirror");
  CHECK(below(tag("aABC"), 2).flags().empty());
  CHECK(below(tag("aABC"), 9).flags() == "a:mirror");
}

TEST_CASE("a relative map is flagged only where its shape is in doubt") {
  Sketch sketch = without_anchors(yard());
  CHECK(sketch.flags().empty());
  sketch.add('p', {-4, 4});
  sketch.add('q', {20, 5});
  CHECK(sketch.link("pAa qd").flags() == "p:few_neighbours mirror q:few_neighbours");
  CHECK(Sketch({{'a', {0, 0}}, {'b', {4, 0}}, {'c', {1, 3}}}).link("abc bc").flags().empty());
  CHECK(without_anchors(firm_square()).flags().empty());
}

TEST_CASE("the verdict on a relative map speaks of no anchors") {
  Sketch sketch = without_anchors(yard());
  sketch.add('p', {-4, 4});
  sketch.add('q', {20, 5});
  CHECK(contains(remarks_on(measured(sketch.link("pq").survey, 0.05, 1)),
                 "No path to the largest part of the network"));
  Sketch few({{'a', {0, 0}}, {'b', {4, 0}}, {'c', {1, 3}}, {'d', {5, 4}}});
  few.link("abcd bcd cd").survey.model.offset = Offset::per_node;
  CHECK(contains(remarks_on(measured(few.survey, 0.05, 1)), "Add more ranges"));
}

TEST_CASE("the figures of a relative map do not depend on its frame") {
  const Localization problem = measured(without_anchors(yard()).survey, 0.05, 1);
  const Solution solution = fitted(problem);
  Solution turned = solution;
  for (std::size_t i = 0; i < turned.values.size(); i += 2) {
    turned.values[i] = 50 + 0.6 * solution.values[i] + 0.8 * solution.values[i + 1];
    turned.values[i + 1] = 0.8 * solution.values[i] - 0.6 * solution.values[i + 1];
  }
  const Assessment first = assess(problem, solution);
  const Assessment second = assess(problem, turned);
  for (NodeId node = 0; node < 9; ++node)
    CHECK(second.std_errors[node] == doctest::Approx(first.std_errors[node]));
  CHECK(second.scorecard.value_or(Scorecard{}).rmse ==
        doctest::Approx(first.scorecard.value_or(Scorecard{.rmse = 1}).rmse));
}

TEST_CASE("an outlier is named under an offset and among powers") {
  for (const MeasurementModel& model :
       {MeasurementModel{Offset::per_node}, {.path_loss = PathLoss{.fitted = true}}}) {
    Survey survey = measured(yard(model).survey, 0.05, 1).survey();
    (model.path_loss ? survey.powers[5] : survey.ranges[5].range) += 1;
    const Localization problem(survey, {}, {}, 1);
    const Assessment assessment = assess_fitted(problem);
    REQUIRE(assessment.outliers.size() == 1);
    CHECK(assessment.outliers[0].range == 5);
    CHECK(std::abs(assessment.outliers[0].excess - 1) < 0.2);
    CHECK(
        contains(remarks_of(assessment, problem), model.path_loss ? "dB too strong" : "too long"));
  }
}

TEST_CASE("a calibration that the data do not determine is warned of") {
  CHECK(!contains(remarks_on(measured(track_of(8, Offset::per_node), 0.05, 1)), "determine"));
  // A constant can pass from the tag's offset to those of all anchors, and moves no position.
  const Localization tag = measured(track_of(8, Offset::per_node, false), 0.05, 1);
  CHECK(contains(remarks_on(tag), "do not determine the offsets of A, B, C, D, E and 1 more"));
  CHECK(assess_fitted(tag).std_errors[5] < 0.2);

  Sketch far({{'A', {0, 0}}, {'B', {4, 0}}, {'C', {0, 4}}, {'D', {4, 4}}, {'a', {12, 7}}});
  far.link("aABCD").state_sigma(0.01).survey.model.offset = Offset::common;
  CHECK(contains(remarks_on(measured(far.survey, 0.01, 1)), "barely determine the common offset"));

  // With no anchors, a larger map and a stronger radio give the same powers.
  const Sketch powers = yard({.path_loss = PathLoss{.fitted = true}});
  CHECK(!contains(remarks_on(measured(powers.survey, 0.3, 1)), "determine"));
  CHECK(contains(remarks_on(measured(without_anchors(powers).survey, 0.3, 1)),
                 "do not determine the path loss"));
}

TEST_CASE("a long track has standard errors, and every mirror image is tried") {
  const Localization problem = measured(track_of(60'000, Offset::per_node), 0.05, 1);
  const Assessment assessment = assess_fitted(problem);
  CHECK(!contains(remarks_of(assessment, problem), "Skipped"));
  CHECK(std::ranges::none_of(assessment.doubts, &Doubts::any));
  const Scorecard card = assessment.scorecard.value_or(Scorecard{});
  CHECK(relative_error(card.rmse, card.bound) < 0.02);
}

TEST_CASE("an offset that is not fitted is pointed out, and seldom on clean ranges") {
  int alarms = 0;
  for (std::uint64_t seed = 1; seed <= 200; ++seed)
    alarms += assess_fitted(measured(yard().survey, 0.05, seed)).unfitted_offset ? 1 : 0;
  CHECK(alarms <= 4);
  const Localization problem = measured(yard().survey, 0.05, 1, -0.2);
  const Estimate offset = assess_fitted(problem).unfitted_offset.value_or(Estimate{});
  CHECK(std::abs(offset.value + 0.2) < 3 * offset.std_error);
  CHECK(offset.std_error < 0.03);
  CHECK(contains(remarks_on(problem), R"(offset = "common")"));
}

TEST_CASE("a sigma that the residuals contradict is pointed out, in either direction") {
  const auto remarks = [](double sigma) {
    return remarks_on(measured(yard().state_sigma(sigma).survey, 0.05, 1));
  };
  CHECK(contains(remarks(5), "far below the `sigma` of 5,"));
  CHECK(contains(remarks(0.01), "times what `sigma` says"));
  CHECK(!contains(remarks(0.05), "The residuals show"));
}

}  // namespace adlm::test
