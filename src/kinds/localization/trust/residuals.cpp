#include "adlm/kinds/localization/trust/residuals.hpp"

#include <algorithm>
#include <numeric>

#include "adlm/core/random.hpp"
#include "adlm/kinds/localization/trust/bounded_loss.hpp"
#include "adlm/kinds/localization/trust/fit.hpp"

namespace adlm::trust {
namespace {

/// With less redundancy than this, a residual says nothing of its range.
constexpr double least_redundancy = 0.01;
/// In typical readings. Smaller residuals are what the default tolerances leave.
constexpr double least_noise = 2e-5;
/// The chance that Gaussian noise puts any range of a network on the list.
constexpr double false_alarms = 0.02;

/// The size that an error exceeds with this `chance`, when the noise was estimated with so many
/// degrees of `freedom`: a normal quantile, widened to Student's.
double student_quantile(double chance, std::optional<double> freedom) {
  const double normal = -normal_quantile(chance / 2);
  return freedom ? std::sqrt(*freedom * std::expm1(normal * normal / *freedom)) : normal;
}

/// Chernoff's bound on the chance that the noise, estimated with so many degrees of `freedom`,
/// comes out at `ratio` times its true value or farther off.
double chance_of_ratio(double ratio, double freedom) {
  return std::pow(ratio * ratio * std::exp(1 - ratio * ratio), freedom / 2);
}

/// The root mean square of errors that are Gaussian but for some that are far larger.
double robust_level(std::vector<double>& sizes) {
  if (sizes.empty())
    return 0;
  const auto middle = sizes.begin() + std::ssize(sizes) / 2;
  std::nth_element(sizes.begin(), middle, sizes.end());
  const double cutoff = 3.5 * *middle / 0.6745;
  double sum = 0;
  double count = 0;
  for (const double size : sizes)
    if (size <= cutoff) {
      sum += size * size;
      ++count;
    }
  return std::sqrt(sum / count);
}

/// Noise often grows with distance, so a large network's bars are put in classes by length, and
/// each class has its own noise level.
class ResidualAnalysis {
 public:
  ResidualAnalysis(const Framework& framework, const Places& estimate, const PerBar& stiffness,
                   const PerBar& redundancies)
      : framework_(framework),
        errors_(framework.survey().errors),
        stiffness_(stiffness),
        redundancies_(redundancies),
        kept_(stiffness.size(), 1),
        classes_(stiffness.size()) {
    for (const BarId bar : framework.bars())
      if (redundancies[bar] > least_redundancy) {
        checked_.push_back(bar);
        freedom_ += redundancies[bar];
      }
    move_to(estimate);
    classify();
    find_levels();
  }

  /// Iteratively reweighted least squares under the bounded loss, with the noise estimated anew.
  void refit() {
    constexpr int passes = 8;
    constexpr int iterations = 6;
    // Gaussian noise puts 1.2% of the ranges past the knee.
    const auto past_knee =
        std::ranges::count_if(checked_, [&](BarId bar) { return score(bar) > BoundedLoss::knee; });
    if (50 * past_knee <= std::ssize(checked_) && outliers(places_).empty())
      return;
    for (int pass = 0; pass < passes; ++pass) {
      for (const BarId bar : checked_)
        kept_[bar] = BoundedLoss::weight(misfit(bar) / test_level(bar));
      Places places = std::move(places_);
      const PerBar weights =
          framework_.tabulate([&](BarId bar) { return stiffness_[bar] * kept_[bar]; });
      Fit fit(framework_, places, &weights);
      fit.release(framework_.unknowns());
      fit.step(iterations);
      move_to(std::move(places));
      find_levels();
    }
  }

  Residuals conclude(const Places& estimate) {
    Residuals found{.outliers = outliers(estimate), .freedom = freedom_};
    if (found.outliers.empty()) {
      std::ranges::fill(kept_, 1);
      move_to(estimate);
    }
    std::vector<bool> bad(kept_.size());
    for (const Outlier& outlier : found.outliers)
      bad[outlier.range] = true;
    std::erase_if(checked_, [&](BarId bar) { return bad[bar]; });
    const double pooled = pool_levels();
    found.deviations = framework_.tabulate(
        [&](BarId bar) { return deviation(bar, noise_levels_[classes_[bar]]); });
    if (!checked_.empty()) {
      double sum = 0;
      for (const BarId bar : checked_)
        sum += found.deviations[bar] * found.deviations[bar];
      found.noise = std::sqrt(sum / static_cast<double>(checked_.size()));
    }
    if (errors_.stated) {
      found.deviations = framework_.tabulate([&](BarId bar) { return deviation(bar, 1); });
      const bool is_telling = chance_of_ratio(pooled, freedom_) < 0.005;
      if (found.noise && (is_telling || (freedom_ >= enough_freedom && pooled > 2.0 / 3)))
        found.noise_over_sigma = pooled;
    }
    found.deviations_known = errors_.stated || found.noise;
    found.places = std::move(places_);
    return found;
  }

 private:
  /// With fewer ranges to spare, a stated sigma is a better guide than the residuals.
  static constexpr double enough_freedom = 8;
  /// Medians need no more than this many bars.
  static constexpr std::size_t sample = 100'000;

  void move_to(Places places) {
    places_ = std::move(places);
    predicted_ =
        framework_.tabulate([&](BarId bar) { return framework_.predict(bar, places_).value; });
  }

  void classify() {
    const std::size_t count = std::clamp<std::size_t>(checked_.size() / 200, 1, 6);
    noise_levels_.resize(count);
    std::vector<double> lengths;
    for (std::size_t i = 0; i < checked_.size(); i += checked_.size() / sample + 1)
      lengths.push_back(predicted_[checked_[i]]);
    std::ranges::sort(lengths);
    for (std::size_t next = 1; next < count; ++next) {
      // The margin keeps the equal lengths of a grid together, whatever their rounding.
      const double bound = lengths[lengths.size() * next / count] * (1 + 1e-6);
      for (const BarId bar : framework_.bars())
        classes_[bar] += predicted_[bar] > bound ? 1 : 0;
    }
  }

  /// The residual of what was measured, in units of its sigma if it has one.
  double misfit(BarId bar) const {
    const Range& range = framework_.range(bar);
    const double value = predicted_[bar];
    return std::sqrt(range.weight) * (errors_.on_squares
                                          ? range.squared - value * value
                                          : framework_.survey().reading(bar) - value);
  }

  /// The standardized residual: the misfit, enlarged by what the fit has absorbed of it. It is the
  /// same whether the bar is kept in the fit or not.
  double size(BarId bar) const {
    const double redundancy = redundancies_[bar];
    return std::abs(misfit(bar)) * (redundancy + kept_[bar] * (1 - redundancy)) /
           std::sqrt(redundancy);
  }

  double score(BarId bar) const { return size(bar) / test_level(bar); }

  /// The standard deviation of the range, if its misfit has `level`.
  double deviation(BarId bar, double level) const {
    const double own = level / std::sqrt(framework_.range(bar).weight);
    if (!errors_.on_squares || own == 0)
      return own;
    return own / std::sqrt(4 * predicted_[bar] * predicted_[bar] + own);
  }

  double test_level(BarId bar) const {
    const double level = noise_levels_[classes_[bar]];
    if (errors_.stated)
      return freedom_ < enough_freedom ? 1 : std::max(1.0, level);
    const double range = framework_.typical_reading();
    return std::max(level, least_noise * range * (errors_.on_squares ? 2 * range : 1));
  }

  void find_levels() {
    std::vector<std::vector<double>> sizes(noise_levels_.size());
    for (std::size_t i = 0; i < checked_.size(); i += checked_.size() / sample + 1)
      sizes[classes_[checked_[i]]].push_back(size(checked_[i]));
    std::ranges::transform(sizes, noise_levels_.begin(), robust_level);
  }

  std::vector<Outlier> outliers(const Places& estimate) const {
    if (checked_.empty())
      return {};
    // A robust estimate of the noise is worth about 0.7 of a plain one.
    const bool by_sigma = errors_.stated && freedom_ < enough_freedom;
    const double threshold = student_quantile(
        false_alarms / static_cast<double>(checked_.size()),
        by_sigma ? std::nullopt
                 : std::optional(0.7 * freedom_ / static_cast<double>(noise_levels_.size())));
    std::vector<Outlier> found;
    for (const BarId bar : checked_)
      if (const double value = score(bar); value > threshold)
        found.push_back({bar, framework_.length(bar, estimate),
                         framework_.survey().reading(bar) - predicted_[bar], value});
    std::ranges::stable_sort(found, std::greater(), &Outlier::score);
    return found;
  }

  /// Sets the levels by the sum of squares over the degrees of freedom, and returns that of all
  /// classes together. They share it unless they plainly differ.
  double pool_levels() {
    std::vector<double> squares(noise_levels_.size());
    std::vector<double> freedoms(noise_levels_.size());
    for (const BarId bar : checked_) {
      // Only the sum that the fit minimized has that many degrees of freedom.
      const double share = redundancies_[bar] * stiffness_[bar] *
                           std::pow(deviation(bar, test_level(bar)) / test_level(bar), 2);
      squares[classes_[bar]] += size(bar) * size(bar) * share;
      freedoms[classes_[bar]] += share;
    }
    const double freedom = std::reduce(freedoms.begin(), freedoms.end());
    const double pooled =
        freedom > 0 ? std::sqrt(std::reduce(squares.begin(), squares.end()) / freedom) : 0;
    for (std::size_t i = 0; i < noise_levels_.size(); ++i)
      noise_levels_[i] = freedoms[i] > 0 ? std::sqrt(squares[i] / freedoms[i]) : pooled;
    if (const auto [low, high] = std::ranges::minmax(noise_levels_); high < 1.4 * low)
      std::ranges::fill(noise_levels_, pooled);
    return pooled;
  }

  const Framework& framework_;
  const RangeErrors& errors_;
  const PerBar& stiffness_;
  const PerBar& redundancies_;
  std::vector<BarId> checked_;  ///< the bars that others can contradict
  double freedom_ = 0;
  Places places_;
  PerBar predicted_;
  PerBar kept_;  ///< the share of its stiffness that a bar has in the refit
  std::vector<std::uint8_t> classes_;
  std::vector<double> noise_levels_;  ///< by class
};

}  // namespace

PerBar guess_redundancies(const Framework& framework, std::span<const Block> blocks) {
  PerBar redundancies = framework.tabulate([](BarId) { return 1; });
  for (const Block block : blocks) {
    const double share = (block < framework.size() ? framework.freedom(block) : 1) /
                         static_cast<double>(framework.arcs(block).size());
    for (const Framework::Arc arc : framework.arcs(block))
      redundancies[arc.bar] = std::max(0.0, redundancies[arc.bar] - share);
  }
  return redundancies;
}

Residuals examine_residuals(const Framework& framework, const Places& estimate,
                            const PerBar& stiffness, const PerBar& redundancies, bool refit) {
  ResidualAnalysis analysis(framework, estimate, stiffness, redundancies);
  if (refit)
    analysis.refit();
  return analysis.conclude(estimate);
}

std::optional<Estimate> find_common_offset(const Framework& framework, const Residuals& residuals,
                                           const PerBar& stiffness, const PerBar& offset_shares) {
  std::vector<bool> bad(stiffness.size());
  for (const Outlier& outlier : residuals.outliers)
    bad[outlier.range] = true;
  double score = 0;
  double information = 0;
  double score_variance = 0;
  double squares = 0;
  for (const BarId bar : framework.bars())
    if (!bad[bar]) {
      const double residual = framework.range(bar).range - framework.length(bar, residuals.places);
      const double pull = stiffness[bar] * offset_shares[bar];
      score += pull * residual;
      information += pull * offset_shares[bar];
      score_variance += std::pow(pull * residuals.deviations[bar], 2);
      squares += stiffness[bar] * residual * residual;
    }
  const double freedom = residuals.freedom - static_cast<double>(residuals.outliers.size()) - 1;
  if (!residuals.noise || freedom < 0.5 || information <= 0 || squares <= 0)
    return std::nullopt;
  // The noise was estimated with the offset in it.
  const double offset = score / information;
  const double left = std::max(0.0, 1 - offset * score / squares) * (freedom + 1) / freedom;
  const double scale = std::sqrt(left) * residuals.noise_over_sigma.value_or(1);
  const double error = scale * std::sqrt(score_variance) / information;
  // On a large network even the slight bias that noise gives to fitted distances is significant.
  const double least = std::max(*residuals.noise / 3, 50 * least_noise * framework.typical_range());
  if (std::abs(offset) > std::max(least, student_quantile(0.005, freedom) * error))
    return Estimate{offset, error};
  return std::nullopt;
}

}  // namespace adlm::trust
