#include "adlm/kinds/localization/trust/isometry.hpp"

#include <algorithm>

#include <Eigen/Eigenvalues>
#include <Eigen/SVD>

namespace adlm::trust {

Eigen::Matrix3d common_directions(const Framework& framework, const Places& places,
                                  std::span<const NodeId> sensors) {
  const NodeId least =
      std::ranges::min(sensors, {}, [&](NodeId node) { return framework.freedom(node); });
  return framework.free_directions(least, places[least]);
}

Isometry align(const Places& from, const Places& to, std::span<const NodeId> nodes,
               const Eigen::Matrix3d& free, std::span<const double> weights) {
  const auto weight = [&](std::size_t i) { return weights.empty() ? 1 : weights[i]; };
  Place from_centre = Place::Zero();
  Place to_centre = Place::Zero();
  double total = 0;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    total += weight(i);
    from_centre += weight(i) / total * (from[nodes[i]] - from_centre);
    to_centre += weight(i) / total * (to[nodes[i]] - to_centre);
  }
  Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
  for (std::size_t i = 0; i < nodes.size(); ++i)
    moments += weight(i) * (to[nodes[i]] - to_centre) * (from[nodes[i]] - from_centre).transpose();
  const double scale = moments.norm() > 0 ? moments.norm() : 1;
  const Eigen::JacobiSVD<Eigen::Matrix3d> parts(
      free * moments * free / scale + Eigen::Matrix3d::Identity() - free,
      Eigen::ComputeFullU | Eigen::ComputeFullV);
  const Eigen::Matrix3d turn = parts.matrixU() * parts.matrixV().transpose();
  return {turn, free * (to_centre - turn * from_centre)};
}

Mirror::Mirror(const Places& places, std::span<const NodeId> nodes, const Eigen::Matrix3d& free) {
  const auto count = static_cast<double>(nodes.size());
  for (const NodeId node : nodes)
    centre += places[node] / count;
  Eigen::Matrix3d scatter = Eigen::Matrix3d::Zero();
  for (const NodeId node : nodes)
    scatter += (places[node] - centre) * (places[node] - centre).transpose() / count;
  const double most = scatter.trace() > 0 ? 2 * scatter.trace() : 1;
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes;
  axes.computeDirect(free * scatter * free + most * (Eigen::Matrix3d::Identity() - free));
  normal = (free * axes.eigenvectors().col(0)).normalized();
  thickness = std::sqrt(std::max(0.0, normal.dot(scatter * normal)));
  width = std::sqrt(std::max(0.0, axes.eigenvalues()[1]));
}

}  // namespace adlm::trust
