#include "adlm/python/function_problem.hpp"

#include <set>

#include <Eigen/Eigenvalues>
#include <fmt/format.h>

#include "adlm/core/text.hpp"
#include "adlm/input/read_topology.hpp"
#include "adlm/model/function_cost.hpp"
#include "adlm/model/gradient_check.hpp"
#include "adlm/model/second_order_problem.hpp"
#include "adlm/python/function_evidence.hpp"
#include "adlm/solve/program/quasi_newton.hpp"

namespace adlm::python {
namespace {

using Eigen::MatrixXd;

void require_gradient(std::size_t node, const std::string& fault) {
  if (!fault.empty())
    throw InputError({"costs"}, fmt::format("node {}: {}; correct the gradient", node + 1, fault));
}

/// The test for convergence trusts the gradients, so they are checked again where it passes.
class CheckingObserver final : public RunObserver {
 public:
  CheckingObserver(const PeerProblem& problem, std::span<const CostFunction> costs,
                   const Tolerances& tolerances)
      : problem_(&problem), costs_(costs), tolerances_(tolerances) {}

  void complete(Observation& total, int /*threads*/) override {
    problem_->complete(total);
    if (!(total.consensus <= tolerances_.consensus &&
          total.stationarity <= tolerances_.stationarity))
      return;
    const Eigen::VectorXd x = problem_->mean_of(total.copies);
    if (checked_ && (x - *checked_).lpNorm<Eigen::Infinity>() <= 1e-4 * size_of(x))
      return;
    checked_ = x;
    for (const NodeCopy& copy : total.copies)
      require_gradient(copy.node, gradient_fault_at(costs_[copy.node], {x.begin(), x.end()},
                                                    "where the nodes agree"));
  }

 private:
  const PeerProblem* problem_;
  std::span<const CostFunction> costs_;
  Tolerances tolerances_;
  std::optional<Eigen::VectorXd> checked_;
};

class FunctionProblem final : public SecondOrderProblem {
 public:
  FunctionProblem(Topology topology, std::vector<CostFunction> costs,
                  std::vector<std::string> variables, Vector start)
      : topology_(std::move(topology)),
        costs_(std::move(costs)),
        variables_(std::move(variables)),
        start_(std::move(start)) {
    double slope = 0;
    for (NodeId node = 0; node < costs_.size(); ++node) {
      names_.push_back(std::to_string(node + 1));
      slope = std::max({slope, gradient(node, start_, {}).lpNorm<Eigen::Infinity>(),
                        mean_curvature(node, start_) * size_of(start_)});
    }
    // In small units, any point would pass the usual test.
    if (slope > 0)
      tolerances_.stationarity *= std::min(1.0, slope);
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

  std::unique_ptr<RunObserver> make_observer(const Tolerances& tolerances) const override {
    return std::make_unique<CheckingObserver>(*this, costs_, tolerances);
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
    const Eigen::SelfAdjointEigenSolver<MatrixXd> axes(
        hessian_of([&](const Vector& at, Vector& sum) { return evaluate(node, at, sum); }, x));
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

  void add_evidence(const Solution& solution, Certificate& certificate) const override {
    Problem::add_evidence(solution, certificate);
    if (!certificate.holds())
      return;
    const std::vector<NodeCopy> copies = copies_in(solution);
    const auto sum = [&](const Vector& at, Vector& gradient) {
      double value = 0;
      for (const NodeCopy& copy : copies)
        value += evaluate(copy.node, at, gradient);
      return value;
    };
    examine(sum, mean_of(copies), variables_, certificate);
  }

 private:
  /// If not, one number stands for it.
  bool has_hessian() const { return dimension() <= most_hessian_variables; }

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

  for (std::size_t node = 0; node < costs.size(); ++node) {
    dense::Vector gradient(point.size());
    const double value = costs[node](point, gradient);
    if (!std::isfinite(value) || !vector_of(gradient).allFinite())
      start.fail(
          fmt::format("the cost of node {} or its gradient is not finite there; choose "
                      "another start",
                      node + 1));
    require_gradient(node, gradient_fault(costs[node], point));
  }
  return std::make_unique<FunctionProblem>(std::move(topology), std::move(costs),
                                           read_variable_names(problem, point.size()),
                                           vector_of(point));
}

}  // namespace adlm::python
