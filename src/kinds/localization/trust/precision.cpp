#include "adlm/kinds/localization/trust/precision.hpp"

#include <algorithm>

#include "adlm/kinds/localization/trust/fit.hpp"
#include "adlm/kinds/localization/trust/isometry.hpp"

namespace adlm::trust {
namespace {

/// The factor by which a robust cost raises the variance under Gaussian noise: E ψ² / (E ψ′)² for
/// its influence function ψ, where E ψ′ = E eψ by Stein's lemma.
double inefficiency(const CostChoice& cost, double noise) {
  double mass = 0;
  double influence = 0;
  double squared_influence = 0;
  for (int i = 0; i < 100; ++i) {
    const double error = (i + 0.5) * 0.06;
    const double share = std::exp(-error * error / 2) * error * error;
    const double kept = discount(cost, error * noise);
    mass += share;
    influence += share * kept;
    squared_influence += share * kept * kept;
  }
  return squared_influence > 0 ? squared_influence * mass / (influence * influence) : 1;
}

/// The sandwich estimator for a fit whose bars have `stiffness` and errors of `variances`: the
/// diagonal of A⁻¹ B A⁻¹. It is the rate at which that of (A + t B)⁻¹ falls, and so needs no more
/// of the inverse than the selected entries. `plain` is the diagonal of A⁻¹.
std::vector<double> sandwich(const Framework& framework, Information& information,
                             const Places& places, const PerBar& stiffness, const PerBar& variances,
                             std::vector<double> plain) {
  const PerBar ratios =
      framework.tabulate([&](BarId bar) { return stiffness[bar] * variances[bar]; });
  const double most = std::ranges::max(ratios);
  // Bounds count as readings whose errors match their weight.
  if (std::ranges::any_of(framework.sensors(),
                          [&](NodeId node) { return framework.is_bounded(node); })) {
    const Spread bounded = information.invert(places, stiffness, most);
    for (const Block block : framework.unknowns())
      if (std::isfinite(plain[block]))
        plain[block] = bounded.variances[block];
  }
  const bool efficient = std::ranges::all_of(
      framework.bars(), [&](BarId bar) { return ratios[bar] >= most * (1 - 1e-9); });
  if (!efficient) {
    constexpr double epsilon = 1e-3;
    const PerBar stiffer = framework.tabulate(
        [&](BarId bar) { return stiffness[bar] * (1 + epsilon * ratios[bar] / most); });
    const Spread perturbed = information.invert(places, stiffer, most * (1 + epsilon));
    for (const Block block : framework.unknowns())
      if (std::isfinite(plain[block] + perturbed.variances[block]))
        plain[block] = std::max(0.0, plain[block] - perturbed.variances[block]) / epsilon;
  }
  for (double& variance : plain)
    if (std::isfinite(variance))
      variance *= most;
  return plain;
}

/// The variance of a generated range of this length, as the reciprocal of its Fisher information.
/// Where the noise grows with the length, its size tells a little of the length too.
double variance_by_law(const NoiseLaw& law, bool on_squares, double length) {
  const double growth = std::pow(law.relative * (on_squares ? length * length : length), 2);
  const double variance = law.variance + growth;
  if (variance == 0 || length == 0)
    return variance;
  return variance / (on_squares ? 4 * length * length : 1) /
         (1 + 2 * law.relative * law.relative * growth / variance);
}

/// The variance of each range, from the best source at hand. `complete` says that `truth` holds no
/// estimate: its residuals are then the errors themselves.
std::optional<PerBar> true_variances(const Framework& framework, const Places& truth, bool complete,
                                     const Residuals* residuals) {
  const RangeErrors& errors = framework.survey().errors;
  const auto squares = [&](const PerBar& deviations) {
    return framework.tabulate([&](BarId bar) { return deviations[bar] * deviations[bar]; });
  };
  if (errors.law && !framework.survey().model.path_loss)
    return framework.tabulate([&](BarId bar) {
      return variance_by_law(*errors.law, errors.on_squares, framework.length(bar, truth));
    });
  if (errors.stated)
    return framework.tabulate([&](BarId bar) { return 1 / framework.range(bar).weight; });
  if (complete) {
    const PerBar ones = framework.tabulate([](BarId) { return 1; });
    const PerBar redundancies = guess_redundancies(framework, framework.unknown_terms());
    return squares(examine_residuals(framework, truth, ones, redundancies, false).deviations);
  }
  return residuals->deviations_known ? std::optional(squares(residuals->deviations)) : std::nullopt;
}

/// The true terms are not known, so they are those that best fit the true positions.
void fit_terms(const Framework& framework, Places& truth) {
  const auto terms = framework.unknown_terms();
  const Calibration start = framework.survey().model.start();
  for (const Block term : terms)
    truth[term][0] = start.at((term - framework.size()) % framework.survey().model.unknowns());
  Fit fit(framework, truth);
  fit.release(terms);
  for (int step = 0; step < 20 && fit.step() > 1e-6 * fit.cost();)
    ++step;
}

}  // namespace

PerBar stiffness_of(const Framework& framework, const Places& estimate, const CostChoice& cost) {
  return framework.tabulate([&](BarId bar) {
    const bool squared = cost.kind == CostKind::squared_range;
    return framework.range(bar).weight *
           (squared ? 4 * std::pow(framework.predict(bar, estimate).value, 2) : 1);
  });
}

std::vector<double> standard_errors(const Framework& framework, Information& information,
                                    const Places& estimate, const CostChoice& cost,
                                    const Spread& spread, const Residuals& residuals) {
  PerBar stiffness = stiffness_of(framework, estimate, cost);
  const double variance_factor = inefficiency(cost, residuals.noise.value_or(0));
  PerBar variances = framework.tabulate([&](BarId bar) {
    return variance_factor * residuals.deviations[bar] * residuals.deviations[bar];
  });
  // An outlier's error is its excess over the other ranges, and its weight is what the cost leaves.
  bool discounted = false;
  for (const Outlier& outlier : residuals.outliers) {
    const double kept = discount(cost, framework.survey().reading(outlier.range) -
                                           framework.predict(outlier.range, estimate).value);
    variances[outlier.range] = outlier.excess * outlier.excess;
    stiffness[outlier.range] *= kept;
    discounted = discounted || kept < 1;
  }
  std::vector<double> errors =
      sandwich(framework, information, estimate, stiffness, variances,
               discounted ? information.invert(estimate, stiffness).variances : spread.variances);
  for (double& error : errors)
    error = std::sqrt(error);
  return errors;
}

std::optional<Scorecard> score_against_truth(const Framework& framework, Information& information,
                                             const Places& estimate, const Residuals* residuals,
                                             std::span<const NodeId> placed) {
  const std::vector<Site>& sites = framework.survey().sites;
  const bool complete = std::ranges::all_of(
      framework.sensors(), [&](NodeId node) { return sites[node].position.has_value(); });
  std::vector<NodeId> scored(placed.begin(), placed.end());
  std::erase_if(scored, [&](NodeId node) { return !sites[node].position; });
  if (scored.empty() || (!complete && residuals == nullptr))
    return std::nullopt;
  Places truth = estimate;
  for (const NodeId node : framework.sensors())
    if (const auto& position = sites[node].position)
      truth[node] = place_of(*position);
  const Isometry to_truth =
      framework.is_relative()
          ? align(estimate, truth, scored, common_directions(framework, truth, scored))
          : Isometry();
  for (const NodeId node : framework.sensors())
    if (!sites[node].position)
      truth[node] = to_truth(estimate[node]);
  if (framework.has_terms())
    fit_terms(framework, truth);
  const auto variances = true_variances(framework, truth, complete, residuals);
  if (!variances)
    return std::nullopt;
  // In units of the largest variance, so that exact ranges give a bound of 0 and no division by it.
  const double unit = std::ranges::max(*variances);
  const Spread spread = information.invert(truth, framework.tabulate([&](BarId bar) {
    return unit > 0 ? unit / std::max((*variances)[bar], 1e-6 * unit) : 1;
  }));
  Scorecard card;
  for (const NodeId node : scored)
    if (std::isfinite(spread.variances[node])) {
      ++card.sensors;
      card.rmse += (to_truth(estimate[node]) - truth[node]).squaredNorm();
      card.bound += unit * spread.variances[node];
    }
  card.rmse = std::sqrt(card.rmse / static_cast<double>(card.sensors));
  card.bound = std::sqrt(card.bound / static_cast<double>(card.sensors));
  return std::isfinite(card.rmse + card.bound) ? std::optional(card) : std::nullopt;
}

}  // namespace adlm::trust
