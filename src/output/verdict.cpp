#include "adlm/output/verdict.hpp"

#include <functional>
#include <map>

#include <fmt/format.h>

#include "adlm/core/text.hpp"
#include "adlm/output/display.hpp"
#include "adlm/output/extra_columns.hpp"

namespace adlm {
namespace {

/// Names the nodes and links that the metrics did not cover, in the verdict and in left_out.csv.
void list_left_out(const Problem& problem, const Solution& solution, Findings& findings,
                   RowSink& rows) {
  const auto names = problem.names();
  std::vector<std::string> down;
  std::vector<std::string> forgotten;
  for (NodeId node = 0; node < solution.nodes.size(); ++node) {
    if (solution.nodes[node].down) {
      down.push_back(names[node]);
      rows.row("left_out", std::array<Cell, 2>{names[node], Cell()});
      continue;
    }
    for (const NodeId peer : solution.nodes[node].left_out)
      if (node < peer && !solution.nodes[peer].down) {
        forgotten.push_back(names[node] + " - " + names[peer]);
        rows.row("left_out", std::array<Cell, 2>{names[node], names[peer]});
      }
  }
  if (!down.empty())
    findings.remarks.push_back(fmt::format("Down, and left out: {} ({}).",
                                           counted(std::ssize(down), "node"), listed(down, 10)));
  if (!forgotten.empty())
    findings.remarks.push_back(fmt::format("Forgotten, and left out: {} ({}).",
                                           counted(std::ssize(forgotten), "link"),
                                           listed(forgotten, 10)));
}

bool has_duals(const Method& method, const Solution& solution, const RoundRecord& last) {
  if (const Duals declared = method.traits().duals; declared != Duals::undeclared)
    return declared == Duals::present;
  return last.dual_change > 0 || std::ranges::any_of(solution.nodes, [](const NodeState& node) {
           return std::ranges::count(node.duals, 0) < std::ssize(node.duals);
         });
}

std::string_view ending_of(const Verdict& verdict) {
  switch (verdict.outcome.status) {
    case Status::converged:
      return verdict.at_saddle ? "stopped at a saddle or a maximum" : "converged";
    case Status::max_rounds:
      return "ran out of rounds";
    case Status::max_time:
      return "ran out of simulated time";
    case Status::interrupted:
      return "had to stop at the interrupt";
    default:
      return name_of(verdict.outcome.status);
  }
}

/// "a, b and c"
std::string in_prose(std::span<const std::string> names) {
  constexpr std::size_t most = 8;
  if (names.size() == 1 || names.size() > most)
    return listed(names, most);
  return listed(names.first(names.size() - 1), most) + " and " + names.back();
}

/// Only runs that converged are ranked: another may owe a low objective to copies that disagree.
std::string ranking(std::span<const Verdict> verdicts) {
  std::vector<const Verdict*> ranked;
  for (const Verdict& verdict : verdicts)
    if (verdict.outcome.status == Status::converged && verdict.outcome.last)
      ranked.push_back(&verdict);
  if (ranked.size() < 2)
    return "";
  const auto objective = [](const Verdict* verdict) {
    return verdict->outcome.last.value_or(RoundRecord{}).objective;
  };
  const auto [best, worst] = std::ranges::minmax(ranked, {}, objective);
  return fmt::format(
      " Among those that converged, the objectives {}.",
      brief_number(objective(best)) == brief_number(objective(worst))
          ? "agree to four digits"
          : fmt::format("range from {} ({}) to {} ({})", brief_number(objective(best)), best->name,
                        brief_number(objective(worst)), worst->name));
}

/// Methods that get more help than others are not on equal terms with them.
std::string note_on_help(std::span<const Verdict> verdicts) {
  std::vector<std::string> helped;
  for (const Verdict& verdict : verdicts)
    if (verdict.help == CoordinatorHelp::global_sums)
      helped.push_back(verdict.name);
  if (helped.empty() || helped.size() == verdicts.size())
    return "";
  return fmt::format(" Note that {} steered by the coordinator's loss-free sums.",
                     in_prose(helped));
}

}  // namespace

Certificate certify(const Problem& problem, const Method& method, const Solution& solution,
                    const RoundRecord& last, Tolerances tolerances) {
  const Tolerances defaults = problem.default_tolerances();
  Certificate certificate{
      .tolerances = {tolerances.consensus > 0 ? tolerances.consensus : defaults.consensus,
                     tolerances.stationarity > 0 ? tolerances.stationarity : defaults.stationarity,
                     tolerances.stationarity > 0 ? tolerances.relative : defaults.relative},
      .consensus = last.consensus,
      .lagrangian = last.stationarity};
  if (has_duals(method, solution, last))
    certificate.dual_change = last.dual_change;
  if (last.disagreement)
    certificate.shares = {*last.disagreement, last.stationarity};
  problem.add_evidence(solution, certificate);
  return certificate;
}

Verdict make_verdict(const MethodEntry& entry, Outcome outcome, RowSink& rows) {
  Findings findings;
  bool at_saddle = false;
  if (auto solution = std::exchange(outcome.solution, std::nullopt)) {
    const Problem& problem = entry.method->problem().unveil(*solution);
    findings = problem.conclude(*solution, rows);
    entry.method->add_results(*solution, rows, findings);
    list_left_out(problem, *solution, findings, rows);
    if (outcome.last) {
      if (findings.rmse)
        outcome.last->rmse = findings.rmse;
      const Certificate certificate =
          certify(problem, *entry.method, *solution, *outcome.last, entry.tolerances);
      certificate.add_to(findings);
      at_saddle =
          outcome.status == Status::converged && certificate.second_order == SecondOrder::saddle;
    }
  }
  if (at_saddle)
    outcome.reason.insert(0, "saddle or maximum, not a minimum; ");
  return {entry.name,          entry.expect, std::move(outcome),
          std::move(findings), at_saddle,    entry.method->traits().help};
}

std::string to_text(const Verdict& verdict, std::size_t name_width, bool brief) {
  const Outcome& outcome = verdict.outcome;
  const RoundRecord last = outcome.last.value_or(RoundRecord{});
  std::vector<std::string> paragraphs{fmt::format(
      "{} after {} ({} simulated): {}{}", name_of(outcome.status), counted(last.round, "round"),
      brief_time(seconds(last.time)), outcome.reason, outcome.reason.ends_with('.') ? "" : ".")};
  if (outcome.last && !brief)
    paragraphs.push_back(
        fmt::format("Objective {:.8g}{}; {} packets sent, {} dropped, {} late.", last.objective,
                    last.rmse ? fmt::format(", RMSE {:.4g}", *last.rmse) : "", outcome.traffic.sent,
                    outcome.traffic.dropped, outcome.traffic.late));
  const Findings& findings = verdict.findings;
  for (std::size_t i = 0; i < findings.remarks.size(); ++i)
    if (!brief || std::ranges::count(findings.routine_remarks, i) == 0)
      paragraphs.push_back(findings.remarks[i]);
  if (!verdict.is_as_expected())
    paragraphs.push_back(
        fmt::format("The scenario expects another status: {}.", name_of(*verdict.expect)));
  std::string text;
  for (const std::string& paragraph : paragraphs)
    text += hanging(text.empty() ? verdict.name : "", name_width + 2, paragraph);
  return text;
}

std::string comparison_table(std::span<const Verdict> verdicts) {
  const auto any_has = [&](const auto& figure) {
    return std::ranges::any_of(verdicts, [&](const Verdict& verdict) {
      return verdict.outcome.last && std::invoke(figure, *verdict.outcome.last);
    });
  };
  const bool with_gap = any_has(gap_of) && !any_has(&RoundRecord::rmse);
  std::vector<std::vector<std::string>> rows{{"method", "status", "rounds", "time", "objective",
                                              "consensus", "stationarity",
                                              with_gap ? "gap" : "rmse", "sent", "dropped"}};
  for (const Verdict& verdict : verdicts) {
    const Outcome& outcome = verdict.outcome;
    auto& row = rows.emplace_back(std::vector{verdict.name, std::string(name_of(outcome.status))});
    row.back() += verdict.at_saddle ? " (saddle)" : "";
    if (const auto& last = outcome.last)
      row.insert(row.end(),
                 {std::to_string(last->round), brief_time(seconds(last->time)),
                  fmt::format("{:.7g}", last->objective), fmt::format("{:.1e}", last->consensus),
                  fmt::format("{:.1e}", last->stationarity),
                  brief_number(with_gap ? gap_of(*last) : last->rmse)});
    else
      row.insert(row.end(), {"0", "-", "-", "-", "-", "-"});
    row.insert(row.end(),
               {brief_count(outcome.traffic.sent), brief_count(outcome.traffic.dropped)});
  }
  return aligned(rows, 2);
}

std::string comparison_sentence(std::span<const Verdict> verdicts) {
  std::map<std::pair<Status, std::string_view>, std::vector<std::string>> by_ending;
  for (const Verdict& verdict : verdicts)
    by_ending[{verdict.outcome.status, ending_of(verdict)}].push_back(verdict.name);
  std::string text;
  for (const auto& [ending, names] : by_ending)
    text += fmt::format("{}{} {}", text.empty() ? "" : "; ", in_prose(names), ending.second);
  const bool any_converged =
      !by_ending.empty() && by_ending.begin()->first.first == Status::converged;
  return hanging("", 0,
                 (any_converged ? "In short, " : "No method converged: ") + text + "." +
                     ranking(verdicts) + note_on_help(verdicts));
}

}  // namespace adlm
