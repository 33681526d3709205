#include "adlm/model/certificate.hpp"

#include <fmt/format.h>

#include "adlm/core/text.hpp"

namespace adlm {
namespace {

constexpr std::array second_order_names{"not checked", "minimum", "saddle", "undecided"};
constexpr double doubtful_residual = 1e-2;

std::string first_order_text(const Certificate& c) {
  if (!c.covers_a_node)
    return "Not certified: no node is left to judge.";
  if (c.shares)
    return fmt::format(
        "{}: the copies differ by {:.2g} of the objective, and a centralized solver lowers it by "
        "{:.2g}.",
        c.holds() ? "Certified" : "Not certified", c.shares->disagreement, c.shares->stationarity);
  const double limit = c.tolerances.stationarity;
  std::vector<std::string> met;
  std::vector<std::string> missed;
  const auto add = [&](std::string_view name, double value, bool holds) {
    (holds ? met : missed).push_back(fmt::format("{} {:.2g}", name, value));
  };
  add("primal feasibility", std::max(c.consensus, c.violation),
      c.consensus <= c.tolerances.consensus && c.violation <= limit);
  if (c.knows_constraints) {
    add("dual feasibility", c.wrong_sign, c.wrong_sign <= limit);
    add("complementary slackness", c.slackness, c.slackness <= limit);
  }
  add("Lagrangian gradient", c.lagrangian, c.lagrangian <= limit);
  return missed.empty() ? fmt::format("Certified to first order: {}.", listed(met))
                        : fmt::format("Not certified: it misses {}.", listed(missed));
}

std::string regularity_text(const Certificate& c) {
  const auto settled = c.duals_settled();
  std::string text = !settled ? "The method has no duals"
                     : *settled
                         ? "The duals settled"
                         : fmt::format("The duals still move by {:.2g}", c.dual_change.value_or(0));
  if (c.dependent_at)
    return text + fmt::format("; the gradients of the constraints active at {} are dependent.",
                              *c.dependent_at);
  if (c.active_constraints > 0)
    text += fmt::format("; {}, with independent gradients",
                        counted(c.active_constraints, "active constraint"));
  return text + ".";
}

std::string second_order_text(const Certificate& c) {
  if (c.convex)
    return !c.holds() ? ""
           : c.covers_all_nodes
               ? " The cost is convex, so this is its global minimum."
               : " The cost is convex, so this is its global minimum over the nodes that remain.";
  switch (c.second_order) {
    case SecondOrder::minimum:
      return " It is a strict local minimum.";
    case SecondOrder::saddle:
      return fmt::format(" {}", saddle_remark);
    case SecondOrder::undecided:
      return " Its curvature does not tell a minimum from a saddle.";
    case SecondOrder::not_checked:
      break;
  }
  return c.holds() ? fmt::format(" Minimum or saddle is not checked {}.", c.why_not_checked) : "";
}

}  // namespace

bool Certificate::holds() const {
  const double residual = shares
                              ? worst(shares->disagreement, shares->stationarity)
                              : worst(worst(violation, wrong_sign), worst(slackness, lagrangian));
  return covers_a_node && consensus <= tolerances.consensus && residual <= tolerances.stationarity;
}

std::optional<bool> Certificate::duals_settled() const {
  if (!dual_change)
    return std::nullopt;
  return *dual_change <= std::max(10 * tolerances.stationarity, 1e-4 * largest_dual);
}

void Certificate::add_to(Findings& findings) const {
  findings.remarks.push_back(first_order_text(*this) + " " + regularity_text(*this) +
                             second_order_text(*this));
  if (relative_residual > doubtful_residual)
    findings.remarks.push_back(fmt::format(
        "Warning: the answer may be wrong. The tolerances in [stop] are wide for the problem's "
        "units, and against its own scales the residual is {:.2g}; set them to \"auto\".",
        relative_residual));
  if (!doubt.empty())
    findings.remarks.push_back("Warning: " + doubt);
  const auto add = [&](const std::string& name, Cell cell) {
    findings.facts.emplace_back("certificate." + name, std::move(cell));
  };
  const auto or_null = [](const auto& value) { return value ? Cell(*value) : Cell(); };
  const auto if_known = [&](auto value) { return knows_constraints ? Cell(value) : Cell(); };
  add("certified", holds());
  add("primal_feasibility", std::max(consensus, violation));
  add("dual_feasibility", if_known(wrong_sign));
  add("complementary_slackness", if_known(slackness));
  add("lagrangian_gradient", lagrangian);
  add("duals_settled", or_null(duals_settled()));
  add("largest_dual", dual_change ? Cell(largest_dual) : if_known(largest_dual));
  add("active_constraints", if_known(active_constraints));
  add("constraints_independent", if_known(!dependent_at));
  add("second_order", std::string(second_order_names.at(static_cast<std::size_t>(second_order))));
  add("smallest_curvature", or_null(smallest_curvature));
  if (multipliers.empty())
    add("multipliers", {});
  for (std::size_t i = 0; i < multipliers.size(); ++i) {
    const Multiplier& multiplier = multipliers[i];
    add(fmt::format("multipliers.{}.node", i),
        multiplier.node.empty() ? Cell() : Cell(multiplier.node));
    add(fmt::format("multipliers.{}.constraint", i), multiplier.constraint);
    add(fmt::format("multipliers.{}.value", i), multiplier.value);
  }
}

}  // namespace adlm
