#pragma once

#include <functional>
#include <mutex>

#include "adlm/core/topology.hpp"
#include "adlm/model/second_order_problem.hpp"

namespace adlm {

/// A peer problem that fits a model to data. Its objective is never negative, and it has a
/// centralized solver. That allows metrics that have no units.
class FittingProblem : public SecondOrderProblem {
 public:
  using Nodes = std::span<const NodeId>;

  /// A Hessian H, or a stand-in for it with no negative curvature.
  struct Curvature {
    Vector diagonal;
    std::function<double(const Vector&)> along;  ///< vᵀHv
  };

  struct Optimum {
    Vector point;
    double objective = 0;
  };

  explicit FittingProblem(Topology topology);

  /// The mean of those nodes' fᵢ, plus r.
  virtual double objective(Nodes nodes, const Vector& w, int threads = 1) const = 0;
  virtual Curvature curvature(Nodes nodes, const Vector& w) const = 0;
  /// The centralized solver: goes down to a local minimum of that objective.
  virtual Vector descend(Nodes nodes, Vector from) const = 0;
  /// Whether the objective can be 0 at a finite point.
  virtual bool can_fit_exactly() const { return true; }
  virtual bool has_test_data() const = 0;
  virtual double test_error(const Vector& w) const = 0;

  Nodes all_nodes() const { return all_nodes_; }
  /// Where `solve_centrally` ends. It is worked out once, when first asked for.
  const Optimum& optimum() const;
  /// How far an objective lies above a minimum, as a share of that.
  double gap(double objective, double minimum) const;
  /// The amount of which `gap` is a share.
  double gap_unit(double minimum) const;

  const Graph& graph() const override { return topology_.graph; }
  std::span<const std::string> names() const override { return names_; }
  bool sends_on(NodeId node, LinkId link) const override { return topology_.sends_on(node, link); }
  Vector curvature_at_start() const override { return curvature(all_nodes_, start()).diagonal; }
  std::string remedy() const override { return "Try a larger l2"; }
  Tolerances default_tolerances() const override;
  std::unique_ptr<RunObserver> make_observer(const Tolerances& tolerances) const override;
  std::vector<std::string> extra_columns() const override;
  void add_evidence(const Solution& solution, Certificate& certificate) const override;

 protected:
  virtual Vector solve_centrally() const { return descend(all_nodes_, start()); }
  const Topology& topology() const { return topology_; }
  /// The gap and the test error at w. `test_remark` says what that error is.
  Findings findings_at(const Vector& w,
                       const std::function<std::string(double)>& test_remark) const;

 private:
  Topology topology_;
  std::vector<std::string> names_;
  std::vector<NodeId> all_nodes_;
  mutable std::once_flag solved_;
  mutable Optimum optimum_;
  mutable double objective_at_start_ = 0;
};

}  // namespace adlm
