#pragma once

#include "adlm/model/peer_problem.hpp"
#include "adlm/solve/metric.hpp"

namespace adlm {

/// ½ (x − x₀)ᵀ P (x − x₀) + slope · (x − x₀), which ADMM adds to a node's cost.
struct ProximalTerm {
  Metric penalty;  ///< empty on a node that has no links
  Eigen::VectorXd slope;
  std::int64_t step = 0;  ///< how many x-updates the node has made before
};

/// How many times one of the `samples` was differentiated.
struct Evaluations {
  double gradients = 0;  ///< a product with a Hessian counts as one
  double hessians = 0;
};

/// A peer problem whose nodes know their curvature, and can minimize their costs. That allows ADMM.
class SecondOrderProblem : public PeerProblem {
 public:
  static constexpr std::string_view shape_name = "a model to fit to data";

  /// ADMM's x-update: moves x from x₀ toward the minimum of fᵢ + r + the term, and rests only
  /// there.
  virtual void minimize(NodeId node, const ProximalTerm& term, Vector& x,
                        Evaluations& evaluations) const = 0;
  /// The curvature of fᵢ at x, as numbers that can be averaged and sent.
  virtual Vector curvature_summary(NodeId node, const Vector& x) const = 0;
  virtual std::size_t summary_size() const = 0;
  virtual Metric metric_of(const Vector& summary) const = 0;
  /// Of the mean of the fᵢ, in each variable.
  virtual Vector curvature_at_start() const = 0;

  virtual bool is_convex() const = 0;
  /// What to try, besides mending the network, when `auto` does not converge.
  virtual std::string remedy() const = 0;
};

}  // namespace adlm
