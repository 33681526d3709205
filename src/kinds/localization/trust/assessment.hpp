#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "adlm/kinds/localization/localization.hpp"

/// Which positions and ranges of a localization not to trust. docs/trust.md explains the methods.
namespace adlm {

/// A reason not to trust a sensor's position.
enum class Doubt : std::uint8_t {
  down,
  no_anchor,
  few_neighbours,
  few_anchors,
  collinear_anchors,
  coplanar_anchors,
  not_rigid,
  mirror,
  poor_fit,
};

class Doubts {
 public:
  void add(Doubt doubt) { bits_ |= bit(doubt); }
  bool has(Doubt doubt) const { return (bits_ & bit(doubt)) != 0; }
  bool any() const { return bits_ != 0; }

  /// `mirror` and `poor_fit` come and go with the noise and the run, and do not count here.
  bool is_placeable() const {
    return is_placeable_but_for_side() && !has(Doubt::collinear_anchors) &&
           !has(Doubt::coplanar_anchors);
  }

  /// Whether it is placeable once the side of its anchors is given.
  bool is_placeable_but_for_side() const {
    return (bits_ & ~(bit(Doubt::mirror) | bit(Doubt::poor_fit) | bit(Doubt::collinear_anchors) |
                      bit(Doubt::coplanar_anchors))) == 0;
  }

 private:
  static std::uint16_t bit(Doubt doubt) { return 1U << static_cast<unsigned>(doubt); }

  std::uint16_t bits_ = 0;
};

struct Outlier {
  std::uint32_t range = 0;  ///< its position in `Survey::ranges`
  double distance = 0;      ///< between the estimates of its ends
  double excess = 0;        ///< of the reading over the one that the good ranges give
  double score = 0;         ///< that excess, in standard deviations
};

/// The error that was reached beside the least that an unbiased method can expect.
struct Scorecard {
  std::int64_t sensors = 0;  ///< those of `Assessment::placed` that have a true position
  double rmse = 0;
  double bound = 0;
};

/// A figure and its standard error.
struct Estimate {
  double value = 0;
  double std_error = 0;
};

/// A fit that is clearly better than the run's, and puts some sensors elsewhere.
struct BetterFit {
  double objective_of_run = 0;  ///< over the ranges that the check covers, as is the next
  double objective = 0;
  std::int64_t sensors = 0;  ///< that it moves
  double farthest = 0;
};

struct Assessment {
  std::vector<Doubts> doubts;  ///< by NodeId
  /// The sensors that figures for the whole network cover: the placeable ones or, if there are
  /// none, those that lack only a side, as under anchors on a ceiling.
  std::vector<NodeId> placed;
  std::vector<double> std_errors;  ///< by NodeId, infinite where there is none; or empty
  std::vector<Outlier> outliers;   ///< the worst first
  std::optional<double> noise;     ///< the root mean square error of a reading, from the residuals
  std::optional<double> noise_over_sigma;  ///< that noise in units of the stated `sigma`
  std::optional<Scorecard> scorecard;

  // What was left undone.
  bool fits_nothing = false;         ///< the estimate is too far from the ranges to be examined
  bool too_large_to_invert = false;  ///< no standard errors, bound or `not_rigid`
  bool too_large_to_refit = false;   ///< no `mirror`, and outliers by their residuals alone
  std::int64_t paths_unchecked = 0;  ///< sensors that `few_anchors` had no time for

  /// By NodeId: the standard errors of `Localization::calibration`, infinite where the data do not
  /// determine it. Empty if nothing is fitted, or if `std_errors` is.
  std::vector<Calibration> calibration_errors{};
  /// A fitted common offset, or `at_1m` and `exponent`. An error is NaN where it was not computed.
  std::vector<Estimate> common_calibration{};
  /// The nodes whose offset or path loss can change with no effect on the fit, one for each track.
  std::vector<NodeId> undetermined{};
  std::optional<Estimate> unfitted_offset{};  ///< that the residuals point to
  std::optional<BetterFit> better_fit{};
  bool trials_skipped = false;  ///< there was no time for the less likely mirror images
};

/// The sizes past which parts are skipped, so that the whole takes seconds at any size.
struct AssessmentLimits {
  std::size_t sensors_to_invert = 50'000;
  double products_to_invert = 1e9;  ///< multiplications in one factorization
  std::size_t ranges_to_refit = 1'000'000;
  /// For the trials of `mirror`: the work for each range, in multiplications by its row.
  double trial_work = 1000;
};

/// Looks only at the live nodes and links. True positions affect nothing but the scorecard.
Assessment assess(const Localization& problem, const Solution& solution,
                  const AssessmentLimits& limits = {});

/// The column `flags`, such as "few_neighbours mirror".
std::string words_of(Doubts doubts);

Findings findings_of(const Assessment& assessment, const Localization& problem);

}  // namespace adlm
