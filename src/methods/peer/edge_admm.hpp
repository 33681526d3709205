#pragma once

#include "adlm/methods/peer/peer_node.hpp"
#include "adlm/model/second_order_problem.hpp"

namespace adlm {

/// Relaxed ADMM with a constraint xᵢ = xⱼ on each edge (Bastianello, Carli, Schenato and Todescato,
/// 2021). For each neighbour a node keeps a target u and a dual μ, and has a penalty matrix P.
///
/// Kept apart as u and μ, a run can rest only at a stationary point, even if an edge's two ends use
/// different P. So a node may change its P when it likes.
class EdgeAdmm : public PeerNode {
 public:
  /// `theta` is half the relaxation.
  EdgeAdmm(const SecondOrderProblem& problem, NodeId id, double theta);

  void act(const StepContext& context, Outbox& out) final;
  void finish(const StepContext& context) final;
  void observe(const Inbox& truth, LiveLinks live, Observation& seen) final;
  void save(NodeState& state) const final;

 protected:
  virtual Metric penalty(LinkId link) const = 0;
  /// Called before each x-update. It may write `postscript` and `tag`.
  virtual void adapt(LiveLinks /*live*/) {}
  virtual void hear_postscript(LinkId /*link*/, std::span<const double> /*numbers*/,
                               std::uint32_t /*their_tag*/) {}

  const SecondOrderProblem* costs;
  Evaluations evaluations;  ///< since it was last observed
  Vector postscript;        ///< follows x and λ in each packet
  std::uint32_t tag = 0;

 private:
  struct Edge {
    Vector u;
    Vector mu;
    Vector lambda;
  };

  void update(LiveLinks live);

  double theta_;
  std::vector<Edge> edges_;
  double dual_change_ = 0;
  std::int64_t updates_ = 0;
};

/// With P = ρ I.
std::unique_ptr<Node> make_edge_admm(const SecondOrderProblem& problem, NodeId id, double rho,
                                     double theta);

/// With P from the curvature that the nodes measure and share.
std::unique_ptr<Node> make_curvature_admm(const SecondOrderProblem& problem, NodeId id);
std::size_t curvature_admm_packet(const SecondOrderProblem& problem);

}  // namespace adlm
