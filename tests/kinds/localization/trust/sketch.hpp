#pragma once

#include <algorithm>
#include <functional>
#include <sstream>
#include <string>

#include "adlm/kinds/localization/generate.hpp"
#include "adlm/kinds/localization/trust/assessment.hpp"
#include "adlm/kinds/localization/trust/framework.hpp"
#include "kinds/localization/support/settle.hpp"

namespace adlm::test {

/// A small network drawn by hand, with exact ranges. Capital letters are anchors.
struct Sketch {
  Survey survey;

  explicit Sketch(std::initializer_list<std::pair<char, Point>> nodes, int dimension = 2) {
    survey.dimension = dimension;
    for (const auto& [name, point] : nodes)
      add(name, point);
  }

  void add(char name, const Point& point) {
    survey.names.emplace_back(1, name);
    survey.sites.push_back({name < 'a', point});
  }

  NodeId id(char name) const {
    return std::ranges::find(survey.names, std::string(1, name)) - survey.names.begin();
  }

  /// In each word, the first node measures all the others: "aABC bAa".
  Sketch& link(const std::string& words) {
    std::istringstream stream(words);
    for (std::string word; stream >> word;)
      for (const char peer : word.substr(1)) {
        Range range{id(word[0]), id(peer)};
        range.set_squared(squared_length(survey.sites[range.from].position.value_or(Point{}),
                                         survey.sites[range.to].position.value_or(Point{})));
        survey.ranges.push_back(range);
      }
    return *this;
  }

  Sketch& state_sigma(double sigma) {
    survey.errors.stated = true;
    for (Range& range : survey.ranges)
      range.weight = 1 / (sigma * sigma);
    return *this;
  }

  Localization problem(CostChoice cost = {}) const { return {survey, cost, {}, 1}; }

  Assessment assessed(CostChoice cost = {}) const {
    return assess(problem(cost), at_truth(problem(cost)));
  }

  /// The flagged sensors, as in "a:mirror b:few_anchors".
  std::string flags(const Assessment& assessment) const {
    std::string text;
    for (NodeId node = 0; node < survey.names.size(); ++node)
      if (assessment.doubts[node].any())
        text += (text.empty() ? "" : " ") + survey.names[node] + ":" +
                words_of(assessment.doubts[node]);
    return text;
  }
  std::string flags() const { return flags(assessed()); }
};

/// Four anchors, and three sensors that measure all of them and each other.
inline Sketch firm_square() {
  return Sketch({{'A', {0, 0}},
                 {'B', {10, 0}},
                 {'C', {0, 10}},
                 {'D', {10, 10}},
                 {'a', {3, 2}},
                 {'b', {8, 4}},
                 {'c', {4, 7}}})
      .link("aABCDbc bABCDc cABCD");
}

/// Four sensors under five anchors on a ceiling, one of which hangs lower by `drop`.
inline Sketch hall(double drop) {
  return Sketch({{'A', {0, 0, 3}},
                 {'B', {10, 0, 3}},
                 {'C', {0, 8, 3}},
                 {'D', {10, 8, 3}},
                 {'E', {5, 3, 3 - drop}},
                 {'a', {2, 3, 0.5}},
                 {'b', {8, 2, 1}},
                 {'c', {6, 6, 1.5}},
                 {'d', {3, 7, 0.8}}},
                3)
      .link("aABCDEbcd bABCDEcd cABCDEd dABCDE");
}

inline trust::Places true_places(const Localization& problem) {
  trust::Places places;
  for (const Site& site : problem.survey().sites)
    places.push_back(trust::place_of(site.position.value_or(Point{})));
  return places;
}

/// With no `calibration`, every node has the model's start.
inline Solution solution_of(const Localization& problem, const trust::Places& places,
                            const std::function<Calibration(NodeId)>& calibration = {}) {
  const Survey& survey = problem.survey();
  const std::vector<double> zeros(survey.sites.size() * 5);
  Solution solution{.nodes = std::vector<NodeState>(survey.sites.size())};
  for (NodeId node = 0; node < survey.sites.size(); ++node) {
    for (int axis = 0; axis < survey.dimension && !survey.sites[node].anchor; ++axis)
      solution.values.push_back(places[node][axis] - problem.position(node, zeros)[axis]);
    for (int i = 0; i < survey.model.unknowns(); ++i)
      solution.values.push_back((calibration ? calibration(node) : survey.model.start())[i]);
  }
  return solution;
}

/// The minimum that lies downhill once `change` has moved each true position.
template <class Change>
Solution settled_from(const Localization& problem, Change change) {
  trust::Places places = true_places(problem);
  std::ranges::for_each(places, change);
  return settled(problem, solution_of(problem, places));
}

/// The largest distance between a sensor's places in two solutions, and that sensor.
inline std::pair<double, NodeId> farthest_apart(const Localization& problem, const Solution& a,
                                                const Solution& b) {
  std::pair<double, NodeId> farthest{};
  for (NodeId node = 0; node < problem.graph().size(); ++node)
    farthest = std::max(farthest, {std::sqrt(squared_length(problem.position(node, a.values),
                                                            problem.position(node, b.values))),
                                   node});
  return farthest;
}

inline std::string remarks_of(const Assessment& assessment, const Localization& problem) {
  std::string text;
  for (const std::string& remark : findings_of(assessment, problem).remarks)
    text += remark + "\n";
  return text;
}

inline Survey noisy_field(std::size_t sensors, std::uint64_t seed, double degree = 14) {
  return generate_survey(
      {{.sensors = sensors, .anchors = sensors / 10}, MeanDegree{degree}, {.sigma = 0.004}}, seed);
}

inline Assessment assess_fit(const Localization& problem, const AssessmentLimits& limits = {}) {
  return assess(problem, settled(problem, at_truth(problem)), limits);
}

}  // namespace adlm::test
