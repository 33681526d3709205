// Random formulas. Each is drawn both as text and as a function of our own, and an answer holds if
// it meets the first-order conditions of those functions.
#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "soak/optimality.hpp"
#include "soak/random_problem.hpp"

namespace adlm::test {
namespace {

using Indices = std::vector<std::size_t>;
using Span = std::array<double, 2>;

/// `at` takes the variables without their units.
struct Written {
  std::string text;
  Function at;
};

/// What one node, or one block, brings to the problem.
struct Share {
  Indices variables;
  std::vector<Written> terms;
  std::vector<Written> kinks;  ///< the cost has the absolute value of each
  std::vector<Written> equations;
  std::vector<Written> inequalities;
};

/// How much a method can take.
enum class Sets { none, intervals, any };

class RandomFormulas {
 public:
  RandomFormulas(Dice& dice, std::size_t count, Sets sets)
      : sets_(sets), has_units_(dice.chance(0.2)) {
    cost_unit_ = has_units_ ? dice.number({1e-8, 1, 1e8}) : 1;
    for (std::size_t i = 0; i < count; ++i) {
      const bool same = i > 0 && dice.chance(0.6);
      units_.push_back(same ? units_[0] : has_units_ ? dice.number({1e-6, 1e-4, 1e5, 1e7}) : 1);
      const double inside = feasible_.emplace_back(hundredths(dice, -1, 1));
      std::vector<Span>& parts = intervals_.emplace_back(1, Span{-HUGE_VAL, HUGE_VAL});
      if (sets != Sets::none && dice.chance(0.35)) {
        parts[0] = {inside - hundredths(dice, 0.1, 1), inside + hundredths(dice, 0.1, 1)};
        if (sets == Sets::any && dice.chance(0.25))
          parts.push_back({parts[0][1] + 0.5, parts[0][1] + 1.5});
      }
    }
  }

  /// As an entry of the table `variables`, for each of these.
  std::string draw_variables(Dice& dice, const Indices& variables) const {
    std::vector<std::string> entries;
    for (const std::size_t i : variables) {
      std::vector<std::string> parts;
      for (const auto& [least, most] : intervals_[i])
        parts.push_back(fmt::format("[{}, {}]", least * units_[i], most * units_[i]));
      const double start =
          std::clamp(dice.number({0, 1, -0.7}), intervals_[i][0][0], intervals_[i][0][1]);
      entries.push_back(fmt::format("u{} = {{ start = {}, in = [{}] }}", i, start * units_[i],
                                    fmt::join(parts, ", ")));
    }
    return fmt::format("variables = {{ {} }}\n", fmt::join(entries, ", "));
  }

  /// Adds a node, and returns its keys. Its cost is bounded below, and all sets have a common
  /// point.
  std::string draw_share(Dice& dice, const Indices& variables) {
    Share& share = shares_.emplace_back(Share{variables});
    for (const std::size_t i : variables)
      share.terms.push_back(draw_bowl(dice, i));
    if (dice.chance(0.6))
      share.terms.push_back(draw_ripple(dice, variables));
    if (sets_ == Sets::any && dice.chance(0.15))
      share.kinks.push_back(draw_plane(dice, variables));
    if (sets_ == Sets::any && dice.chance(0.3))
      share.inequalities.push_back(draw_constraint(dice, variables, 0.1));
    if (sets_ == Sets::any && variables.size() > 1 && dice.chance(0.15))
      share.equations.push_back(draw_constraint(dice, variables, 0));

    std::vector<std::string> terms;
    std::vector<std::string> constraints;
    for (const Written& term : share.terms)
      terms.push_back(term.text);
    for (const Written& kink : share.kinks)
      terms.push_back("abs(" + kink.text + ")");
    for (const Written& inequality : share.inequalities)
      constraints.push_back("'" + inequality.text + " <= 0'");
    for (const Written& equation : share.equations)
      constraints.push_back("'" + equation.text + " = 0'");
    const std::string sum = fmt::format("{}", fmt::join(terms, " + "));
    return fmt::format("cost = '{}'\nconstraints = [{}]\n",
                       cost_unit_ == 1 ? sum : fmt::format("{}*({})", cost_unit_, sum),
                       fmt::join(constraints, ", "));
  }

  std::string draw_coupling(Dice& dice, const Indices& variables) {
    return "'" + coupling_.emplace_back(draw_plane(dice, variables)).text + " = 0'";
  }

  void draw_method(Dice& dice, const std::string& algorithm, RandomProblem& problem) {
    const double rho = (algorithm == "dgd" ? 10 : 4) * cost_unit_;
    problem.method_keys +=
        draw_penalty_keys(dice, algorithm, coupling_.empty() ? rho / units_[0] / units_[0] : rho);
    if (const double looseness = draw_looseness(dice, algorithm); !has_units_ && looseness > 1) {
      tolerance_ *= looseness;
      problem.stop_keys =
          fmt::format("consensus = {}\nstationarity = {}\n", tolerance_ / 10, tolerance_);
    }
  }

  /// Of the problem that the `counted` nodes make up.
  std::vector<Promise> check(const Answer& answer, const Indices& counted) const {
    Numbers at;
    for (std::size_t i = 0; i < units_.size(); ++i)
      at.push_back(answer.at(fmt::format("solution/u{}/value", i)) / units_[i]);
    Conditions conditions;
    std::vector<Function> terms;
    std::set<std::size_t> held;
    for (const std::size_t node : counted) {
      const Share& share = shares_[node];
      held.insert(share.variables.begin(), share.variables.end());
      for (const Written& term : share.terms)
        terms.push_back(term.at);
      for (const Written& equation : share.equations)
        conditions.equations.push_back(equation.at);
      for (const Written& inequality : share.inequalities)
        conditions.inequalities.push_back(inequality.at);
      // |g| is the least t with −t ≤ g ≤ t.
      for (const Written& kink : share.kinks) {
        const std::size_t t = at.size();
        at.push_back(std::abs(kink.at(at)));
        terms.emplace_back([t](const Numbers& x) { return x[t]; });
        for (const double sign : {1, -1})
          conditions.inequalities.emplace_back(
              [&kink, sign, t](const Numbers& x) { return sign * kink.at(x) - x[t]; });
      }
    }
    for (const std::size_t i : held) {
      const auto [least, most] = std::ranges::min(intervals_[i], {}, [&](const Span& part) {
        return std::max(part[0] - at[i], at[i] - part[1]);
      });
      conditions.add_bounds(i, least, most);
    }
    double gap = 0;
    for (const Written& row : coupling_) {
      conditions.equations.push_back(row.at);
      gap = std::hypot(gap, row.at(at));
    }
    conditions.cost = [&](const Numbers& x) {
      double sum = 0;
      for (const Function& term : terms)
        sum += term(x);
      return sum;
    };
    // With units, a residual is a share of its terms and of their change, which are below 100 here.
    const double limit = tolerance_ * (has_units_ ? 100 : 1.001);
    const double objective = conditions.cost(at);
    std::vector<Promise> promises{
        {"the largest violation", conditions.violation(at), limit},
        {"the residual of the first-order conditions", conditions.residual(at), limit},
        {"the error of the objective",
         std::abs(objective - answer.at("summary/objective") / cost_unit_),
         1e-9 * (1 + std::abs(objective))}};
    if (!coupling_.empty())
      promises.push_back({"the gap in the coupling", gap, limit / 10});
    return promises;
  }

 private:
  static double hundredths(Dice& dice, double least, double most) {
    return std::round(100 * dice.uniform(least, most)) / 100;
  }

  std::string name(std::size_t i) const {
    return has_units_ ? fmt::format("(u{}/{})", i, units_[i]) : fmt::format("u{}", i);
  }

  /// A term that grows in both directions.
  Written draw_bowl(Dice& dice, std::size_t i) const {
    const double a = hundredths(dice, 0.3, 2);
    const double b = hundredths(dice, -1.5, 1.5);
    if (dice.chance(0.7))
      return {fmt::format("{}*({} - {})^2", a, name(i), b),
              [=](const Numbers& x) { return a * std::pow(x[i] - b, 2); }};
    if (dice.chance(0.5))
      return {fmt::format("({}^2 - {})^2/4", name(i), a),
              [=](const Numbers& x) { return std::pow(x[i] * x[i] - a, 2) / 4; }};
    return {fmt::format("cosh({} - {})", name(i), b),
            [=](const Numbers& x) { return std::cosh(x[i] - b); }};
  }

  /// A term that is not convex.
  Written draw_ripple(Dice& dice, const Indices& variables) const {
    const std::size_t i = variables.front();
    const std::size_t j = variables.back();
    const double a = hundredths(dice, -1, 1);
    if (dice.chance(0.4))
      return {fmt::format("{}*sin({} + {})", a, name(i), name(j)),
              [=](const Numbers& x) { return a * std::sin(x[i] + x[j]); }};
    if (dice.chance(0.5))
      return {fmt::format("({}*{} - {})^2/2", name(i), name(j), a),
              [=](const Numbers& x) { return std::pow(x[i] * x[j] - a, 2) / 2; }};
    return {fmt::format("log(1 + ({} + {}*{})^2)", name(i), a, name(j)),
            [=](const Numbers& x) { return std::log1p(std::pow(x[i] + a * x[j], 2)); }};
  }

  /// A linear function that is 0 at the feasible point.
  Written draw_plane(Dice& dice, const Indices& variables) const {
    Numbers slopes(units_.size());
    std::string text;
    double constant = 0;
    for (const std::size_t i : variables) {
      slopes[i] = hundredths(dice, 0.3, 1.5);
      slopes[i] *= dice.number({-1, 1});
      constant -= slopes[i] * feasible_[i];
      text += fmt::format("{}*{} + ", slopes[i], name(i));
    }
    return {fmt::format("{}{:.4f}", text, constant), [=](const Numbers& x) {
              double sum = constant;
              for (const std::size_t i : variables)
                sum += slopes[i] * x[i];
              return sum;
            }};
  }

  /// A plane, or the inside or the outside of a circle. It is −`room` at the feasible point.
  Written draw_constraint(Dice& dice, const Indices& variables, double room) const {
    if (dice.chance(0.5)) {
      const Written plane = draw_plane(dice, variables);
      return {fmt::format("{} - {}", plane.text, room),
              [=](const Numbers& x) { return plane.at(x) - room; }};
    }
    const std::size_t i = variables.front();
    const std::size_t j = variables.back();
    const double centre = feasible_[i] + dice.number({-1, 0.8});
    const double sign = dice.number({1, 1, -1});
    const auto squares = [=](const Numbers& x) {
      return sign * (std::pow(x[i] - centre, 2) + x[j] * x[j]);
    };
    const double level = squares(feasible_) + room;
    return {fmt::format("{}*(({} - {})^2 + {}^2) - {}", sign, name(i), centre, name(j), level),
            [=](const Numbers& x) { return squares(x) - level; }};
  }

  Sets sets_;
  bool has_units_;  ///< far from 1, so that the problem is scaled and its tolerances are relative
  double cost_unit_ = 1;
  double tolerance_ = 1e-5;
  Numbers units_;
  Numbers feasible_;
  std::vector<std::vector<Span>> intervals_;
  std::vector<Share> shares_;
  std::vector<Written> coupling_;
};

Indices indices(std::size_t first, std::size_t end) {
  Indices all;
  while (first < end)
    all.push_back(first++);
  return all;
}

RandomProblem draw_consensus(Dice& dice, const std::string& algorithm) {
  const bool is_peer =
      algorithm == "extra" || algorithm == "nids" || algorithm.ends_with("tracking");
  const std::size_t count = dice.between(1, 3);
  RandomFormulas formulas(dice, count,
                          algorithm == "dgd" ? Sets::none
                          : is_peer          ? Sets::intervals
                                             : Sets::any);
  RandomProblem problem{.keys = formulas.draw_variables(dice, indices(0, count))};
  // Each node shares a variable with one before it, and is linked to the owners of those it names.
  const NodeId nodes = dice.between(2, 4);
  std::vector<NodeId> owners;
  for (NodeId node = 0; node < nodes; ++node) {
    std::set<std::size_t> named;
    if (node > 0)
      named.insert(dice.below(owners.size()));
    if (node > 0 && dice.chance(0.4))
      named.insert(dice.below(owners.size()));
    std::set<NodePair> links;
    for (const std::size_t i : named)
      links.emplace(owners[i], node);
    problem.links.insert(problem.links.end(), links.begin(), links.end());
    while (owners.size() < count && (named.empty() || node + 1 == nodes || dice.chance(0.5))) {
      named.insert(owners.size());
      owners.push_back(node);
    }
    problem.nodes.push_back(fmt::format("n{}", node));
    problem.keys += fmt::format("\n[[problem.node]]\nid = 'n{}'\n{}", node,
                                formulas.draw_share(dice, {named.begin(), named.end()}));
  }
  formulas.draw_method(dice, algorithm, problem);
  problem.method_keys = is_peer ? dice.line({"", "", "step = 0.05"})
                                : problem.method_keys + draw_averaging_keys(dice, algorithm);
  problem.check = [formulas, nodes, links = problem.links](const Answer& answer,
                                                           const FinalNetwork& network) {
    Indices counted = indices(0, nodes);
    std::erase_if(counted, [&](std::size_t node) { return !network.links(node, links); });
    std::vector<Promise> promises = formulas.check(answer, counted);
    if (counted.empty())
      promises.push_back({"the share of the nodes that is left out", 1, 0});
    return promises;
  };
  return problem;
}

RandomProblem draw_two_blocks(Dice& dice, const std::string& algorithm) {
  const std::size_t in_x = dice.between(1, 2);
  const std::size_t count = in_x + dice.between(1, 2);
  RandomFormulas formulas(dice, count, Sets::any);
  RandomProblem problem{.nodes = {"x", "z"}, .links = {{0, 1}}};
  problem.keys = "coupling = [" + formulas.draw_coupling(dice, indices(0, count));
  if (count > 2 && dice.chance(0.4))
    problem.keys += ", " + formulas.draw_coupling(dice, {0, count - 1});
  problem.keys += "]\n";
  for (const auto& [name, block] :
       {std::pair("x", indices(0, in_x)), {"z", indices(in_x, count)}}) {
    problem.keys += fmt::format("\n[problem.{}]\n{}", name, formulas.draw_variables(dice, block));
    problem.keys += formulas.draw_share(dice, block);
  }
  formulas.draw_method(dice, algorithm, problem);
  // Neither block means anything without the other.
  problem.check = [formulas](const Answer& answer, const FinalNetwork& /*network*/) {
    return formulas.check(answer, {0, 1});
  };
  return problem;
}

const bool added =
    add_family({"consensus",
                5,
                {"admm", "adpm", "dgd", "extra", "gradient-tracking", "multipliers", "nids",
                 "penalty", "robust-tracking"},
                draw_consensus}) &&
    add_family({"two-block", 3, {"admm", "adpm", "multipliers", "penalty"}, draw_two_blocks});

}  // namespace
}  // namespace adlm::test
