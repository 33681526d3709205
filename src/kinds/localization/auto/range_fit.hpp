#pragma once

#include "adlm/kinds/localization/auto/beacons.hpp"
#include "adlm/kinds/localization/star.hpp"

namespace adlm::automatic {

/// A node's copy of one neighbour.
struct NeighbourCopy : Unknowns {
  Lifted velocity = Lifted::Zero();
  Measurement measured{};
  float lag = 0;      ///< the steps that the neighbour has taken since
  float horizon = 0;  ///< for how many of those its velocity can be trusted
  bool usable = false;
  bool anchor = false;
  Neighbourhood crowd;
};

/// The cost of a node's usable links near one point, with its neighbours held still.
struct FitTerms {
  double cost = 0;
  Lifted gradient = Lifted::Zero();
  Eigen::Matrix4d curvature = Eigen::Matrix4d::Zero();  ///< Gauss–Newton's
  double tension = 0;    ///< the curvature across the stretched links, which that leaves out
  double stiffness = 0;  ///< the sum of the links' curvatures along themselves
  double weakest = std::numeric_limits<double>::infinity();
  Eigen::Vector2d calibration_gradient = Eigen::Vector2d::Zero();
  Eigen::Matrix2d calibration_curvature = Eigen::Matrix2d::Zero();
};

/// How well a point fits one node's readings, given its copies of its neighbours.
class RangeFit {
 public:
  explicit RangeFit(const Star& star);

  /// Under the problem's cost. Copies that lag are extrapolated.
  FitTerms at(const Unknowns& own) const;

  /// Under a cost that suits a rough map: on ranges even where powers were read, and robust only
  /// beyond `widening` more than the problem's.
  FitTerms rough_at(const Unknowns& own, double widening) const;

  double cost_of(LinkId link, const Unknowns& own, const Lifted& other) const;

  /// The distance that the link's reading stands for.
  double range(LinkId link, const Calibration& own) const;

  /// The Newton step against `gradient`, which like the result is scaled by 1 / stiffness. A share
  /// `damping` of the curvature is spread over all directions, and `added` is added on each axis.
  /// With `confined`, it leaves out the directions that the region closes.
  Lifted newton_step(const FitTerms& terms, const Lifted& point, const Lifted& gradient,
                     double damping, const Lifted& added, bool confined) const;

  /// The nearest point whose own coordinates lie in the region.
  Lifted confine(Lifted point) const;

  const std::optional<Region>& region() const { return region_; }
  const MeasurementModel& model() const { return model_; }
  int dimension() const { return dimension_; }
  std::span<NeighbourCopy> copies() { return copies_; }
  std::span<const NeighbourCopy> copies() const { return copies_; }

 private:
  const Calibration& far_calibration(const NeighbourCopy& copy, const Calibration& own) const {
    return model_.offset == Offset::per_node ? copy.calibration : own;
  }
  template <class Pair>
  FitTerms sum(const Lifted& point, const Pair& pair) const;

  std::vector<NeighbourCopy> copies_;
  Lifted escape_;  ///< the direction away from a neighbour at the same point
  CostChoice cost_;
  MeasurementModel model_;
  std::optional<Region> region_;
  int dimension_;
};

}  // namespace adlm::automatic
