// Lets the methods of the peer shape run on a ConsensusProblem: every node copies all the
// variables.
#include <fmt/format.h>

#include "adlm/core/topology.hpp"
#include "adlm/input/read_topology.hpp"
#include "adlm/kinds/formulas/formula_problem.hpp"

namespace adlm {
namespace {

/// fᵢ is the node's cost as written, and r keeps each variable in its interval. The metrics are
/// those of the whole problem, whose objective is the sum of the costs and not their mean.
class FormulaPeers final : public PeerProblem {
 public:
  explicit FormulaPeers(const ConsensusProblem& whole) : whole_(&whole) {
    for (const Model::Variable& variable : model().variables)
      variables_.push_back(variable.name);
  }

  std::string describe() const override { return whole_->describe(); }
  const Graph& graph() const override { return whole_->graph(); }
  std::span<const std::string> names() const override { return whole_->names(); }
  std::span<const std::string> variables() const override { return variables_; }
  Vector start() const override { return prox(vector_of(model().start()), 1); }

  double evaluate(NodeId node, const Vector& x, Vector& sum) const override {
    const Model::Part& part = model().parts[node];
    dense::Vector own(part.variables.size());
    const double value =
        part.program.written().cost.expand(part.gather({x.data(), variables_.size()}), own);
    for (std::size_t i = 0; i < own.size(); ++i)
      sum[part.variables[i]] += own[i];
    return value;
  }

  Vector prox(Vector x, double /*step*/) const override {
    for (Eigen::Index i = 0; i < x.size(); ++i)
      x[i] = model().variables[i].domain.nearest(x[i]);
    return x;
  }

  Tolerances default_tolerances() const override { return whole_->default_tolerances(); }
  std::unique_ptr<RunObserver> make_observer(const Tolerances& tolerances) const override {
    return std::make_unique<FormulaRunObserver<FormulaPeers>>(*this, tolerances.relative);
  }
  void complete(Observation& total) const override { complete(total, false); }
  void complete(Observation& total, bool relative) const {
    const Vector mean = mean_of(total.copies);
    ModelPoint point{{mean.begin(), mean.end()}};
    point.multipliers.resize(model().parts.size());
    for (const NodeCopy& copy : total.copies)
      point.multipliers.at(copy.node).emplace();
    const FirstOrder found(model(), point, relative);
    total.objective = found.objective;
    total.consensus = largest_distance(total.copies, mean);
    total.stationarity = found.residual();
  }

  const Problem& unveil(Solution& solution) const override {
    const Vector mean = mean_of(copies_in(solution));
    solution.values.assign(mean.begin(), mean.end());
    return *whole_;
  }

 private:
  const Model& model() const { return whole_->model(); }

  const ConsensusProblem* whole_;
  std::vector<std::string> variables_;
};

std::optional<std::string> why_peers_do_not_fit(const ConsensusProblem& problem) {
  const Model& model = problem.model();
  for (NodeId node = 0; node < model.parts.size(); ++node)
    if (const Program& program = model.parts[node].program; !program.smooth().constraints.empty())
      return fmt::format(
          R"(takes plain gradient steps, and node "{}" has {}; use "admm" or "auto")",
          model.names[node],
          program.written().constraints.empty() ? "a kink in its cost" : "a constraint");
  for (const Model::Variable& variable : model.variables)
    if (variable.domain.parts.size() > 1)
      return fmt::format(
          R"(needs one interval for each variable, and "{}" has several; use "admm")",
          variable.name);
  if (const auto pair = Topology{problem.graph()}.unreachable_pair())
    return fmt::format(
        R"(needs a connected graph, and no path leads from "{}" to "{}"; add an edge)",
        model.names[pair->first], model.names[pair->second]);
  return std::nullopt;
}

}  // namespace

std::unique_ptr<const PeerProblem> ConsensusProblem::peer_view(const Field& algorithm) const {
  if (const auto why = why_peers_do_not_fit(*this))
    algorithm.fail(*why);
  limit_copies(algorithm, graph(), model().variables.size());
  return std::make_unique<FormulaPeers>(*this);
}

void add_formula_peers(Catalog& catalog) {
  for (const char* name : peer_only_methods)
    catalog.algorithms[name].add<ConsensusProblem>(
        [](const Field& method, const ConsensusProblem& problem, ReadContext& context) {
          const Field algorithm = method.need("algorithm", "\"extra\"");
          return read_method_on_view(method, problem.peer_view(algorithm), context);
        });
}

}  // namespace adlm
