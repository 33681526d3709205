// An assessment in words for the verdict, and in figures for summary.json.
#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "adlm/core/text.hpp"
#include "adlm/kinds/localization/trust/assessment.hpp"

namespace adlm {
namespace {

struct DoubtText {
  Doubt doubt;
  std::string_view word;
  std::string_view cause;  ///< follows a count of sensors; {0} is how few, and {1} how well
};

constexpr std::array<DoubtText, 9> doubt_texts{{
    {Doubt::down, "down", ""},
    {Doubt::no_anchor, "no_anchor", ""},
    {Doubt::few_neighbours, "few_neighbours", "with {0} firm neighbours"},
    {Doubt::few_anchors, "few_anchors", "with {0} separate paths to anchors"},
    {Doubt::collinear_anchors, "collinear_anchors", "whose anchors are collinear"},
    {Doubt::coplanar_anchors, "coplanar_anchors", "whose anchors are coplanar"},
    {Doubt::not_rigid, "not_rigid", "not held rigidly"},
    {Doubt::mirror, "mirror", "with a second position{1}"},
    {Doubt::poor_fit, "poor_fit", "with too few ranges that fit"},
}};

Cell cell_or_empty(const std::optional<double>& value) {
  return value && std::isfinite(*value) ? Cell(*value) : Cell();
}

class FindingsWriter {
 public:
  FindingsWriter(const Assessment& assessment, const Localization& problem)
      : assessment_(assessment),
        survey_(problem.survey()),
        cost_(problem.cost()),
        is_relative_(problem.is_relative()) {}

  Findings write() && {
    report_flags();
    report_better_fit();
    report_precision();
    report_sigma();
    report_calibration();
    report_undetermined();
    report_unfitted_offset();
    report_outliers();
    report_omissions();
    return std::move(findings_);
  }

 private:
  void add_remark(std::string remark) { findings_.remarks.push_back(std::move(remark)); }
  /// An error far above the bound can be the only sign of a wrong minimum. With no true positions
  /// there is no bound, and the standard error is all that the reader has.
  void add_precision_remark(std::string remark) {
    if (const auto& card = assessment_.scorecard; card && card->rmse <= 1.5 * card->bound)
      findings_.routine_remarks.push_back(findings_.remarks.size());
    add_remark(std::move(remark));
  }
  void add_fact(std::string_view name, Cell value) {
    findings_.facts.emplace_back(name, std::move(value));
  }

  std::string length(double value) const {
    return fmt::format("{:.3g}{}{}", value, survey_.unit.empty() ? "" : " ", survey_.unit);
  }

  /// An error of a reading, or a noise.
  std::string reading(double value) const {
    return survey_.model.path_loss ? fmt::format("{:.3g} dB", value) : length(value);
  }

  /// The sensors that it moves are flagged, so this ends the remark on flags.
  void report_better_fit() {
    const auto& better = assessment_.better_fit;
    add_fact("better_objective", better ? Cell(better->objective) : Cell());
    if (better)
      findings_.remarks.back() += fmt::format(
          " The run missed a better fit: objective {:.4g} against {:.4g}, with {} {}{} away.",
          better->objective, better->objective_of_run, counted(better->sensors, "sensor"),
          better->sensors > 1 ? "up to " : "", length(better->farthest));
  }

  void report_flags() {
    // The verdict names a sensor once, under its first flag.
    std::array<std::vector<std::string>, doubt_texts.size()> named;
    std::array<std::int64_t, doubt_texts.size()> counts{};
    std::vector<std::string> unanchored;
    std::int64_t flagged = 0;
    for (NodeId node = 0; node < assessment_.doubts.size(); ++node) {
      const Doubts doubts = assessment_.doubts[node];
      if (doubts.has(Doubt::no_anchor))
        unanchored.push_back(survey_.names[node]);
      bool first = true;
      for (std::size_t i = 0; doubts.any() && i < doubt_texts.size(); ++i)
        if (doubts.has(doubt_texts[i].doubt)) {
          ++counts[i];
          if (std::exchange(first, false))
            named[i].push_back(survey_.names[node]);
        }
      flagged += doubts.any() ? 1 : 0;
    }
    add_fact("sensors_without_anchor", std::ssize(unanchored));
    add_fact("sensors_flagged", flagged);
    if (!unanchored.empty())
      add_remark(fmt::format("No path to {}, so not placed and not judged: {} ({}).",
                             is_relative_ ? "the largest part of the network" : "an anchor",
                             counted(std::ssize(unanchored), "sensor"), listed(unanchored)));
    const bool needs_vary = !survey_.boxes.empty() || survey_.model.offset == Offset::per_node;
    const std::string few =
        needs_vary ? "too few" : fmt::format("fewer than {}", survey_.dimension + 1);
    const char* how_well = assessment_.better_fit ? "" : ", a mirror image that fits as well";
    std::string causes;
    std::string others;
    for (std::size_t i = 0; i < doubt_texts.size(); ++i) {
      add_fact(fmt::format("flags.{}", doubt_texts[i].word), counts[i]);
      if (doubt_texts[i].doubt == Doubt::mirror && counts[i] > std::ssize(named[i]))
        others = fmt::format(" In all, {} {} a second position (`mirror`).",
                             counted(counts[i], "sensor"), counts[i] == 1 ? "has" : "have");
      if (!named[i].empty() && !doubt_texts[i].cause.empty())
        causes += fmt::format(
            "{}{} {} ({})", causes.empty() ? "" : "; ", counted(std::ssize(named[i]), "sensor"),
            fmt::format(fmt::runtime(doubt_texts[i].cause), few, how_well), listed(named[i]));
    }
    if (!causes.empty())
      add_remark(fmt::format("Do not trust {}.{} See `flags` in solution.csv.", causes, others));
  }

  void report_precision() {
    const std::vector<double>& errors = assessment_.std_errors;
    std::optional<double> typical;
    std::optional<NodeId> worst;
    double sum = 0;
    double count = 0;
    for (const NodeId node : assessment_.placed)
      if (!errors.empty() && std::isfinite(errors[node])) {
        sum += errors[node] * errors[node];
        typical = std::sqrt(sum / ++count);
        if (!worst || errors[node] > errors[*worst])
          worst = node;
      }
    add_fact("noise", cell_or_empty(assessment_.noise));
    add_fact("std_error", cell_or_empty(typical));
    report_bound();
    if (typical && worst)
      add_precision_remark(
          fmt::format("Standard error {}{}, from {}.", length(*typical),
                      count > 1 ? fmt::format(", at most {} (sensor {})", length(errors[*worst]),
                                              survey_.names[*worst])
                                : "",
                      survey_.errors.stated ? "the column `sigma`"
                                            : fmt::format("a noise of {} in the residuals",
                                                          reading(assessment_.noise.value_or(0)))));
  }

  void report_sigma() {
    const double ratio = assessment_.noise_over_sigma.value_or(1);
    const double noise = assessment_.noise.value_or(0);
    if (ratio > 1.5 && !assessment_.better_fit)
      add_remark(fmt::format(
          "The residuals show a noise of {}, which is {:.3g} times what `sigma` says, so the "
          "standard errors are too small.",
          reading(noise), ratio));
    else if (ratio < 1 / 1.5)
      add_remark(fmt::format(
          "The residuals show a noise of {}, {}below the `sigma` of {}, so the standard errors are "
          "too large. Check `sigma` and its unit.",
          reading(noise), ratio < 1.0 / 3 ? "far " : "", reading(typical_sigma())));
  }

  double typical_sigma() const {
    double sum = 0;
    for (const Range& range : survey_.ranges)
      sum += 1 / range.weight;
    return std::sqrt(sum / static_cast<double>(survey_.ranges.size()));
  }

  void report_calibration() {
    const std::vector<Estimate>& fitted = assessment_.common_calibration;
    const auto report = [&](const std::string& name, const Estimate& estimate) {
      add_fact(name, cell_or_empty(estimate.value));
      add_fact(name + "_std_error", cell_or_empty(estimate.std_error));
      return fmt::format("{:.4g}", estimate.value) +
             (std::isfinite(estimate.std_error) ? fmt::format(" ± {:.2g}", estimate.std_error)
                                                : "");
    };
    if (fitted.size() == 1) {
      add_remark(fmt::format("The fitted common offset is {}{}{}.", report("offset", fitted[0]),
                             survey_.unit.empty() ? "" : " ", survey_.unit));
    } else if (fitted.size() == 2) {
      const std::string power = report("path_loss.at_1m", fitted[0]);
      add_remark(fmt::format("The fitted path loss has {} dBm at 1 m, and an exponent of {}.",
                             power, report("path_loss.exponent", fitted[1])));
      if (std::isnan(fitted[1].std_error) && assessment_.undetermined.empty())
        add_remark("Whether the readings determine it was not checked.");
    }
  }

  void report_undetermined() {
    const std::vector<Estimate>& fitted = assessment_.common_calibration;
    const bool is_free = !assessment_.undetermined.empty();
    const char* verb = is_free ? "do not" : "barely";
    if (survey_.model.path_loss) {
      if (is_free || (!fitted.empty() && fitted[1].std_error > fitted[1].value / 4))
        add_remark(fmt::format(
            "The readings {} determine the path loss. Add readings between anchors at several "
            "distances, or give its numbers in `path_loss`.",
            verb));
      return;
    }
    // An offset that is this much less certain than one range does more harm than good.
    const double vague =
        5 * (survey_.errors.stated ? typical_sigma() : assessment_.noise.value_or(0));
    std::vector<std::string> named;
    const auto name = [&](NodeId node) {
      const Track* track = survey_.track_of(node);
      if (track == nullptr || named.empty() || named.back() != track->id)
        named.push_back(track == nullptr ? survey_.names[node] : track->id);
    };
    std::ranges::for_each(assessment_.undetermined, name);
    for (NodeId node = 0; node < assessment_.calibration_errors.size() && !is_free; ++node)
      if (const double error = assessment_.calibration_errors[node][0];
          std::isfinite(error) && error > vague)
        name(node);
    if (named.empty())
      return;
    add_remark(fmt::format("The ranges {} determine {}. Add {}, or {}.", verb,
                           fitted.empty() ? fmt::format("the offset{} of {}",
                                                        named.size() > 1 ? "s" : "", listed(named))
                                          : "the common offset",
                           is_relative_ ? "more ranges" : "ranges between anchors",
                           fitted.empty() ? R"(try offset = "common")" : "leave out `offset`"));
  }

  void report_unfitted_offset() {
    if (const auto& offset = assessment_.unfitted_offset)
      add_remark(fmt::format(
          R"(The residuals point to an offset of {} ± {:.2g} in every range, as from an antenna )"
          R"(delay. Try offset = "common".)",
          length(offset->value), offset->std_error));
  }

  void report_bound() {
    const auto& card = assessment_.scorecard;
    add_fact("cramer_rao.bound", card ? Cell(card->bound) : Cell());
    add_fact("cramer_rao.rmse", card ? Cell(card->rmse) : Cell());
    add_fact("cramer_rao.sensors", card ? Cell(card->sensors) : Cell());
    if (card)
      add_precision_remark(fmt::format("RMSE {} beside a Cramér–Rao bound of {}, over {}.",
                                       length(card->rmse), length(card->bound),
                                       counted(card->sensors, "sensor")));
  }

  void report_outliers() {
    const std::vector<Outlier>& outliers = assessment_.outliers;
    add_fact("outliers", assessment_.fits_nothing ? Cell() : Cell(std::ssize(outliers)));
    if (outliers.empty())
      return;
    constexpr std::size_t shown = 3;
    std::vector<std::string> named(outliers.size());
    for (std::size_t i = 0; i < std::min(shown, outliers.size()); ++i) {
      const Range& range = survey_.ranges[outliers[i].range];
      const double excess = outliers[i].excess;
      const auto [over, under] =
          survey_.model.path_loss ? std::pair("strong", "weak") : std::pair("long", "short");
      named[i] =
          fmt::format("{} - {} is {} too {}", survey_.names[range.from], survey_.names[range.to],
                      reading(std::abs(excess)), excess > 0 ? over : under);
    }
    std::string remark = fmt::format(
        "{} like {}: {}. See outliers.csv.",
        counted(std::ssize(outliers), "range") + (outliers.size() == 1 ? " looks" : " look"),
        outliers.size() == 1 ? "an outlier" : "outliers", listed(named, shown));
    if (assessment_.better_fit)
      return add_remark(remark + " They may only show that the run missed the best fit.");
    if (cost_.kind != CostKind::huber && cost_.kind != CostKind::cauchy) {
      const double noise =
          std::min(assessment_.noise.value_or(0), std::abs(outliers.back().excess) / 4);
      remark += fmt::format(
          R"( Try a robust cost: cost = "huber" or "cauchy", with {}.)",
          noise > 0 ? fmt::format("outlier_scale = {:.2g}", 2 * noise) : "an outlier_scale");
    }
    if (std::ranges::any_of(assessment_.doubts,
                            [](Doubts doubts) { return doubts.has(Doubt::poor_fit); }))
      remark += " They may also come from a fold in the map, or from a run that ended too soon.";
    add_remark(std::move(remark));
  }

  void report_omissions() {
    if (assessment_.fits_nothing)
      add_remark(
          "The positions are too far from fitting the ranges for standard errors or outliers.");
    else if (assessment_.too_large_to_refit)
      add_remark(
          "Skipped at this size: standard errors, the Cramér–Rao bound, and the flags `not_rigid` "
          "and `mirror`.");
    else if (assessment_.too_large_to_invert)
      add_remark(
          "Skipped at this size: standard errors, the Cramér–Rao bound, and the flag `not_rigid`.");
    if (assessment_.trials_skipped) {
      findings_.routine_remarks.push_back(findings_.remarks.size());
      add_remark("Skipped at this size: the less likely trials for the flag `mirror`.");
    }
    if (assessment_.paths_unchecked > 0)
      add_remark(fmt::format("Skipped at this size: the paths to anchors of {}.",
                             counted(assessment_.paths_unchecked, "sensor")));
  }

  const Assessment& assessment_;
  const Survey& survey_;
  const CostChoice& cost_;
  bool is_relative_;
  Findings findings_;
};

}  // namespace

std::string words_of(Doubts doubts) {
  std::string words;
  for (const DoubtText& text : doubt_texts)
    if (doubts.has(text.doubt))
      words.append(words.empty() ? "" : " ").append(text.word);
  return words;
}

Findings findings_of(const Assessment& assessment, const Localization& problem) {
  return FindingsWriter(assessment, problem).write();
}

}  // namespace adlm
