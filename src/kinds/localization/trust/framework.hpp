#pragma once

#include <span>
#include <vector>

#include <Eigen/Core>

#include "adlm/kinds/localization/localization.hpp"

namespace adlm::trust {

/// In two dimensions the third coordinate is 0.
using Place = Eigen::Vector3d;

/// A node, or from `Framework::size` on a *term*: one fitted number, such as an offset.
using Block = NodeId;
using Places = std::vector<Place>;  ///< by Block; a term's value is its first coordinate

/// A position in `Survey::ranges`. In the language of rigidity, a range is a bar.
using BarId = std::uint32_t;
using PerBar = std::vector<double>;

inline Place place_of(const Point& point) {
  return {point[0], point[1], point[2]};
}

/// The reading to be expected of a bar, and its row of the Jacobian.
struct Linearized {
  double value;
  double length;
  Place along;                    ///< the gradient by `from`, and its negative by `to`
  std::array<double, 2> by_term;  ///< by `Framework::terms`
};

/// What the end of a run can be judged by: the live ranges that have a live path to an anchor, or
/// in a relative map the largest part that they connect.
class Framework {
 public:
  struct Arc {
    NodeId peer;
    BarId bar;
  };

  Framework(const Localization& problem, const Solution& solution);

  const Survey& survey() const { return *survey_; }
  int dimension() const { return survey_->dimension; }
  NodeId size() const { return static_cast<NodeId>(anchor_.size()); }
  bool is_anchor(NodeId node) const { return anchor_[node]; }
  double typical_range() const { return typical_range_; }
  /// The size of a reading, against which its rounding is judged. For powers it is in decibels.
  double typical_reading() const { return survey_->model.path_loss ? 10 : typical_range_; }
  const CostChoice& cost() const { return problem_->cost(); }
  bool is_relative() const { return problem_->is_relative(); }
  /// Where the run ended. A term that several nodes share has the mean of their values.
  const Places& estimate() const { return estimate_; }

  /// Those that have a bar.
  std::span<const NodeId> sensors() const { return unknowns().first(sensor_count_); }
  /// Those sensors, and then the terms that have a bar.
  std::span<const Block> unknowns() const { return unknowns_; }
  std::span<const Block> unknown_terms() const { return unknowns().subspan(sensor_count_); }
  /// In a relative map: a few firmly linked sensors, which stand in for anchors.
  std::span<const NodeId> datum() const { return datum_; }
  std::span<const BarId> bars() const { return bars_; }
  const Range& range(BarId bar) const { return survey_->ranges[bar]; }
  /// The peer of a term's arc is either end of the bar.
  std::span<const Arc> arcs(Block block) const {
    return {arcs_.data() + first_[block], first_[block + 1] - first_[block]};
  }

  Block blocks() const { return static_cast<Block>(estimate_.size()); }
  bool has_terms() const { return !first_term_.empty(); }
  /// The first of the terms that are the node's calibration. There must be terms.
  Block first_term(NodeId node) const { return first_term_[node]; }
  /// The offsets of the two ends, which may be one, or the two numbers of a path loss.
  std::array<Block, 2> terms(BarId bar) const {
    const Block first = first_term_[range(bar).from];
    return {first, survey_->model.path_loss ? first + 1 : first_term_[range(bar).to]};
  }

  /// How many of a sensor's coordinates are unknown.
  int freedom(NodeId sensor) const;
  /// Whether any of those has a bound.
  bool is_bounded(NodeId sensor) const;
  std::optional<Region> region(Block block) const {
    return block < size() && !survey_->boxes.empty() ? problem_->region(block) : std::nullopt;
  }
  /// As `Region::free_directions`, for any block.
  Eigen::Matrix3d free_directions(Block block, const Place& place,
                                  const Place& gradient = Place::Zero()) const;

  Place gap(BarId bar, const Places& places) const {
    return places[range(bar).from] - places[range(bar).to];
  }
  double length(BarId bar, const Places& places) const { return gap(bar, places).norm(); }

  Calibration calibration(NodeId node, const Places& places) const;
  /// The reading to be expected if the bar had that length.
  Prediction predict(BarId bar, double length, const Places& places) const {
    if (survey_->model.is_plain())
      return {length, 1, 0, {}};
    return survey_->model.predict(length, calibration(range(bar).from, places),
                                  calibration(range(bar).to, places));
  }
  Prediction predict(BarId bar, const Places& places) const {
    return predict(bar, length(bar, places), places);
  }
  Linearized linearize(BarId bar, const Places& places) const {
    const Place between = gap(bar, places);
    const double length = between.norm();
    const auto [value, slope, bend, by_end] = predict(bar, length, places);
    return {value, length, between * (length > 0 ? slope / length : 0),
            survey_->model.is_common() ? std::array{2 * by_end[0], 2 * by_end[1]}
                                       : std::array{by_end[0], by_end[0]}};
  }
  /// The distance that the bar's reading stands for.
  double measured_length(BarId bar, const Places& places) const {
    return survey_->model.distance(survey_->reading(bar), calibration(range(bar).from, places),
                                   calibration(range(bar).to, places));
  }

  /// A table of `value(bar)`, with 0 for the ranges that do not count.
  template <class Value>
  PerBar tabulate(Value value) const {
    PerBar table(survey_->ranges.size());
    for (const BarId bar : bars_)
      table[bar] = value(bar);
    return table;
  }

 private:
  void number_terms();
  void index_arcs();
  void read_estimate(const Solution& solution);
  void choose_datum();

  const Localization* problem_;
  const Survey* survey_;
  double typical_range_;
  std::vector<bool> anchor_;
  std::vector<Block> first_term_;  ///< by NodeId, or empty
  Places estimate_;
  std::vector<Block> unknowns_;
  std::size_t sensor_count_ = 0;
  std::vector<NodeId> datum_;
  std::vector<BarId> bars_;
  std::vector<std::uint32_t> first_;
  std::vector<Arc> arcs_;
};

}  // namespace adlm::trust
