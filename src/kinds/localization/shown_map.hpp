#pragma once

#include <Eigen/Geometry>

#include "adlm/kinds/localization/localization.hpp"

namespace adlm {

/// The nodes' positions as the result files give them: within their regions and, with no anchors,
/// in a frame that does not depend on the run. docs/localization.md defines that frame.
class ShownMap {
 public:
  /// Nodes that are down in `states`, which may be empty, have no say in the frame.
  ShownMap(const Localization& problem, std::span<const double> values,
           std::span<const NodeState> states = {});

  /// This and the next are geodetic if the tables are.
  Point estimate(NodeId node) const;
  /// None if the node has none, or if too few have one to align a relative map.
  std::optional<Point> truth(NodeId node) const;
  std::optional<double> error(NodeId node) const;
  /// Of a relative map. With anchors the nodes report it in every round.
  std::optional<double> aligned_rmse() const;

 private:
  Eigen::Vector3d place(NodeId node) const;
  Point in_table_axes(const Eigen::Vector3d& local) const;
  Eigen::Affine3d frame_within(const Eigen::Vector3d& free) const;
  bool keeps_regions(const Eigen::Affine3d& motion) const;

  const Localization* problem_;
  std::span<const double> values_;
  std::vector<NodeId> mapped_;  ///< this and the next: the sensors that set a relative map's frame
  std::vector<NodeId> scored_;
  bool has_truth_ = true;
  std::optional<Eigen::Affine3d> to_shown_;  ///< this and the next: only for a relative map
  std::optional<Eigen::Affine3d> to_truth_;  ///< if bounds keep the map from being shown there
};

}  // namespace adlm
