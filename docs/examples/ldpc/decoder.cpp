#include "decoder.hpp"

#include <fmt/format.h>

#include "parity_polytope.hpp"

namespace ldpc {
namespace {

/// The start favours neither 0 nor 1, so no codeword is easier to decode than another.
constexpr double undecided = 0.5;

/// Sends its value x in phase 0, and updates it from the checks' answers when the cycle ends.
class BitNode final : public adlm::Node {
 public:
  BitNode(const Decoding& problem, adlm::NodeId id, double rho)
      : id_(id),
        llr_(problem.llr(id)),
        penalty_(problem.penalty()),
        rho_(rho),
        degree_(problem.graph().neighbours(id).size()),
        x_(minimize(undecided * degree_)) {}

  void act(const adlm::StepContext& context, adlm::Outbox& out) override {
    if (context.phase == 0)
      for (adlm::LinkId link = 0; link < degree_; ++link)
        out.send(link, estimate());
  }

  void finish(const adlm::StepContext& context) override {
    if (context.too_stale)
      return;
    double sum = 0;
    for (adlm::LinkId link = 0; link < degree_; ++link) {
      const auto answer = context.heard(link).values;
      sum += answer.empty() ? undecided : answer[0];
    }
    x_ = minimize(sum);
  }

  std::span<const double> estimate() const override { return {&x_, 1}; }

  void observe(const adlm::Inbox&, adlm::LiveLinks, adlm::Observation& seen) override {
    seen.copies.push_back({id_, {x_}});
  }

 private:
  /// The x in [0, 1] with the least llr · x + penalty · x (1 − x) + ρ/2 · Σ (x − answer)².
  double minimize(double sum_of_answers) const {
    const double curvature = rho_ * degree_ - 2 * penalty_;
    const double derivative_at_0 = llr_ + penalty_ - rho_ * sum_of_answers;
    if (curvature > 0)
      return std::clamp(-derivative_at_0 / curvature, 0.0, 1.0);
    return derivative_at_0 + curvature / 2 < 0 ? 1 : 0;  // it is concave, and so least at an end
  }

  adlm::NodeId id_;
  double llr_;
  double penalty_;
  double rho_;
  adlm::LinkId degree_;
  double x_;
};

/// Keeps a copy z of its bits in the parity polytope, and duals ρ · u. It answers z − u in phase 1.
class CheckNode final : public adlm::Node {
 public:
  CheckNode(const Decoding& problem, adlm::NodeId id, double rho)
      : id_(id), rho_(rho), z_(problem.graph().neighbours(id).size(), undecided), u_(z_.size()) {}

  void act(const adlm::StepContext& context, adlm::Outbox& out) override {
    if (context.phase != 1)
      return;
    if (!context.too_stale)
      update(context);
    for (adlm::LinkId link = 0; link < z_.size(); ++link)
      out.send(link, std::array{z_[link] - u_[link]});
  }

  void finish(const adlm::StepContext&) override {}
  std::span<const double> estimate() const override { return {}; }

  void observe(const adlm::Inbox&, adlm::LiveLinks, adlm::Observation& seen) override {
    seen.copies.push_back({id_, duals()});
    seen.dual_change = std::exchange(dual_change_, 0);
  }

  void save(adlm::NodeState& state) const override { state.duals = duals(); }

 private:
  void update(const adlm::StepContext& context) {
    std::vector<double> target(z_.size());
    for (adlm::LinkId link = 0; link < z_.size(); ++link) {
      // An old x would add the same residual to the dual again, so z stands in for a lost one.
      const adlm::Heard x = context.heard(link);
      target[link] = (x.fresh ? x.values[0] : z_[link]) + u_[link];
    }
    z_ = project_on_parity_polytope(target);
    for (std::size_t i = 0; i < z_.size(); ++i) {
      const double before = std::exchange(u_[i], target[i] - z_[i]);
      dual_change_ = adlm::worst(dual_change_, rho_ * std::abs(u_[i] - before));
    }
  }

  std::vector<double> duals() const {
    std::vector<double> duals = u_;
    for (double& dual : duals)
      dual *= rho_;
    return duals;
  }

  adlm::NodeId id_;
  double rho_;
  std::vector<double> z_;
  std::vector<double> u_;
  double dual_change_ = 0;
};

class Decoder final : public adlm::Method {
 public:
  Decoder(const Decoding& problem, double rho) : problem_(&problem), rho_(rho) {}

  std::string describe() const override { return fmt::format("ADMM decoder, rho {}", rho_); }
  const adlm::Problem& problem() const override { return *problem_; }
  int phases() const override { return 2; }

  std::unique_ptr<adlm::Node> make_node(adlm::NodeId id) const override {
    if (problem_->is_bit(id))
      return std::make_unique<BitNode>(*problem_, id, rho_);
    return std::make_unique<CheckNode>(*problem_, id, rho_);
  }

  std::unique_ptr<adlm::Controller> make_pilot() const override {
    return adlm::make_fixed_rho(rho_);
  }

  adlm::MethodTraits traits() const override {
    return {.packet_sizes = {1, 1},
            .help = adlm::CoordinatorHelp::none,
            .duals = adlm::Duals::present,
            .observes_neighbours = false,
            .why_not_forget = "a parity check cannot do without one of its bits"};
  }

  std::string advice() const override { return "Try more rounds, or another rho or penalty."; }

 private:
  const Decoding* problem_;
  double rho_;
};

}  // namespace

std::unique_ptr<adlm::Method> make_decoder(const Decoding& problem, double rho) {
  return std::make_unique<Decoder>(problem, rho);
}

}  // namespace ldpc
