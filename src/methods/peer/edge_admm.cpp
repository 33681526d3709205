#include "adlm/methods/peer/edge_admm.hpp"

#include <utility>

namespace adlm {
namespace {

class ScalarAdmm final : public EdgeAdmm {
 public:
  ScalarAdmm(const SecondOrderProblem& problem, NodeId id, double rho, double theta)
      : EdgeAdmm(problem, id, theta), rho_(rho) {}

 private:
  Metric penalty(LinkId /*link*/) const override {
    return {Eigen::MatrixXd::Constant(1, x.size(), rho_)};
  }

  double rho_;
};

}  // namespace

EdgeAdmm::EdgeAdmm(const SecondOrderProblem& problem, NodeId id, double theta)
    : PeerNode(problem, id),
      costs(&problem),
      theta_(theta),
      edges_(node().neighbours().size(), {x, Vector::Zero(x.size()), Vector::Zero(x.size())}) {}

/// x minimizes fᵢ(x) + r(x) + Σⱼ [½ (x − uⱼ)ᵀPⱼ(x − uⱼ) − μⱼ·x], and λⱼ = μⱼ + Pⱼ (uⱼ − x).
void EdgeAdmm::update(LiveLinks live) {
  adapt(live);
  std::vector<Metric> penalties(edges_.size());
  ProximalTerm term{{}, Vector::Zero(x.size()), updates_++};
  for (LinkId link = 0; link < edges_.size(); ++link) {
    if (live[link] == 0)
      continue;
    const Metric& p = penalties[link] = penalty(link);
    term.penalty += p;
    term.slope += p * (x - edges_[link].u) - edges_[link].mu;
  }
  costs->minimize(node().id(), term, x, evaluations);
  dual_change_ = 0;
  for (LinkId link = 0; link < edges_.size(); ++link) {
    Edge& edge = edges_[link];
    // The formula holds only for a link that the x-update took into account.
    if (live[link] == 0)
      continue;
    const Vector last = std::exchange(edge.lambda, edge.mu + penalties[link] * (edge.u - x));
    dual_change_ = worst(dual_change_, (edge.lambda - last).cwiseAbs().maxCoeff());
  }
}

void EdgeAdmm::act(const StepContext& context, Outbox& out) {
  // Alone, a node would run off to the minimum of its own rows, which may lie at infinity.
  const bool cut_off = !edges_.empty() && std::ranges::find(context.live, 1) == context.live.end();
  if (!context.too_stale && !cut_off)
    update(context.live);
  Vector packet(2 * x.size() + postscript.size());
  packet.head(x.size()) = x;
  packet.tail(postscript.size()) = postscript;
  for (LinkId link = 0; link < edges_.size(); ++link) {
    packet.segment(x.size(), x.size()) = edges_[link].lambda;
    out.send(link, {packet.data(), packet.data() + packet.size()}, tag);
  }
}

/// Once for each new packet (xⱼ, λⱼ):  u += θ (xⱼ − u)  and  μ += θ (−λⱼ − μ).
void EdgeAdmm::finish(const StepContext& context) {
  const std::size_t size = x.size();
  for (LinkId link = 0; link < edges_.size(); ++link) {
    const Heard heard = context.heard(link);
    if (!heard.fresh)
      continue;
    Edge& edge = edges_[link];
    edge.u += theta_ * (vector_of(heard.values.first(size)) - edge.u);
    edge.mu -= theta_ * (vector_of(heard.values.subspan(size, size)) + edge.mu);
    hear_postscript(link, heard.values.subspan(2 * size), heard.tag);
  }
}

void EdgeAdmm::observe(const Inbox& truth, LiveLinks live, Observation& seen) {
  count_gradients(evaluations.gradients);
  seen.extras["hessian_evaluations"] = std::exchange(evaluations, {}).hessians;
  seen.dual_change = dual_change_;
  PeerNode::observe(truth, live, seen);
}

/// Only the largest dual is of use to the certificate, and all of them can be gigabytes.
void EdgeAdmm::save(NodeState& state) const {
  for (const Edge& edge : edges_)
    state.duals.push_back(edge.lambda.cwiseAbs().maxCoeff());
}

std::unique_ptr<Node> make_edge_admm(const SecondOrderProblem& problem, NodeId id, double rho,
                                     double theta) {
  return std::make_unique<ScalarAdmm>(problem, id, rho, theta);
}

}  // namespace adlm
