#include "adlm/kinds/localization/trust/minima.hpp"

#include <algorithm>

#include "adlm/kinds/localization/trust/precision.hpp"
#include "adlm/kinds/localization/trust/trials.hpp"

namespace adlm::trust {
namespace {

constexpr int most_passes = 5;

/// Flags the sensors that the best map moves, and tells of that map if it is clearly better.
std::optional<BetterFit> compare_with_best(Trials& trials, const Places& estimate,
                                           double objective_of_run) {
  BetterFit better{objective_of_run, trials.objective()};
  std::vector<NodeId> misplaced;
  for (const auto& [node, move] :
       trials.moves(trials.framework().sensors(), estimate, trials.best())) {
    trials.found().mirrored[node] = true;
    misplaced.push_back(node);
    better.farthest = std::max(better.farthest, move.norm());
  }
  better.sensors = std::ssize(misplaced);
  const double gain = (objective_of_run - better.objective) / 2;
  if (!misplaced.empty() && gain > max_chi_square_rise * trials.unit(misplaced))
    return better;
  return std::nullopt;
}

}  // namespace

OtherMinima find_other_minima(const Framework& framework, const Places& estimate,
                              const Residuals& residuals, const PerBar& redundancies,
                              std::span<const NodeId> suspects, const AssessmentLimits& limits) {
  Trials trials(framework, estimate, limits);
  const double objective_of_run = trials.objective();
  const std::vector<NodeId> all(framework.sensors().begin(), framework.sensors().end());
  const auto parts = trials.groups().parts_of(all);
  auto given = trials.groups().parts_of(suspects);
  // Parts that share an offset may fit on the other side only if they all cross together.
  if (framework.has_terms())
    given.push_back(all);

  OtherMinima minima;
  trials.take_noise(residuals);
  for (int pass = 1; pass <= most_passes; ++pass) {
    const double work_at_start = trials.work_left();
    trials.found() = {std::vector<bool>(framework.size())};
    if (pass == 1)
      trials.polish(all);
    if (pass == 1 && parts.size() < all.size())
      try_rebuilding(trials, all);
    try_rebuilding_at_strains(trials);
    minima.is_cut_short = !try_reflections(trials, parts, given);
    if (!trials.found().is_better)
      break;
    // A worse minimum has large residuals, which passed for noise.
    const PerBar stiffness = stiffness_of(framework, trials.best(), framework.cost());
    trials.take_noise(examine_residuals(framework, trials.best(), stiffness, redundancies, false));
    if (minima.is_cut_short || trials.work_left() < work_at_start / 2)
      break;
  }
  minima.better = compare_with_best(trials, estimate, objective_of_run);
  for (const NodeId node : all)
    if (trials.found().mirrored[node])
      minima.mirrored.push_back(node);
  return minima;
}

}  // namespace adlm::trust
