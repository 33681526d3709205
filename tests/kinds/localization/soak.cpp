// Random surveys. An answer holds if the objective, as the docs define it, has no slope there.
#include <algorithm>
#include <array>
#include <complex>
#include <numbers>
#include <span>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "soak/optimality.hpp"
#include "soak/random_problem.hpp"

namespace adlm::test {
namespace {

enum class Radio { plain, common_offset, own_offsets, powers, fitted_powers };

struct Reading {
  NodeId from;
  NodeId to;
  double value;
  double weight;
};

/// A tiny imaginary step gives a slope with no cancellation, which a difference would suffer far
/// from the origin.
using Stepped = std::vector<std::complex<double>>;

double median(Numbers values) {
  std::ranges::sort(values);
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

/// Its unknowns are one list: x, y, z and an offset for each node, and then those that all share.
class RandomSurvey {
 public:
  RandomSurvey(Dice& dice, const std::string& algorithm, RandomProblem& problem)
      : dimensions_(dice.chance(0.75) ? 2 : 3),
        anchors_(dice.chance(0.1) ? 0 : dimensions_ + dice.between(1, 2)),
        nodes_(anchors_ + (anchors_ == 0 ? dice.between(4, 5) : dice.between(1, 4))),
        cost_(dice.pick<std::string>({"range", "range", "squared-range", "huber", "cauchy"})) {
    if (cost_ != "squared-range" && anchors_ > 0 && dice.chance(0.4))
      radio_ = dice.pick<Radio>(
          {Radio::common_offset, Radio::own_offsets, Radio::powers, Radio::fitted_powers});
    if (algorithm == "dgd" && shares_unknowns())
      radio_ = Radio::own_offsets;
    size_ = has_powers() ? 5 : dice.number({1e-3, 1, 1, 30, 1e4});
    noise_ = has_powers() ? 1 : size_ * dice.number({0.003, 0.03});
    problem.keys = fmt::format("nodes = 'nodes.csv'\nranges = 'ranges.csv'\ncost = '{}'\n", cost_);
    if (cost_ == "huber" || cost_ == "cauchy")
      problem.keys += fmt::format("outlier_scale = {}\n", 2 * noise_);
    constexpr std::array radio_keys{"", "offset = 'common'\n", "offset = 'per-node'\n",
                                    "path_loss = { at_1m = -40, exponent = 2.5 }\n",
                                    "path_loss = 'fit'\n"};
    problem.keys += radio_keys.at(static_cast<std::size_t>(radio_));
    draw_nodes(dice, algorithm != "dgd", problem);
    draw_readings(dice, problem);
    draw_method(dice, algorithm, problem);
  }

  std::vector<Promise> check(const Answer& answer, const FinalNetwork& network) const {
    const Numbers at = unknowns_in(answer);
    const auto slope_by = [&](std::size_t i) {
      Stepped x(at.begin(), at.end());
      x[i].imag(1e-30);
      return objective_at(x, network).imag() / 1e-30;
    };
    double steepest = 0;
    double outside = 0;
    for (NodeId node = 0; node < nodes_; ++node) {
      double squares = 0;
      for (std::size_t i = 4 * node; i < 4 * node + 4 && network.is_up(node); ++i) {
        const auto [least, most] = bounds_[i];
        const double slope = slope_by(i);
        // An average of copies is on a bound only to within the tolerance on consensus.
        const double room = std::max(0.0, (slope > 0 ? at[i] - least : most - at[i]) - consensus_);
        squares += std::pow(std::min(std::abs(slope), room * curvature_), 2);
        outside = std::max({outside, least - at[i], at[i] - most});
      }
      steepest = std::max(steepest, std::sqrt(squares));
    }
    // An unknown that all share counts by a node's part of its slope, scaled to a length. A
    // decibel is taken for the longest length that any likely exponent gives it.
    const double per_length = 10 / std::numbers::ln10 / length_;
    const auto shared_slope = [&](std::size_t i) {
      return std::abs(slope_by(4 * nodes_ + i)) / nodes_;
    };
    if (radio_ == Radio::common_offset)
      steepest = std::max(steepest, shared_slope(0));
    if (radio_ == Radio::fitted_powers)
      steepest =
          std::max({steepest, per_length * shared_slope(1), per_length / 20 * shared_slope(2)});

    // The files have one value of a shared unknown. It may differ from a node's own by the
    // tolerance on consensus, for each hop.
    const double moved = shares_unknowns() ? 3 * consensus_ : 0;
    const double slack = 4 * nodes_ * curvature_ * moved;
    const double value = objective_at({at.begin(), at.end()}, network).real();
    return {{"the steepest slope", steepest, 1.001 * stationarity_ + slack},
            {"the distance outside the bounds", outside, 1e-9 * length_},
            {"the error of the objective", std::abs(value - answer.at("summary/objective")),
             1e-9 * (value + curvature_ * length_ * length_) + slack * length_}};
  }

 private:
  static constexpr std::array columns{"x", "y", "z"};

  bool has_powers() const { return radio_ == Radio::powers || radio_ == Radio::fitted_powers; }
  bool shares_unknowns() const {
    return radio_ == Radio::common_offset || radio_ == Radio::fitted_powers;
  }

  std::complex<double> predict(const Stepped& x, NodeId from, NodeId to) const {
    const auto* a = &x[4 * from];
    const auto* b = &x[4 * to];
    const auto* shared = &x[4 * nodes_];
    std::complex<double> squares;
    for (int axis = 0; axis < 3; ++axis)
      squares += (a[axis] - b[axis]) * (a[axis] - b[axis]);
    return has_powers() ? shared[1] - 5.0 * shared[2] * std::log10(squares)
                        : std::sqrt(squares) + a[3] + b[3] + shared[0];
  }

  std::complex<double> objective_at(const Stepped& x, const FinalNetwork& network) const {
    const double delta = 2 * noise_;
    std::complex<double> sum;
    for (const auto& [from, to, value, weight] : readings_) {
      if (!network.joins(from, to))
        continue;
      const auto predicted = predict(x, from, to);
      const auto error = value > predicted.real() ? value - predicted : predicted - value;
      auto cost = error * error;
      if (cost_ == "squared-range")
        cost *= (value + predicted) * (value + predicted);
      else if (cost_ == "cauchy")
        cost = delta * delta * std::log(1.0 + cost / delta / delta);
      else if (cost_ == "huber" && error.real() > delta)
        cost = delta * (2.0 * error - delta);
      sum += 2 * weight * cost;
    }
    return sum;
  }

  Numbers unknowns_in(const Answer& answer) const {
    Numbers x = truth_;
    for (NodeId node = 0; node < nodes_; ++node) {
      for (std::size_t axis = 0; node >= anchors_ && axis < dimensions_; ++axis)
        x[4 * node + axis] = answer.at(fmt::format("solution/n{}/{}", node, columns.at(axis)));
      if (const auto offset = answer.find(fmt::format("offsets/n{}/offset", node));
          offset != answer.end())
        x[4 * node + 3] = offset->second;
    }
    if (radio_ == Radio::common_offset)
      x[4 * nodes_] = answer.at("summary/offset");
    if (radio_ == Radio::fitted_powers) {
      x[4 * nodes_ + 1] = answer.at("summary/path_loss/at_1m");
      x[4 * nodes_ + 2] = answer.at("summary/path_loss/exponent");
    }
    return x;
  }

  /// The anchors stand around the sensors. What is known has equal bounds.
  void draw_nodes(Dice& dice, bool may_bound, RandomProblem& problem) {
    const double east = size_ * dice.number({0, 0, 1000});
    const bool has_wall = may_bound && anchors_ > 0 && dice.chance(0.15);
    const bool knows_y = may_bound && anchors_ > 0 && dice.chance(0.1);
    const double wall = east + 0.2 * size_;
    if (has_wall)
      problem.keys += fmt::format("bounds = {{ x = [-inf, {}] }}\n", wall);
    if (anchors_ > 0)
      problem.keys += dice.line({"", "", "", has_wall ? "" : "start = 'truth'"});
    std::string& file = problem.files["nodes.csv"] =
        fmt::format("id,role,{}{}\n", fmt::join(std::span(columns).first(dimensions_), ","),
                    knows_y ? ",fixed" : "");
    for (NodeId node = 0; node < nodes_; ++node) {
      const bool anchor = node < anchors_;
      const double angle =
          anchor ? 6.3 * node / anchors_ + dice.uniform() / 2 : dice.uniform(0, 6.3);
      const double radius = size_ * (anchor ? 1 : dice.uniform(0.1, 0.9));
      const double height = size_ * (anchor ? node % 2 - 0.5 : dice.uniform(-0.4, 0.4));
      const std::array place{east + radius * std::cos(angle), radius * std::sin(angle),
                             dimensions_ == 3 ? height : 0, 0.0};
      const bool fixed = knows_y && node == anchors_;
      for (std::size_t i = 0; i < place.size(); ++i) {
        const bool free = i == 3 ? radio_ == Radio::own_offsets
                                 : !anchor && i < dimensions_ && !(fixed && i == 1);
        truth_.push_back(place[i]);
        bounds_.emplace_back(free ? -HUGE_VAL : place[i],
                             free ? (has_wall && i == 0 ? wall : HUGE_VAL) : place[i]);
      }
      problem.nodes.push_back(fmt::format("n{}", node));
      file += fmt::format("n{},{},{}{}\n", node, anchor ? "anchor" : "sensor",
                          fmt::join(std::span(place).first(dimensions_), ","),
                          fixed     ? ",y"
                          : knows_y ? ","
                                    : "");
    }
    truth_.insert(truth_.end(), {radio_ == Radio::common_offset ? 0.05 * size_ : 0, -40, 2.5});
  }

  void draw_readings(Dice& dice, RandomProblem& problem) {
    const bool weighted = dice.chance(0.3);
    const bool fits_anchors = radio_ == Radio::own_offsets || shares_unknowns();
    std::string& file = problem.files["ranges.csv"] =
        fmt::format("from,to,{}{}\n", has_powers() ? "rssi" : "range", weighted ? ",sigma" : "");
    Numbers lengths;
    Numbers weights;
    for (NodeId to = fits_anchors ? 1 : anchors_; to < nodes_; ++to)
      for (NodeId from = 0; from < to; ++from) {
        // Every node is linked to the first or to the last, and those to each other.
        if (from > 0 && (to + 1 < nodes_ || from >= anchors_) && dice.chance(0.2))
          continue;
        const double sigma = noise_ * dice.uniform(0.7, 1.4);
        const double wild = dice.chance(0.05) ? 10 * noise_ : 0;
        const double noisy =
            predict({truth_.begin(), truth_.end()}, from, to).real() + sigma * dice.normal() + wild;
        const double value = has_powers() ? noisy : std::abs(noisy);
        readings_.push_back({from, to, value, weighted ? 1 / (sigma * sigma) : 1});
        problem.links.emplace_back(from, to);
        lengths.push_back(has_powers() ? std::pow(10, (-40 - value) / 25) : value);
        weights.push_back(readings_.back().weight);
        file += fmt::format("n{},n{},{}{}\n", from, to, value,
                            weighted ? fmt::format(",{}", sigma) : "");
      }
    length_ = median(lengths);
    const double gain = has_powers()               ? 25 / std::numbers::ln10 / length_
                        : cost_ == "squared-range" ? 2 * length_
                                                   : 1;
    curvature_ = median(weights) * gain * gain;
  }

  void draw_method(Dice& dice, const std::string& algorithm, RandomProblem& problem) {
    problem.method_keys =
        draw_penalty_keys(dice, algorithm, (algorithm == "dgd" ? 8 : 3) * curvature_);
    if (algorithm != "auto")
      problem.method_keys += draw_averaging_keys(dice, algorithm);
    const double looseness = draw_looseness(dice, algorithm);
    consensus_ = looseness * 1e-6 * length_;
    stationarity_ = looseness * 1e-5 * curvature_ / (cost_ == "squared-range" ? 4 : 1) * length_;
    // The docs give no default for powers.
    if (looseness > 1 || has_powers())
      problem.stop_keys =
          fmt::format("consensus = {}\nstationarity = {}\n", consensus_, stationarity_);
  }

  std::uint32_t dimensions_;
  NodeId anchors_;  ///< they come first
  NodeId nodes_;
  std::string cost_;
  Radio radio_ = Radio::plain;
  double size_ = 1;
  double noise_ = 0;
  Numbers truth_;
  std::vector<std::pair<double, double>> bounds_;
  std::vector<Reading> readings_;
  double length_ = 0;     ///< the median range
  double curvature_ = 0;  ///< half that of a typical pair's cost
  double consensus_ = 0;  ///< this and the next: the tolerances
  double stationarity_ = 0;
};

RandomProblem draw_survey(Dice& dice, const std::string& algorithm) {
  RandomProblem problem;
  const RandomSurvey survey(dice, algorithm, problem);
  problem.check = std::bind_front(&RandomSurvey::check, survey);
  return problem;
}

const bool added =
    add_family({"localization", 4, {"admm", "adpm", "dgd", "multipliers", "penalty"}, draw_survey});

}  // namespace
}  // namespace adlm::test
