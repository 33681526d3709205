#include "adlm/kinds/localization/shown_map.hpp"

#include "adlm/kinds/localization/trust/isometry.hpp"

namespace adlm {
namespace {

Eigen::Vector3d vector_of(const Point& point) {
  return Eigen::Vector3d(point.data());
}

/// The turn or reflection, within the axes that have a 1 in `free`, that takes the first column
/// longer than `least` onto the first free axis, the next that is off that line into the plane of
/// the first two, and so on.
Eigen::Matrix3d turn_by_order(Eigen::Matrix3Xd arms, const Eigen::Vector3d& free, double least) {
  // The axes come last, for a map that is too flat to fill them all.
  arms.conservativeResize(Eigen::NoChange, arms.cols() + 3);
  arms.rightCols<3>() = 2 * least * Eigen::Matrix3d::Identity();
  Eigen::Matrix3d turn = Eigen::Matrix3d::Identity();
  Eigen::Matrix3d left = free.asDiagonal();
  Eigen::Index next = 0;
  for (int axis = 0; axis < 3; ++axis) {
    if (free[axis] == 0)
      continue;
    while (next + 1 < arms.cols() && (left * arms.col(next)).norm() <= least)
      ++next;
    turn.row(axis) = (left * arms.col(next)).normalized();
    left -= turn.row(axis).transpose() * turn.row(axis);
  }
  return turn;
}

}  // namespace

ShownMap::ShownMap(const Localization& problem, std::span<const double> values,
                   std::span<const NodeState> states)
    : problem_(&problem), values_(values) {
  if (!problem.is_relative())
    return;
  const Survey& survey = problem.survey();
  Eigen::Array3i known = Eigen::Array3i::Zero();
  Eigen::Vector3d unlimited(1, 1, survey.dimension == 3 ? 1 : 0);
  for (NodeId node = 0; node < survey.sites.size(); ++node) {
    if (!problem.reaches_anchor(node) || (!states.empty() && states[node].down) ||
        !vector_of(problem.position(node, values)).allFinite())
      continue;
    mapped_.push_back(node);
    if (survey.sites[node].position)
      scored_.push_back(node);
    for (int axis = 0; !survey.boxes.empty() && axis < 3; ++axis) {
      const Box& box = survey.boxes[node];
      known[axis] += box.fixes(axis) ? 1 : 0;
      if (box.low.at(axis) > -Box::far || box.high.at(axis) < Box::far)
        unlimited[axis] = 0;
    }
  }
  // A few known coordinates leave the map free to turn about them.
  Eigen::Vector3d free = (known < survey.dimension).cast<double>();
  free[2] *= survey.dimension - 2;
  has_truth_ = free.isZero() || static_cast<double>(scored_.size()) > free.sum();
  to_shown_ = frame_within(free);
  if (!keeps_regions(*to_shown_))
    to_truth_ = std::exchange(to_shown_, frame_within(unlimited));
}

Eigen::Affine3d ShownMap::frame_within(const Eigen::Vector3d& free) const {
  const std::vector<NodeId>& nodes = has_truth_ ? scored_ : mapped_;
  Eigen::Affine3d motion = Eigen::Affine3d::Identity();
  if (nodes.empty() || free.isZero())
    return motion;
  Eigen::Matrix3Xd arms(3, nodes.size());
  trust::Places from(problem_->survey().sites.size());
  trust::Places to(from.size());
  for (Eigen::Index i = 0; const NodeId node : nodes) {
    from[node] = vector_of(problem_->position(node, values_));
    to[node] = vector_of(problem_->survey().sites[node].position.value_or(Point{}));
    arms.col(i++) = from[node] - from[nodes[0]];
  }
  if (!std::isfinite(arms.squaredNorm()))
    return motion;
  if (has_truth_) {
    const trust::Isometry best = trust::align(from, to, nodes, free.asDiagonal());
    motion.linear() = best.turn;
    motion.translation() = best.shift;
  } else {
    motion.linear() = turn_by_order(arms, free, 1e-2 * problem_->median_range());
    motion.translation() = -free.cwiseProduct(motion.linear() * from[nodes[0]]);
  }
  return motion;
}

bool ShownMap::keeps_regions(const Eigen::Affine3d& motion) const {
  return std::ranges::all_of(mapped_, [&](NodeId node) {
    const auto region = problem_->region(node);
    const auto outside = [&](const Eigen::Vector3d& at) {
      return (at - region->project(at)).norm();
    };
    const Eigen::Vector3d before = vector_of(problem_->position(node, values_));
    return !region || outside(motion * before) <= outside(before) + 1e-6 * problem_->median_range();
  });
}

Eigen::Vector3d ShownMap::place(NodeId node) const {
  Eigen::Vector3d at = vector_of(problem_->position(node, values_));
  if (to_shown_)
    at = *to_shown_ * at;
  // The mean of the copies in ADMM is outside by as much as they still differ.
  const auto region = problem_->region(node);
  return region && at.allFinite() ? region->project(at) : at;
}

Point ShownMap::in_table_axes(const Eigen::Vector3d& local) const {
  const Point point{local[0], local[1], local[2]};
  return problem_->survey().earth ? problem_->survey().earth->geodetic(point) : point;
}

Point ShownMap::estimate(NodeId node) const {
  Point point = in_table_axes(place(node));
  // What is known comes back with the digits that it was given.
  if (const auto region = problem_->region(node))
    for (int axis = 0; axis < 3; ++axis)
      point.at(axis) =
          region->box().fixes(axis)
              ? region->box().low.at(axis)
              : std::clamp(point.at(axis), region->box().low.at(axis), region->box().high.at(axis));
  return point;
}

std::optional<Point> ShownMap::truth(NodeId node) const {
  const auto& given = problem_->survey().sites[node].position;
  if (!given || !has_truth_)
    return std::nullopt;
  const Eigen::Vector3d at = vector_of(*given);
  return in_table_axes(to_truth_ ? *to_shown_ * (to_truth_->inverse(Eigen::Isometry) * at) : at);
}

std::optional<double> ShownMap::error(NodeId node) const {
  const auto& given = problem_->survey().sites[node].position;
  if (!given || !has_truth_)
    return std::nullopt;
  const Eigen::Vector3d at =
      to_truth_ ? *to_truth_ * vector_of(problem_->position(node, values_)) : place(node);
  const Eigen::Vector3d gap = at - vector_of(*given);
  return std::hypot(gap[0], gap[1], gap[2]);
}

std::optional<double> ShownMap::aligned_rmse() const {
  if (scored_.empty() || !has_truth_)
    return std::nullopt;
  double squares = 0;
  for (const NodeId node : scored_)
    squares += std::pow(*error(node), 2);
  return std::sqrt(squares / static_cast<double>(scored_.size()));
}

}  // namespace adlm
