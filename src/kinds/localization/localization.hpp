#pragma once

#include "adlm/kinds/localization/star.hpp"

namespace adlm {

class ByteReader;

/// Cooperative localization: place the sensors so that their distances fit the measured ranges.
///
/// Nodes work relative to the anchors' centre, so that large map coordinates cost no digits.
/// A survey with no anchors gives a relative map.
class Localization final : public OwnerProblem {
 public:
  static constexpr std::string_view shape_name = "sensors to locate";

  /// `start` has a point for every node, or is empty for the anchors' centre.
  Localization(Survey survey, CostChoice cost, std::vector<Point> start, std::uint64_t seed);

  /// Writes what `members` need: their ranges, and what they know of their neighbours.
  void write_part(std::span<const NodeId> members, ByteWriter& out) const;

  /// Reads such a part. It has the ids and the scales of the whole, and for its members the same
  /// links, `star`, `local` and `watch`. Throws Garbled.
  explicit Localization(ByteReader& part);

  std::string describe() const override;
  const Graph& graph() const override { return graph_; }
  std::span<const std::string> names() const override { return survey_.names; }
  Tolerances default_tolerances() const override;
  GroundTruth watch(NodeId node) const override;
  std::uint32_t first_value(NodeId node) const override { return first_value_[node]; }
  LocalProblem local(NodeId node) const override;
  double curvature() const override;
  std::size_t most_held_on_a_link() const override {
    return survey_.dimension + survey_.model.unknowns();
  }
  bool has_constraint_sets() const override;
  std::optional<std::string> why_shape_falls_short() const override;
  /// The first 2 `shared_calibrations` partials are the gradient by those. It ignores the others.
  void complete(Observation& total) const override;
  std::string why_none_is_judged() const override {
    return "no node can be judged, since no sensor has a path to an anchor";
  }

  std::vector<ResultTable> sheets() const override;
  Findings conclude(const Solution& solution, RowSink& rows) const override;
  void draw_frame(std::span<const double> values, RowSink& rows) const override;
  void add_evidence(const Solution& solution, Certificate& certificate) const override;
  Assumptions paper_assumptions() const override;
  bool write_share(std::span<const NodeId> members, ByteWriter& out) const override {
    write_part(members, out);
    return true;
  }

  const Survey& survey() const { return survey_; }
  const CostChoice& cost() const { return cost_; }
  double median_range() const { return median_range_; }
  /// The change of each number of a calibration that moves a reading about as much as a unit of
  /// distance does, at the median range.
  Calibration calibration_per_length() const;
  /// Whether the start is left to the method.
  bool starts_cold() const { return start_.empty(); }
  /// By NodeId, and before any region is applied.
  std::span<const Point> start() const { return start_; }
  /// As the nodes see it, or none for a sensor.
  std::optional<Point> centred_anchor(NodeId node) const;
  Star star(NodeId node) const;
  /// No node is an anchor, so any shift, turn or mirror image of the map is as good.
  bool is_relative() const { return is_relative_; }
  /// In a relative map: whether the node is in the largest connected part, which is the map.
  bool reaches_anchor(NodeId node) const { return reaches_anchor_[node]; }
  /// The connected parts are numbered from the largest. Any further ones share the last number.
  static constexpr std::uint32_t most_parts = 16;
  std::uint32_t part(NodeId node) const { return part_[node]; }
  /// For points relative to `origin`. None if the node is free or an anchor.
  std::optional<Region> region(NodeId node, const Point& origin = {}) const;
  /// Numbers the calibrations that several nodes share: a common one, or one for each track.
  std::optional<std::uint32_t> shared_calibration(NodeId node) const;
  /// How many there are.
  std::uint32_t shared_calibrations() const;

  /// A node's position in the survey's coordinates, given `Solution::values`.
  Point position(NodeId node, std::span<const double> values) const;
  Calibration calibration(NodeId node, std::span<const double> values) const;

 private:
  void link_ranges();
  Point centred(const Point& point) const;
  void append(const Point& point, std::vector<double>& values) const;

  Survey survey_;
  CostChoice cost_;
  std::vector<Point> start_;
  std::uint64_t seed_ = 0;
  Graph graph_;
  std::vector<std::uint32_t> range_of_arc_;
  std::vector<std::uint32_t> first_value_;
  std::vector<bool> reaches_anchor_;
  std::vector<std::uint8_t> part_;
  Point origin_{};
  double median_range_ = 1;
  double median_weight_ = 1;
  bool is_relative_ = false;
  bool is_part_ = false;
};

}  // namespace adlm
