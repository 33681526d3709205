#pragma once

#include "adlm/methods/central/central_view.hpp"
#include "adlm/methods/owner/attempts.hpp"
#include "adlm/methods/owner/read_method.hpp"
#include "adlm/model/catalog.hpp"
#include "adlm/solve/dense/dense.hpp"

// The baselines of the paper's Section II-B, which minimize the augmented Lagrangian over x and z
// together: with duals the method of multipliers, and without them the quadratic penalty method.
namespace adlm {

/// "penalty" and "multipliers", for any OwnerProblem.
void add_central_methods(Catalog& catalog);

/// With rho = "auto", the defaults.
PaperSettings read_central_settings(const Field& method);

/// Whether ρ is "auto". If the problem `has_scales` that is the default, unless another key is in
/// the user's units.
bool read_rho_is_auto(const Field& method, bool has_scales);

/// These settings, for a scaled problem of that curvature.
PaperSettings scaled_central_settings(PaperSettings settings, double curvature);

/// A base for the one node that solves the whole problem.
class CentralNode : public Node {
 public:
  CentralNode(const CentralView& view, const ConsensusRules& rules)
      : rules_(&rules), view_(&view) {}

  void finish(const StepContext& /*context*/) override {}
  std::span<const double> estimate() const override { return estimate_; }

 protected:
  void publish(std::span<const double> values) { estimate_ = view_->estimate(values); }

  const ConsensusRules* rules_;
  double dual_change_ = 0;

 private:
  const CentralView* view_;
  dense::Vector estimate_;
};

/// `Joint` is the CentralNode for problems of the class `Whole`.
template <class Whole, class Joint>
class CentralMethod final : public PaperMethod {
 public:
  CentralMethod(const Whole& problem, const PaperSettings& settings)
      : PaperMethod(settings), whole_(&problem), view_(problem) {}

  const Problem& problem() const override { return view_; }
  int phases() const override { return 1; }
  bool uses_network() const override { return false; }
  MethodTraits traits() const override { return traits_with({0}); }
  std::unique_ptr<Node> make_node(NodeId /*node*/) const override {
    return std::make_unique<Joint>(*whole_, view_, settings().rules);
  }

 private:
  const Whole* whole_;
  CentralView view_;
};

template <class Whole, class Joint>
void add_central_variant(Catalog& catalog) {
  for (const char* name : {"penalty", "multipliers"})
    catalog.algorithms[name].add<Whole>([](const Field& method, const Whole& problem, auto&) {
      if constexpr (std::derived_from<Whole, OwnerProblem>)
        require_owner_shape(method, problem);
      const Whole& scaled = problem.scaled();
      const bool scales = read_rho_is_auto(method, &scaled != &problem) && &scaled != &problem;
      const PaperSettings settings = read_central_settings(method);
      std::vector<std::unique_ptr<PaperMethod>> attempts;
      if (!scales || !needs_scaling(problem))
        attempts.push_back(std::make_unique<CentralMethod<Whole, Joint>>(problem, settings));
      if (scales)
        attempts.push_back(std::make_unique<CentralMethod<Whole, Joint>>(
            scaled, scaled_central_settings(settings, scaled.curvature())));
      return in_turn(std::move(attempts));
    });
}

}  // namespace adlm
