#include "adlm/kinds/localization/auto/deployment.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/SVD>

#include "adlm/kinds/localization/auto/constants.hpp"

namespace adlm::automatic {
namespace {

using MotionMatrix = Eigen::Matrix<double, 3, 4>;

RigidMotion motion_of(const Eigen::Matrix3d& turn, const Eigen::Vector3d& shift,
                      const Lifted& half_space = Lifted::Zero()) {
  RigidMotion motion{};
  Lifted::Map(&motion[12]) = half_space;
  MotionMatrix::Map(motion.data()) << turn, shift;
  return motion;
}

Eigen::Vector3d as_vector(Axes axes) {
  return lifted_axes(axes).head<3>();
}

/// `moments` are Σ [a; 1] [a; 1]ᵀ over the anchors of that part. Each trial takes the next mirror
/// of every part.
void find_mirrors(const Eigen::Matrix4d& moments, std::uint32_t part, Deployment& site) {
  const Eigen::Vector3d centre = moments.col(3).head<3>() / moments(3, 3);
  const Eigen::Matrix3d scatter =
      moments.topLeftCorner<3, 3>() / moments(3, 3) - centre * centre.transpose();
  const Eigen::Matrix3d free = as_vector(site.floats).asDiagonal();
  // The other axes come first, with a negative spread.
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes(
      free * scatter * free - scatter.trace() * (Eigen::Matrix3d::Identity() - free));
  const double spread = axes.eigenvalues()[2];
  Lifted along;
  along << axes.eigenvectors().col(2), -axes.eigenvectors().col(2).dot(centre);
  const auto add = [&](std::vector<Motions>& trials, std::size_t& next, const RigidMotion& motion) {
    trials.resize(std::max(trials.size(), next + 1), Motions(site.parts, no_motion));
    trials[next++][part] = motion;
  };
  std::size_t wholes = 0;
  std::size_t partials = 0;
  for (auto axis = 3 - static_cast<int>(site.floats.count()); axis < 2; ++axis) {
    if (!(axes.eigenvalues()[axis] < flat_anchors * flat_anchors * spread))
      continue;
    const Eigen::Vector3d normal = axes.eigenvectors().col(axis);
    const Eigen::Matrix3d mirror = Eigen::Matrix3d::Identity() - 2 * normal * normal.transpose();
    const Eigen::Vector3d shift = centre - mirror * centre;
    add(site.mirrors, wholes, motion_of(mirror, shift));
    if (!site.cooperative)
      continue;
    for (const double cut : mirror_cuts)
      for (const double side : {-1, 1})
        add(site.partial_mirrors, partials,
            motion_of(mirror, shift, side * along - cut * std::sqrt(spread) * Lifted::UnitW()));
  }
}

}  // namespace

Start start_of(const Localization& problem) {
  if (problem.starts_cold())
    return Start::none;
  std::optional<Point> common;

  for (NodeId node = 0; node < problem.graph().size(); ++node) {
    if (problem.survey().sites[node].anchor)
      continue;
    if (common && problem.start()[node] != common)
      return Start::map;
    common = problem.start()[node];
  }
  return Start::point;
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
  std::vector<Eigen::Matrix4d> moments(Localization::most_parts, Eigen::Matrix4d::Zero());

  std::array<int, 3> free_over_fixed{};
  for (NodeId node = 0; node < problem.graph().size(); ++node) {
    parts = std::max(parts, problem.part(node) + 1);
    if (const auto anchor = problem.centred_anchor(node)) {
      const Lifted place((*anchor)[0], (*anchor)[1], (*anchor)[2], 1);
      moments[problem.part(node)] += place * place.transpose();
      ++anchors;
      continue;
    }
    for (int axis = 0; axis < survey.dimension; ++axis)
      free_over_fixed.at(axis) += !survey.boxes.empty() && survey.boxes[node].fixes(axis) ? -1 : 1;
  }
  for (int axis = 0; axis < survey.dimension; ++axis)
    floats[axis] = free_over_fixed.at(axis) >= 0;
  // With fewer anchors a mirror image is an exact tie, which only a start can decide.
  const int least_anchors = start == Start::point ? 2 : static_cast<int>(floats.count()) + 1;
  for (std::uint32_t part = 0; part < parts; ++part)
    if (moments[part](3, 3) >= least_anchors)
      find_mirrors(moments[part], part, *this);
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

RigidMotion whitening(const Eigen::Matrix4d& moments, Axes floats, double length) {
  const Eigen::Matrix3d free = as_vector(floats).asDiagonal();
  const Eigen::Matrix3d held = Eigen::Matrix3d::Identity() - free;
  const Eigen::Matrix3d scatter = free * moments.topLeftCorner<3, 3>() * free / moments(3, 3);
  const double size = scatter.trace();
  // Where all nodes have links to all, averaging leaves nothing but rounding.
  if (!(size > 1e-18 * length * length))
    return no_motion;
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes(scatter / size + held + 1e-10 * free);
  const double factor = length / std::sqrt(size * free.trace());
  const Eigen::Matrix3d stretch = factor * free * axes.operatorInverseSqrt() * free;
  return motion_of(stretch + held, -stretch * moments.col(3).head<3>() / moments(3, 3));
}

Lifted moved(const Lifted& point, std::span<const double> motion) {
  const Lifted homogeneous(point[0], point[1], point[2], 1);
  Lifted image = point;
  if (Lifted(&motion[12]).dot(homogeneous) >= 0)
    image.head<3>() = MotionMatrix::Map(motion.data()) * homogeneous;
  return image;
}

}  // namespace adlm::automatic
