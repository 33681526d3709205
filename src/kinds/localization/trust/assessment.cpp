#include "adlm/kinds/localization/trust/assessment.hpp"

#include <algorithm>

#include "adlm/kinds/localization/trust/minima.hpp"
#include "adlm/kinds/localization/trust/mirrors.hpp"
#include "adlm/kinds/localization/trust/precision.hpp"
#include "adlm/kinds/localization/trust/support.hpp"

namespace adlm::trust {
namespace {

/// Whether the estimate is near enough to a fit for its residuals to mean anything.
bool fits_at_all(const Framework& framework, const Places& estimate) {
  std::size_t far = 0;
  for (const BarId bar : framework.bars()) {
    const double range = framework.measured_length(bar, estimate);
    const double length = framework.length(bar, estimate);
    const double scale = std::max(range, framework.typical_range());
    if (!std::isfinite(framework.predict(bar, length, estimate).value) || length > 1e6 * scale)
      return false;
    far += length > 3 * scale || length < range / 10 ? 1 : 0;
  }
  return 2 * far <= framework.bars().size();
}

class Assessor {
 public:
  Assessor(const Localization& problem, const Solution& solution, const AssessmentLimits& limits)
      : problem_(problem),
        solution_(solution),
        limits_(limits),
        framework_(problem, solution),
        dangling_(find_dangling(framework_, Bounds::support)),
        estimate_(framework_.estimate()) {
    result_.doubts.resize(framework_.size());
  }

  Assessment run() && {
    check_graph();
    // Readings between anchors fit these even with no sensor left.
    for (int i = 0; i < model().unknowns() && model().is_common() && !framework_.bars().empty();
         ++i)
      result_.common_calibration.push_back({estimate_[framework_.size() + i][0], std::nan("")});
    if (framework_.sensors().empty())
      return std::move(result_);
    Information information(framework_, limits_);
    result_.too_large_to_invert = !information.is_affordable();
    result_.fits_nothing = !fits_at_all(framework_, estimate_);
    std::optional<Residuals> residuals;
    if (result_.fits_nothing)
      check_anchors({.places = estimate_}, {});
    else
      residuals = check_fit(information);
    list_placed(&Doubts::is_placeable);
    if (result_.placed.empty())
      list_placed(&Doubts::is_placeable_but_for_side);
    if (information.is_affordable())
      result_.scorecard = score_against_truth(framework_, information, estimate_,
                                              residuals ? &*residuals : nullptr, result_.placed);
    return std::move(result_);
  }

 private:
  const MeasurementModel& model() const { return framework_.survey().model; }

  void flag(std::span<const NodeId> sensors, Doubt doubt) {
    for (const NodeId node : sensors)
      result_.doubts[node].add(doubt);
  }

  void list_placed(bool (Doubts::*counts)() const) {
    for (const NodeId node : framework_.sensors())
      if ((result_.doubts[node].*counts)())
        result_.placed.push_back(node);
  }

  void check_graph() {
    for (NodeId node = 0; node < framework_.size(); ++node) {
      if (framework_.is_anchor(node))
        continue;
      Doubts& doubts = result_.doubts[node];
      if (solution_.nodes[node].down)
        doubts.add(Doubt::down);
      if (!problem_.reaches_anchor(node))
        doubts.add(Doubt::no_anchor);
      if (dangling_[node])
        doubts.add(Doubt::few_neighbours);
      if (!doubts.any() && framework_.arcs(node).empty())
        doubts.add(Doubt::few_anchors);  // faults have cut it off from all of them
    }
    const Unsupported unsupported = find_unsupported(framework_, dangling_, {}, Bounds::support);
    flag(unsupported.sensors, Doubt::few_anchors);
    result_.paths_unchecked = unsupported.unchecked;
  }

  void check_anchors(const Residuals& residuals, const PerBar& redundancies) {
    for (const NodeId node :
         find_groups_on_flat_anchors(framework_, residuals, redundancies, dangling_))
      result_.doubts[node].add(framework_.freedom(node) < 3 ? Doubt::collinear_anchors
                                                            : Doubt::coplanar_anchors);
  }

  /// The sensors that the graph alone leaves with a mirror image, which bounds may rule out.
  std::vector<NodeId> hinged_sensors() const {
    if (!framework_.survey().boxes.empty())
      return find_unsupported(framework_, find_dangling(framework_)).sensors;
    std::vector<NodeId> hinged(framework_.sensors().begin(), framework_.sensors().end());
    std::erase_if(hinged,
                  [&](NodeId node) { return !result_.doubts[node].has(Doubt::few_anchors); });
    return hinged;
  }

  void check_minima(const Residuals& residuals, const Spread& spread) {
    // The trials take about as long as the rest of the check, which is mostly the inverse.
    AssessmentLimits limits = limits_;
    limits.trial_work /= result_.too_large_to_invert ? 4 : 1;
    OtherMinima found = find_other_minima(framework_, estimate_, residuals, spread.redundancies,
                                          hinged_sensors(), limits);
    // A sensor that is free to move has no second position, but any number of them.
    std::erase_if(found.mirrored, [&](NodeId node) {
      return result_.doubts[node].any() &&
             (spread.variances.empty()
                  ? std::ssize(framework_.arcs(node)) < framework_.freedom(node)
                  : !std::isfinite(spread.variances[node]));
    });
    flag(found.mirrored, Doubt::mirror);
    result_.better_fit = found.better;
    result_.trials_skipped = found.is_cut_short;
  }

  void list_undetermined(const Spread& spread) {
    std::optional<Block> last;
    for (NodeId node = 0; node < framework_.size() && framework_.has_terms(); ++node)
      if (const Block term = framework_.first_term(node);
          !framework_.arcs(node).empty() && std::exchange(last, term) != term &&
          !std::isfinite(spread.variances[term] + spread.variances[term + model().unknowns() - 1]))
        result_.undetermined.push_back(node);
  }

  /// `errors` are by Block.
  void record_errors(std::vector<double> errors) {
    result_.calibration_errors.resize(framework_.has_terms() ? framework_.size() : 0);
    for (int i = 0; i < model().unknowns(); ++i) {
      for (NodeId node = 0; node < framework_.size(); ++node)
        result_.calibration_errors[node].at(i) = errors[framework_.first_term(node) + i];
      if (model().is_common())
        result_.common_calibration[i].std_error = errors[framework_.size() + i];
    }
    errors.resize(framework_.size());
    result_.std_errors = std::move(errors);
  }

  /// A group held by bars with no redundancy can flex when one is taken away, and so reaches
  /// another position where that bar fits (Hendrickson's condition).
  void check_rigidity(const Spread& spread) {
    std::vector<bool> critical(spread.redundancies.size());
    bool any = false;
    for (const BarId bar : framework_.bars()) {
      const Range& range = framework_.range(bar);
      critical[bar] = spread.redundancies[bar] < 1e-6;
      any = any || (critical[bar] && !dangling_[range.from] && !dangling_[range.to]);
    }
    std::vector<NodeId> loose;
    if (any)
      loose = find_unsupported(framework_, dangling_, critical, Bounds::support).sensors;
    for (const NodeId node : framework_.sensors())
      if (!std::isfinite(spread.variances[node]))
        loose.push_back(node);
    std::erase_if(loose, [&](NodeId node) { return result_.doubts[node].any(); });
    flag(loose, Doubt::not_rigid);
  }

  /// The sensors that have as many outliers as good ranges, or too few good ones.
  void check_good_ranges(std::span<const Outlier> outliers) {
    std::vector<int> bad(outliers.empty() ? 0 : framework_.size());
    for (const Outlier& outlier : outliers)
      for (const NodeId node :
           {framework_.range(outlier.range).from, framework_.range(outlier.range).to}) {
        const auto good = std::ssize(framework_.arcs(node)) - ++bad[node];
        if (!framework_.is_anchor(node) && good <= std::max(bad[node], framework_.freedom(node)))
          result_.doubts[node].add(Doubt::poor_fit);
      }
  }

  Residuals check_fit(Information& information) {
    const PerBar stiffness = stiffness_of(framework_, estimate_, framework_.cost());
    const bool inverted = information.is_affordable();
    const Spread spread =
        inverted ? information.invert_as_fitted(estimate_, stiffness)
                 : Spread{.redundancies = guess_redundancies(framework_, framework_.unknowns())};
    result_.too_large_to_refit = framework_.bars().size() > limits_.ranges_to_refit;
    Residuals residuals = examine_residuals(framework_, estimate_, stiffness, spread.redundancies,
                                            !result_.too_large_to_refit);
    check_anchors(residuals, spread.redundancies);
    if (inverted) {
      check_rigidity(spread);
      list_undetermined(spread);
    }
    if (!result_.too_large_to_refit)
      check_minima(residuals, spread);
    if (inverted && residuals.deviations_known)
      record_errors(standard_errors(framework_, information, estimate_, framework_.cost(), spread,
                                    residuals));
    if (inverted && model().is_plain() && !result_.better_fit)
      result_.unfitted_offset =
          find_common_offset(framework_, residuals, stiffness, spread.offset_shares);
    check_good_ranges(residuals.outliers);
    result_.outliers = residuals.outliers;
    result_.noise = residuals.noise;
    result_.noise_over_sigma = residuals.noise_over_sigma;
    return residuals;
  }

  const Localization& problem_;
  const Solution& solution_;
  const AssessmentLimits& limits_;
  Framework framework_;
  std::vector<bool> dangling_;
  const Places& estimate_;
  Assessment result_;
};

}  // namespace
}  // namespace adlm::trust

namespace adlm {

Assessment assess(const Localization& problem, const Solution& solution,
                  const AssessmentLimits& limits) {
  return trust::Assessor(problem, solution, limits).run();
}

}  // namespace adlm
