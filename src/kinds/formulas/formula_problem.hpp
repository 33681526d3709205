#pragma once

#include <algorithm>
#include <mutex>

#include "adlm/kinds/formulas/observer.hpp"
#include "adlm/kinds/formulas/scaling/scales.hpp"
#include "adlm/methods/peer/read_peer_method.hpp"
#include "adlm/model/owner_problem.hpp"

namespace adlm {

/// Checks the first- and second-order conditions of the whole problem.
void certify_model(const Model& model, const Graph& graph, const Solution& solution,
                   Certificate& certificate);

/// What the two kinds of formula problem have in common. `Base` is Problem, or derives from it.
template <class Base>
class FormulaProblem : public Base {
 public:
  /// If `model` is the scaled form of another problem's, `written` is that problem.
  FormulaProblem(Model model, Graph graph, const FormulaProblem* written = nullptr)
      : model_(std::move(model)),
        graph_(std::move(graph)),
        written_(written != nullptr ? written : this),
        observer_(written_->model_, written != nullptr ? &model_ : nullptr) {}
  FormulaProblem(const FormulaProblem&) = delete;
  FormulaProblem& operator=(const FormulaProblem&) = delete;

  const Model& model() const { return model_; }
  const ModelObserver& observer() const { return observer_; }

  const Graph& graph() const override { return graph_; }
  std::span<const std::string> names() const override { return model_.names; }
  Tolerances default_tolerances() const override { return tolerances_for(written_->model_); }
  void complete(Observation& total) const override { observer_.complete(total); }
  std::unique_ptr<RunObserver> make_observer(const Tolerances& tolerances) const override {
    return std::make_unique<FormulaRunObserver<ModelObserver>>(observer_, tolerances.relative);
  }
  std::vector<ResultTable> sheets() const override { return ModelObserver::sheets(); }
  Findings conclude(const Solution& solution, RowSink& rows) const override {
    return observer_.conclude(graph_, solution, rows);
  }
  void add_evidence(const Solution& solution, Certificate& certificate) const override {
    certify_model(model_, graph_, solution, certificate);
  }
  const Problem& unveil(Solution& solution) const override {
    if (written_ != this)
      unscale(written_->model_, solution);
    return *written_;
  }

 private:
  Model model_;
  Graph graph_;
  const FormulaProblem* written_;
  ModelObserver observer_;
};

/// A problem's scaled form, which is built when a method's reader first asks for it.
template <class Whole>
class ScaledForm {
 public:
  /// `make` takes a Model, and the problem whose scaled form that is, or null.
  template <class Make>
  const Whole& of(const Whole& problem, const Make& make) {
    const Model& model = problem.model();
    if (!model.cost_scale && !has_uneven_scales(model))
      return problem;
    std::call_once(built_, [&] {
      if (!model.cost_scale) {
        Model copy = model;
        apply_scales(copy);
        with_scales_ = make(std::move(copy), nullptr);
      }
      const Whole* written = with_scales_ ? with_scales_.get() : &problem;
      scaled_ = make(scaled_model(written->model()), written);
    });
    return *scaled_;
  }

 private:
  std::once_flag built_;
  std::unique_ptr<Whole> with_scales_;  ///< stands in for a problem of ordinary scale
  std::unique_ptr<Whole> scaled_;
};

/// min f(x) + g(z) over x in X and z in Z with Ax + Bz = c. Node 0 has x, and node 1 has z.
class TwoBlockProblem final : public FormulaProblem<Problem> {
 public:
  static constexpr std::string_view shape_name = "two blocks";

  explicit TwoBlockProblem(Model model, const TwoBlockProblem* written = nullptr);

  std::string describe() const override;
  std::uint32_t first_value(NodeId node) const override {
    return node == 0 ? 0 : matrices_[0].columns;
  }

  Assumptions paper_assumptions() const override;

  /// A or B.
  const dense::Matrix& matrix(NodeId node) const { return matrices_.at(node); }
  /// A penalty to begin with.
  double curvature() const;
  /// As `OwnerProblem::scaled`.
  const TwoBlockProblem& scaled() const;

 private:
  std::array<dense::Matrix, 2> matrices_;
  mutable ScaledForm<TwoBlockProblem> scaled_;
};

/// min Σ fₙ, where a node holds a copy of each variable that it names, and the first owns it.
class ConsensusProblem final : public FormulaProblem<OwnerProblem>, public HasPeerView {
 public:
  static constexpr std::string_view shape_name = "a sum of formulas";

  /// `statements` are by node, and number the variables as `variables` does. A variable that none
  /// names is dropped. Without `edges`, each holder is linked to the owner.
  static std::unique_ptr<ConsensusProblem> make(const std::vector<Model::Variable>& variables,
                                                std::vector<std::string> names,
                                                std::vector<Statement> statements,
                                                const std::vector<bool>& global,
                                                const std::optional<std::vector<NodePair>>& edges,
                                                std::uint64_t seed);

  ConsensusProblem(Model model, Graph graph, std::vector<NodeId> owners,
                   const ConsensusProblem* written = nullptr);

  std::string describe() const override;
  std::uint32_t first_value(NodeId node) const override;
  LocalProblem local(NodeId node) const override;
  Holdings holdings() const override;
  double curvature() const override;
  const ConsensusProblem& scaled() const override;
  std::optional<std::string> why_owner_is_out_of_reach() const override;
  std::unique_ptr<const PeerProblem> peer_view(const Field& algorithm) const override;
  std::string name_of_value(std::uint32_t value) const override {
    return model().variables[value].name;
  }
  bool has_constraint_sets() const override {
    return std::ranges::any_of(model().parts, &Program::has_set, &Model::Part::program);
  }
  Assumptions paper_assumptions() const override;

  NodeId owner(std::uint32_t variable) const { return owners_[variable]; }

 private:
  std::vector<NodeId> owners_;  ///< by variable, and so in increasing order
  mutable ScaledForm<ConsensusProblem> scaled_;
};

/// Lets "extra", "nids" and the tracking methods run on a ConsensusProblem.
void add_formula_peers(Catalog& catalog);

/// The variables that a statement names, in increasing order.
std::vector<std::uint32_t> variables_in(const Statement& statement);

}  // namespace adlm
