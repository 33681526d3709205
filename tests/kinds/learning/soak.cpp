// Random learning problems. An answer holds if a descent of our own gains nothing from it.
#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "soak/optimality.hpp"
#include "soak/random_problem.hpp"

namespace adlm::test {
namespace {

struct Sample {
  double score(const Numbers& w) const {
    return std::inner_product(w.begin(), w.end(), features.begin(), 0.0);
  }

  Numbers features;  ///< with a last one of 1 for an intercept
  double label;
  NodeId node;
};

/// A row's cost, and its first two derivatives by the score.
struct RowLoss {
  double value;
  double first;
  double second;
};

struct Regression {
  RowLoss loss(const Sample& sample, const Numbers& w) const {
    const double score = sample.score(w);
    const double y = sample.label;
    const double wrong = 1 / (1 + std::exp(y * score));
    const double right = 1 / (1 + std::exp(-y * score));
    if (cost == "logistic")
      return {std::max(-y * score, 0.0) + std::log1p(std::exp(-std::abs(score))), -y * wrong,
              wrong * right};
    if (cost == "sigmoid")
      return {wrong, -y * wrong * right, wrong * right};  // a bound, since it is not convex
    const double error = std::abs(score - y);
    if (cost == "huber" && error > delta)
      return {delta * (error - delta / 2), std::copysign(delta, score - y), delta / error};
    return {error * error / 2, score - y, 1};
  }

  double objective(const Numbers& w) const {
    double sum = 0;
    for (const Sample& sample : samples)
      sum += row_weight * loss(sample, w).value;
    for (std::size_t i = 0; i < penalized; ++i)
      sum += l2 / 2 * w[i] * w[i] + l1 * std::abs(w[i]);
    return sum;
  }

  /// The minimum of a quadratic model with the l1 term, one coordinate at a time.
  Numbers newton_point(const Numbers& w) const {
    Numbers gradient(w.size());
    std::vector<Numbers> hessian(w.size(), Numbers(w.size()));
    for (const Sample& sample : samples) {
      const RowLoss row = loss(sample, w);
      for (std::size_t i = 0; i < w.size(); ++i) {
        gradient[i] += row_weight * row.first * sample.features[i];
        for (std::size_t j = 0; j < w.size(); ++j)
          hessian[i][j] += row_weight * row.second * sample.features[i] * sample.features[j];
      }
    }
    for (std::size_t i = 0; i < penalized; ++i) {
      gradient[i] += l2 * w[i];
      hessian[i][i] += l2;
    }
    Numbers next = w;
    for (std::size_t turn = 0; turn < 100 * w.size(); ++turn) {
      const std::size_t i = turn % w.size();
      if (hessian[i][i] == 0)
        continue;
      const double free = next[i] - gradient[i] / hessian[i][i];
      const double shrink = i < penalized ? l1 / hessian[i][i] : 0;
      const double move = free - std::clamp(free, -shrink, shrink) - next[i];
      next[i] += move;
      for (std::size_t j = 0; j < w.size(); ++j)
        gradient[j] += hessian[i][j] * move;
    }
    return next;
  }

  double lowest_from(Numbers w) const {
    for (int step = 0; step < 40; ++step) {
      Numbers next = newton_point(w);
      // Only a local minimum is promised, so a step must not leap a ridge into another valley.
      double leap = 1;
      for (const Sample& sample : samples)
        leap = std::max(leap, std::abs(sample.score(next) - sample.score(w)));
      for (std::size_t i = 0; i < w.size() && cost == "sigmoid"; ++i)
        next[i] = w[i] + (next[i] - w[i]) / leap;
      for (int halving = 0; halving < 20 && !(objective(next) < objective(w)); ++halving)
        for (std::size_t i = 0; i < w.size(); ++i)
          next[i] = (next[i] + w[i]) / 2;
      if (!(objective(next) < objective(w)))
        break;
      w = next;
    }
    return objective(w);
  }

  std::string cost;
  double delta = 1;
  double l1 = 0;
  double l2 = 0;
  std::size_t penalized = 0;
  bool intercept = false;
  std::vector<Sample> samples;
  double row_weight = 0;
};

/// Returns them as a LIBSVM file.
std::string draw_samples(Dice& dice, NodeId nodes, bool classes, Regression& fit) {
  Numbers hidden;
  Numbers units;
  const bool unscaled = dice.chance(0.25);
  for (std::size_t i = 0; i < fit.penalized; ++i) {
    hidden.push_back(dice.normal());
    units.push_back(unscaled ? dice.number({1e-4, 0.1, 1, 30, 1e4}) : 1);
  }
  const double noise = classes ? 1.5 : dice.number({0, 0.01, 0.5, 0.5});
  const double label_unit = unscaled ? dice.number({1e-5, 1, 1e5}) : 1;
  const std::uint32_t rows = dice.between(2 * nodes, 24);
  std::string file;
  for (std::uint32_t row = 0; row < rows; ++row) {
    Sample& sample = fit.samples.emplace_back();
    sample.node = ((row + 1) * nodes - 1) / rows;
    std::string cells;
    double score = noise * dice.normal();
    for (std::size_t i = 0; i < fit.penalized; ++i) {
      const double feature = row > 0 && dice.chance(0.15) ? 0 : dice.normal();
      score += hidden[i] * feature;
      sample.features.push_back(feature * units[i]);
      cells += feature == 0 ? "" : fmt::format(" {}:{}", i + 1, sample.features[i]);
    }
    sample.features.push_back(1);
    // The first two rows make sure of both classes.
    sample.label = !classes ? score * label_unit : (row < 2 ? row == 0 : score > 0) ? 1 : -1;
    file += fmt::format("{}{}\n", sample.label, cells);
  }
  return file;
}

RandomProblem draw_learning(Dice& dice, const std::string& algorithm) {
  RandomProblem problem;
  draw_peers(dice, algorithm, problem);
  Regression fit{.cost = dice.pick<std::string>({"logistic", "sigmoid", "squares", "huber"}),
                 .delta = dice.number({0.3, 1}),
                 .l1 = dice.number({0, 0, 0, 0.01, 0.1}),
                 .l2 = dice.number({0, 1e-3, 0.03, 0.3}),
                 .penalized = dice.between(1, 4),
                 .intercept = dice.chance(0.4)};
  problem.files["rows.libsvm"] = draw_samples(dice, problem.nodes.size(),
                                              fit.cost == "logistic" || fit.cost == "sigmoid", fit);
  problem.keys +=
      fmt::format("data = 'rows.libsvm'\ncost = '{}'\nl1 = {}\nl2 = {}\nintercept = {}\n", fit.cost,
                  fit.l1, fit.l2, fit.intercept);
  if (fit.cost == "huber")
    problem.keys += fmt::format("outlier_scale = {}\n", fit.delta);
  if (dice.chance(0.3)) {
    problem.keys += "split = " + dice.line({"'random'", "'by-label'", "{ dirichlet = 0.3 }"});
    problem.takes_lasting_faults = false;
  }
  double tolerance = 1e-10;
  if (const double looseness = draw_looseness(dice, algorithm); looseness > 1) {
    tolerance *= looseness * looseness;
    problem.stop_keys = fmt::format("stationarity = {}\n", tolerance);
  }

  problem.check = [fit, tolerance, links = problem.links, nodes = problem.nodes.size()](
                      const Answer& answer, const FinalNetwork& network) {
    Numbers w;
    for (std::size_t i = 1; i <= fit.penalized; ++i)
      w.push_back(answer.at(fmt::format("solution/w{}/value", i)));
    if (fit.intercept)
      w.push_back(answer.at("solution/intercept/value"));
    Regression left = fit;
    left.row_weight = 1.0 / static_cast<double>(fit.samples.size());
    const double at_zero = left.objective(Numbers(w.size()));
    std::erase_if(left.samples, [&](const Sample& row) { return !network.links(row.node, links); });
    double counted = 0;
    for (NodeId node = 0; node < nodes; ++node)
      counted += network.links(node, links) ? 1 : 0;
    left.row_weight *= static_cast<double>(nodes) / counted;
    return promises_of_a_fit(answer, left.objective(w), left.lowest_from(w), at_zero, tolerance);
  };
  return problem;
}

const bool added = add_family({"learning", 5, peer_algorithms(), draw_learning});

}  // namespace
}  // namespace adlm::test
