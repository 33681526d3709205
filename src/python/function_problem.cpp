#include "adlm/python/function_problem.hpp"

#include <set>

#include <Eigen/Eigenvalues>
#include <fmt/format.h>

#include "adlm/core/text.hpp"
#include "adlm/input/read_topology.hpp"
#include "adlm/model/certificate.hpp"
#include "adlm/model/function_cost.hpp"
#include "adlm/model/second_order_problem.hpp"
#include "adlm/solve/program/quasi_newton.hpp"

namespace adlm::python {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using Axes = Eigen::SelfAdjointEigenSolver<MatrixXd>;

/// A Hessian takes two calls for each variable. With more, one number stands for it.
constexpr Index most_hessian_variables = 100;

double size_of(const VectorXd& x) {
  return std::max(1.0, x.lpNorm<Eigen::Infinity>());
}

/// By central differences. An entry that leaves the cost's domain is 0.
MatrixXd hessian_of(const std::function<VectorXd(const VectorXd&)>& gradient, const VectorXd& x) {
  MatrixXd columns(x.size(), x.size());
  for (Index i = 0; i < x.size(); ++i) {
    const VectorXd step = 1e-5 * std::max(1.0, std::abs(x[i])) * VectorXd::Unit(x.size(), i);
    columns.col(i) = (gradient(x + step) - gradient(x - step)) / (2 * step[i]);
  }
  columns = columns.array().isFinite().select(columns, 0);
  return (columns + columns.transpose()) / 2;
}

class FunctionProblem final : public SecondOrderProblem {
 public:
  FunctionProblem(Topology topology, std::vector<CostFunction> costs,
                  std::vector<std::string> variables, Vector start, double first_slope)
      : topology_(std::move(topology)),
        costs_(std::move(costs)),
        variables_(std::move(variables)),
        start_(std::move(start)) {
    for (std::size_t node = 1; node <= costs_.size(); ++node)
      names_.push_back(std::to_string(node));
    // In small units, any point would pass the usual test.
    if (first_slope > 0)
      tolerances_.stationarity *= std::min(1.0, first_slope);
  }

  std::string describe() const override {
    return fmt::format("a sum of {} of {}, on a {}", counted(std::ssize(costs_), "function"),
                       counted(dimension(), "variable"), topology_.name);
  }
  const Graph& graph() const override { return topology_.graph; }
  bool sends_on(NodeId node, LinkId link) const override { return topology_.sends_on(node, link); }
  std::span<const std::string> names() const override { return names_; }
  std::span<const std::string> variables() const override { return variables_; }
  Vector start() const override { return start_; }
  Tolerances default_tolerances() const override { return tolerances_; }

  double evaluate(NodeId node, const Vector& x, Vector& sum) const override {
    return costs_[node]({x.data(), variables_.size()}, {sum.data(), variables_.size()});
  }

  /// The base class takes the mean of the costs.
  void complete(Observation& total) const override {
    PeerProblem::complete(total);
    total.objective *= static_cast<double>(total.copies.size());
    total.stationarity *= static_cast<double>(total.copies.size());
  }

  void minimize(NodeId node, const ProximalTerm& term, Vector& x,
                Evaluations& evaluations) const override {
    const bool linked = term.penalty.blocks.size() > 0;
    const auto with_term = [&](std::span<const double> at, std::span<double> gradient) {
      const Vector moved = vector_of(at) - x;
      const Vector pull = linked ? term.penalty * moved : Vector::Zero(x.size());
      Vector::Map(gradient.data(), x.size()) = pull + term.slope;
      ++evaluations.gradients;
      return costs_[node](at, gradient) + moved.dot(pull / 2 + term.slope);
    };
    const Vector diagonal = linked ? term.penalty.diagonal() : Vector::Zero(x.size());
    const Vector stiffness = (diagonal.array() > 0).select(diagonal, 1);
    dense::Vector point(x.begin(), x.end());
    minimize_quasi_newton({with_term, [] {}}, point, {stiffness.data(), point.size()}, HUGE_VAL);
    x = vector_of(point);
  }

  Vector curvature_summary(NodeId node, const Vector& x) const override {
    // Where a cost is flat but slopes, a penalty of 0 would let x run away.
    const Vector least = 0.1 * gradient(node, x, {}).cwiseAbs() / size_of(x);
    if (!has_hessian())
      return Vector::Constant(1, mean_curvature(node, x) + least.mean());
    const Axes axes(hessian_of([&](const Vector& at) { return gradient(node, at, {}); }, x));
    Metric metric{axes.eigenvectors() * axes.eigenvalues().cwiseAbs().asDiagonal() *
                  axes.eigenvectors().transpose()};
    metric.raise(least);
    return metric.packed();
  }
  std::size_t summary_size() const override {
    return has_hessian() ? dimension() * (dimension() + 1) / 2 : 1;
  }
  Metric metric_of(const Vector& summary) const override {
    return has_hessian() ? Metric::unpacked(dimension(), summary)
                         : Metric{MatrixXd::Constant(1, dimension(), summary[0])};
  }
  Vector curvature_at_start() const override {
    Vector sum = Vector::Zero(dimension());
    for (NodeId node = 0; node < costs_.size(); ++node)
      sum += metric_of(curvature_summary(node, start_)).diagonal();
    return sum / static_cast<double>(costs_.size());
  }
  bool is_convex() const override { return false; }
  std::string remedy() const override { return "Try another start, see that the costs are smooth"; }

  Findings conclude(const Solution& solution, RowSink& rows) const override {
    Findings findings = PeerProblem::conclude(solution, rows);
    if (const auto end = expand(solution, tolerances_.stationarity))
      if (const double step = end->newton_step(); step > 1e-3 * size_of(end->x))
        findings.remarks.push_back(fmt::format(
            "Warning: the sum is so flat here that its minimum may be {:.2g} away. Lower "
            "stop.stationarity, or give the variables one scale.",
            step));
    return findings;
  }

  void add_evidence(const Solution& solution, Certificate& certificate) const override {
    Problem::add_evidence(solution, certificate);
    certificate.why_not_checked = fmt::format("with over {} variables", most_hessian_variables);
    const auto end = expand(solution, certificate.tolerances.stationarity);
    if (!end || !certificate.holds())
      return;
    const double least = end->axes.eigenvalues()[0];
    // Beside a valley of minima, the curvature along it can have either sign.
    const double flat =
        1e-8 * end->largest() + std::sqrt(end->gradient.norm() * end->largest() / size_of(end->x));
    certificate.smallest_curvature = least;
    certificate.second_order = least > flat    ? SecondOrder::minimum
                               : least < -flat ? SecondOrder::saddle
                                               : SecondOrder::undecided;
  }

 private:
  /// The sum of the costs to second order, at the mean of the copies.
  struct Expansion {
    double largest() const { return axes.eigenvalues().cwiseAbs().maxCoeff(); }
    double newton_step() const {
      const Vector curvatures = axes.eigenvalues().cwiseAbs().cwiseMax(1e-12 * largest());
      return (axes.eigenvectors().transpose() * gradient).cwiseQuotient(curvatures).norm();
    }

    Vector x;
    Vector gradient;
    Axes axes;
  };

  bool has_hessian() const { return dimension() <= most_hessian_variables; }

  /// Nothing if the gradient is above `tolerance`.
  std::optional<Expansion> expand(const Solution& solution, double tolerance) const {
    const std::vector<NodeCopy> copies = copies_in(solution);
    const auto slope = [&](const Vector& at) {
      Vector sum = Vector::Zero(dimension());
      for (const NodeCopy& copy : copies)
        evaluate(copy.node, at, sum);
      return sum;
    };
    const Vector x = mean_of(copies);
    const Vector there = slope(x);
    if (!has_hessian() || copies.empty() || !(there.lpNorm<Eigen::Infinity>() <= tolerance))
      return std::nullopt;
    return Expansion{x, there, Axes(hessian_of(slope, x))};
  }

  /// The root mean square of the Hessian's eigenvalues, from one direction of random signs.
  double mean_curvature(NodeId node, const Vector& x) const {
    Draws draws(0, Purpose::tie_break);
    Vector step(x.size());
    for (double& entry : step)
      entry = std::copysign(1e-5 * size_of(x), draws.uniform(-1, 1));
    const double found =
        (gradient(node, x + step, {}) - gradient(node, x - step, {})).norm() / (2 * step.norm());
    return std::isfinite(found) ? found : 0;
  }

  Topology topology_;
  std::vector<CostFunction> costs_;
  std::vector<std::string> variables_;
  Vector start_;
  std::vector<std::string> names_;
  Tolerances tolerances_;
};

std::vector<std::string> read_variable_names(const Field& problem, std::size_t count) {
  std::vector<std::string> names;
  const auto given = problem.find("variables");
  if (!given) {
    while (names.size() < count)
      names.push_back(fmt::format("x{}", names.size() + 1));
    return names;
  }
  for (const Field& name : given->items())
    names.push_back(name.id());
  if (names.size() != count || std::set(names.begin(), names.end()).size() != count)
    given->fail(fmt::format("must have {}, one for each number of `start`",
                            counted(static_cast<std::int64_t>(count), "different name")));
  return names;
}

}  // namespace

std::unique_ptr<Problem> read_functions(const Field& problem, ReadContext& context,
                                        std::vector<CostFunction> costs) {
  problem.allow({"kind", "start", "variables", "nodes", "graph", "directed"});
  if (costs.empty())
    problem.get("kind", "").fail("needs a function for each node; pass them as costs=[...]");
  const Field start = problem.need("start", "[0, 0]");
  const std::vector<double> point = start.numbers();
  if (point.empty())
    start.fail("is empty; give one number for each variable");
  const Field nodes = problem.get("nodes", std::ssize(costs));
  if (nodes.whole(1, INT32_MAX) != std::ssize(costs))
    nodes.fail(fmt::format("differs from the number of costs, {}; remove the key", costs.size()));
  Topology topology = read_topology(problem, context);
  limit_copies(start, topology.graph, point.size());

  double first_slope = 0;
  for (std::size_t node = 0; node < costs.size(); ++node) {
    dense::Vector gradient(point.size());
    const double value = costs[node](point, gradient);
    first_slope = worst(first_slope, dense::largest(gradient));
    if (!std::isfinite(value + first_slope))
      start.fail(
          fmt::format("the cost of node {} or its gradient is not finite there; choose "
                      "another start",
                      node + 1));
    if (const std::string fault = gradient_fault(costs[node], point); !fault.empty())
      throw InputError({"costs"},
                       fmt::format("node {}: {}; correct the gradient", node + 1, fault));
  }
  return std::make_unique<FunctionProblem>(std::move(topology), std::move(costs),
                                           read_variable_names(problem, point.size()),
                                           vector_of(point), first_slope);
}

}  // namespace adlm::python
