#include "adlm/model/peer_problem.hpp"

#include "adlm/solve/power_iteration.hpp"

namespace adlm {

PeerProblem::Vector PeerProblem::gradient(NodeId node, const Vector& x,
                                          std::span<const std::uint32_t> /*batch*/) const {
  Vector result = Vector::Zero(dimension());
  evaluate(node, x, result);
  return result;
}

double PeerProblem::smoothness(NodeId node) const {
  const Vector x = start();
  const Vector slope = gradient(node, x, {});
  const double reach = 1e-5 * std::max(1.0, x.norm());
  return 2 * spectral_radius(dimension(), 30, [&](const Vector& unit) {
           return Vector((gradient(node, x + reach * unit, {}) - slope) / reach);
         });
}

void PeerProblem::complete(Observation& total) const {
  if (total.copies.empty())
    return;
  const auto count = static_cast<double>(total.copies.size());
  const Vector mean = mean_of(total.copies);
  Vector sum = Vector::Zero(dimension());
  total.objective = regularizer(mean);
  for (const NodeCopy& copy : total.copies)
    total.objective += evaluate(copy.node, mean, sum) / count;
  total.consensus = largest_distance(total.copies, mean);
  const Vector trial = mean - sum / count;
  const Vector next = prox(trial, 1);
  // The gradient itself where it can be had, since beside a large x a small one rounds to 0.
  for (Eigen::Index i = 0; i < mean.size(); ++i)
    total.stationarity = worst(total.stationarity,
                               std::abs(next[i] == trial[i] ? sum[i] / count : mean[i] - next[i]));
}

std::vector<ResultTable> PeerProblem::sheets() const {
  return {{"solution", {"variable", "value"}}};
}

Findings PeerProblem::conclude(const Solution& solution, RowSink& rows) const {
  const Vector mean = mean_of(copies_in(solution));
  for (Eigen::Index i = 0; i < mean.size(); ++i)
    rows.row("solution", std::array<Cell, 2>{variables()[i], mean[i]});
  return {};
}

std::vector<NodeCopy> PeerProblem::copies_in(const Solution& solution) const {
  std::vector<NodeCopy> copies;
  for (NodeId node = 0; node < solution.nodes.size(); ++node) {
    const NodeState& state = solution.nodes[node];
    const std::size_t links = graph().neighbours(node).size();
    const auto first = solution.values.begin() + first_value(node);
    if (!state.down && (links == 0 || state.left_out.size() < links))
      copies.push_back({node, {first, first + dimension()}});
  }
  return copies;
}

PeerProblem::Vector PeerProblem::mean_of(std::span<const NodeCopy> copies) const {
  if (copies.empty())
    return start();
  Vector sum = Vector::Zero(dimension());
  for (const NodeCopy& copy : copies) {
    if (std::ssize(copy.values) != sum.size())
      throw std::runtime_error("a node's copy does not have one number for each variable");
    sum += vector_of(copy.values);
  }
  return sum / static_cast<double>(copies.size());
}

double largest_distance(std::span<const NodeCopy> copies, const PeerProblem::Vector& mean) {
  double largest = 0;
  for (const NodeCopy& copy : copies)
    largest = worst(largest, (vector_of(copy.values) - mean).norm());
  return largest;
}

}  // namespace adlm
