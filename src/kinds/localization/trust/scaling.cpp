// Classical multidimensional scaling of a few landmarks, from which the other nodes are placed.
#include "adlm/kinds/localization/trust/scaling.hpp"

#include <algorithm>
#include <map>
#include <queue>
#include <unordered_map>

#include <Eigen/Eigenvalues>

namespace adlm::trust {
namespace {

constexpr Eigen::Index most_landmarks = 20;
/// From the first few anchors that a path meets, it may go straight to any other.
constexpr int shortcuts = 3;

/// Some nodes and the bars among them, numbered from 0.
class Subgraph {
 public:
  Subgraph(const Framework& framework, const Places& places, std::span<const NodeId> nodes)
      : arcs_(nodes.size()) {
    std::unordered_map<NodeId, int> index;
    for (const NodeId node : nodes)
      index.emplace(node, index.size());
    for (int i = 0; i < std::ssize(nodes); ++i) {
      for (const auto [peer, bar] : framework.arcs(nodes[i]))
        if (const auto found = index.find(peer); found != index.end())
          arcs_[i].emplace_back(framework.measured_length(bar, places), found->second);
      if (framework.is_anchor(nodes[i]))
        anchors_.emplace(i, places[nodes[i]]);
    }
  }

  Eigen::VectorXd path_lengths(int source) const {
    Eigen::VectorXd reached = Eigen::VectorXd::Constant(std::ssize(arcs_), Box::far);
    std::priority_queue<Step, std::vector<Step>, std::greater<>> queue;
    const auto reach = [&](int node, double length) {
      if (length < reached[node])
        queue.emplace(reached[node] = length, node);
    };
    reach(source, 0);
    for (int met = 0; !queue.empty();) {
      const auto [length, node] = queue.top();
      queue.pop();
      if (length > reached[node])
        continue;
      for (const auto& [further, peer] : arcs_[node])
        reach(peer, length + further);
      if (met < shortcuts && anchors_.contains(node)) {
        ++met;
        for (const auto& [other, place] : anchors_)
          reach(other, length + (place - anchors_.at(node)).norm());
      }
    }
    return reached;
  }

 private:
  using Step = std::pair<double, int>;  ///< a length, and where it leads

  std::vector<std::vector<Step>> arcs_;
  std::map<int, Place> anchors_;
};

}  // namespace

bool scale_shortest_paths(const Framework& framework, Places& places, std::span<const NodeId> nodes,
                          const Eigen::Matrix3d& free) {
  const Subgraph graph(framework, places, nodes);
  const Eigen::Index count = std::min<Eigen::Index>(most_landmarks, std::ssize(nodes));
  Eigen::MatrixXd squares(nodes.size(), count);
  std::vector<Eigen::Index> landmarks(count);
  Eigen::VectorXd nearest = Eigen::VectorXd::Constant(std::ssize(nodes), Box::far);
  for (Eigen::Index i = 0; i < count; ++i) {
    nearest.maxCoeff(&landmarks[i]);
    squares.col(i) = graph.path_lengths(static_cast<int>(landmarks[i])).cwiseAbs2();
    nearest = nearest.cwiseMin(squares.col(i));
  }
  if (!squares.allFinite())
    return false;
  const Eigen::RowVectorXd means = squares(landmarks, Eigen::all).colwise().mean();
  squares.rowwise() -= means;
  squares.colwise() -= squares.rowwise().mean().eval();
  const Eigen::MatrixXd gram = -squares(landmarks, Eigen::all) / 2;
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> scaling(gram);
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes;
  axes.computeDirect(free);

  for (const NodeId node : nodes)
    places[node] -= Place(free * places[node]);
  for (Eigen::Index axis = 0; axis < std::min(std::lround(free.trace()), count); ++axis) {
    const double spread = scaling.eigenvalues()[count - 1 - axis];
    if (spread <= 0)
      break;
    const Eigen::VectorXd coordinates =
        squares * scaling.eigenvectors().col(count - 1 - axis) / (-2 * std::sqrt(spread));
    for (Eigen::Index i = 0; i < coordinates.size(); ++i)
      places[nodes[i]] += coordinates[i] * axes.eigenvectors().col(2 - axis);
  }
  return true;
}

}  // namespace adlm::trust
