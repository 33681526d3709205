#include "adlm/kinds/localization/auto/deployment.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/SVD>

#include "adlm/kinds/localization/auto/constants.hpp"

namespace adlm::automatic {
namespace {

using MotionMatrix = Eigen::Matrix<double, 3, 4>;

RigidMotion motion_of(const Eigen::Matrix3d& turn, const Eigen::Vector3d& shift, const Lifted& half_space = Lifted::Zero()) {
  RigidMotion motion{};
  Lifted::Map(&motion[12]) = half_space;
  MotionMatrix::Map(motion.data()) << turn, shift;
  return motion;
}

Eigen::Vector3d as_vector(Axes axes) {
  return lifted_axes(axes).head<3>();
}

/// `scatter` is the mean over the anchors, about their centre, which is the nodes' origin.
void find_mirrors(const Eigen::Matrix3d& scatter, Deployment& site) {
  const Eigen::Matrix3d free = as_vector(site.floats).asDiagonal();
  // The other axes come first, with a negative spread.
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes(
      free * scatter * free - scatter.trace() * (Eigen::Matrix3d::Identity() - free));
  const double spread = axes.eigenvalues()[2];
  Lifted along;
  along << axes.eigenvectors().col(2), 0;
  for (auto axis = 3 - static_cast<int>(site.floats.count()); axis < 2; ++axis) {
    if (!(axes.eigenvalues()[axis] < flat_anchors * flat_anchors * spread))
      continue;
    const Eigen::Vector3d normal = axes.eigenvectors().col(axis);
    const Eigen::Matrix3d mirror = Eigen::Matrix3d::Identity() - 2 * normal * normal.transpose();
    site.mirrors.push_back(motion_of(mirror, Eigen::Vector3d::Zero()));
    if (!site.cooperative)
      continue;
    for (const double cut : mirror_cuts)
      for (const double side : {-1, 1})
        site.partial_mirrors.push_back(motion_of(mirror, Eigen::Vector3d::Zero(), side * along - cut * std::sqrt(spread) * Lifted::UnitW()));
  }
}

}  // namespace

Start start_of(const Localization& problem) {
  if (problem.starts_cold())
    return Start::none;
  std::optional<Point> common;
  int sensors = 0;
  for (NodeId node = 0; node < problem.graph().size(); ++node) {
    if (problem.survey().sites[node].anchor)
      continue;
    if (sensors++ > 0 && problem.start()[node] != common)
      return Start::map;
    common = problem.start()[node];
  }
  return sensors > 1 ? Start::point : Start::map;
}

Deployment::Deployment(const Localization& problem)
    : model(problem.survey().model),
      sums{problem.shared_calibrations(), problem.is_relative()},
      start(start_of(problem)),
      nodes(static_cast<double>(problem.graph().size())),
      links(2 * static_cast<double>(problem.graph().edge_count())),
      median_range(problem.median_range()),
      exact_cost(links * problem.curvature() * std::pow(exact_fit * median_range, 2)),
      relative(problem.is_relative()) {
  const Survey& survey = problem.survey();
  cooperative = std::ranges::any_of(survey.ranges, [&](const Range& range) {
    return !survey.sites[range.from].anchor && !survey.sites[range.to].anchor;
  });
  Eigen::Matrix3d scatter = Eigen::Matrix3d::Zero();
  double anchors = 0;
 std::array<int, 3> free_over_fixed{};
  for (NodeId node = 0; node < problem.graph().size(); ++node) {
    if (const auto anchor = problem.centred_anchor(node)) {
      scatter += Eigen::Vector3d(anchor->data()) * Eigen::RowVector3d(anchor->data());
 ++anchors;
      continue;
    }
    for (int axis = 0; axis < survey.dimension; ++axis)
      free_over_fixed.at(axis) += !survey.boxes.empty() && survey.boxes[node].fixes(axis) ? -1 : 1;
  }
  for (int axis = 0; axis < survey.dimension; ++axis)
    floats[axis] = free_over_fixed.at(axis) >= 0;
  find_mirrors(scatter / std::max(anchors, 1.0), *this);
}

RigidMotion best_alignment(const Eigen::Matrix4d& moments, Axes floats) {
  const double count = moments(3, 3);
  if (!(count > 0) || !moments.allFinite())
    return no_motion;
  const Eigen::Matrix3d free = as_vector(floats).asDiagonal();
  const Eigen::Vector3d to = free * moments.col(3).head<3>() / count;
  const Eigen::Vector3d from = free * moments.row(3).head<3>().transpose() / count;
  Eigen::Matrix3d cross =
      free * moments.topLeftCorner<3, 3>() * free - count * to * from.transpose();
  // Holds the other axes, and leaves alone what the points do not determine.
  const double size = std::max(cross.norm(), std::numeric_limits<double>::min());
  cross = cross / size + Eigen::Matrix3d::Identity() - (1 - 1e-9) * free;
  const Eigen::JacobiSVD<Eigen::Matrix3d> svd(cross, Eigen::ComputeFullU | Eigen::ComputeFullV);
  const Eigen::Matrix3d turn = svd.matrixU() * svd.matrixV().transpose();
  return motion_of(turn, to - turn * from);
}

Lifted moved(const Lifted& point, std::span<const double> motion) {
  const Lifted homogeneous(point[0], point[1], point[2], 1);
  Lifted image = point;
  if (Lifted(&motion[12]).dot(homogeneous) >= 0)
    image.head<3>() = MotionMatrix::Map(motion.data()) * homogeneous;
  return image;
}

}  // namespace adlm::automatic
