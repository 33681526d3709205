// `auto` for a SecondOrderProblem: edge ADMM whose penalty follows the curvature of the cost, so
// that the units of the variables do not matter. A node uses only what its neighbours send.
#include "adlm/methods/peer/edge_admm.hpp"
#include "adlm/methods/peer/swing_detector.hpp"

namespace adlm {
namespace {

/// Curvature changes most at first, and is costly to send.
constexpr int first_refreshes = 30;
constexpr int refresh_period = 10;
/// Of a node's own Hessian in its M. With its own alone, neighbours differ too much and diverge.
constexpr double own_share = 0.15;
/// Of the diagonal, so that P has an inverse where features depend on each other.
constexpr double least_raise = 1e-12;
/// It has no last binary digit, so the error with which it arrives shows how coarsely a link
/// rounds.
constexpr double third = 1.0 / 3;

struct Tuning {
  double theta;
  double strength;  ///< of P, in units of √depth
};
constexpr Tuning convex_tuning{0.9, 2};
/// With the convex values, the copies of a nonconvex cost keep swinging.
constexpr Tuning nonconvex_tuning{0.8, 4};

/// If they swing all the same, a node doubles the strength, up to this, and the others follow.
constexpr double most_strength = 64;

/// The places of a postscript's first numbers. The root is in the tag, which is never rounded.
enum Header { degree_at, hops_at, depth_at, strength_at, third_at, header_size };

class CurvatureAdmm final : public EdgeAdmm {
 public:
  CurvatureAdmm(const SecondOrderProblem& problem, NodeId id, Tuning tuning)
      : EdgeAdmm(problem, id, tuning.theta),
        strength_(tuning.strength),
        neighbours_(node().neighbours().size()) {
    tag = id;
  }

 private:
  struct Neighbour {
    Vector curvature;  ///< its M; empty until heard
    double degree = 0;
  };

  /// Pᵢⱼ = strength √depth (Mᵢ + Mⱼ)/2 / √(degreeᵢ degreeⱼ). A long graph needs a stiff penalty.
  Metric penalty(LinkId link) const override {
    const Neighbour& other = neighbours_[link];
    const double degrees = degree_ * (other.degree > 0 ? other.degree : degree_);
    const Vector& theirs = other.curvature.size() > 0 ? other.curvature : curvature_;
    Metric p =
        costs->metric_of(strength_ * std::sqrt(depth_ / degrees) / 2 * (curvature_ + theirs));
    // Rounding the entries of M can give it a negative eigenvalue of up to this size.
    const double rounding = 6 * std::abs(third_ - third) * static_cast<double>(p.block_size());
    p.raise((least_raise + rounding) * p.diagonal());
    return p;
  }

  void adapt(LiveLinks live) override {
    degree_ = std::max(1.0, static_cast<double>(std::ranges::count(live, 1)));
    const bool refresh = ++cycles_ <= first_refreshes || cycles_ % refresh_period == 0;
    if (refresh)
      refresh_curvature(live);
    if (!costs->is_convex() && swings_.add(x, costs->metric_of(curvature_).diagonal()))
      stiffen(std::min(2 * strength_, most_strength));
    postscript.resize(header_size + (refresh ? curvature_.size() : 0));
    postscript.head<header_size>() << degree_, hops_, depth_, strength_, third_;
    if (refresh)
      postscript.tail(curvature_.size()) = curvature_;
  }

  void stiffen(double strength) {
    if (strength > strength_)
      swings_ = {};
    strength_ = std::max(strength_, strength);
  }

  void refresh_curvature(LiveLinks live) {
    const Vector own = costs->curvature_summary(node().id(), x);
    evaluations.hessians += costs->samples(node().id());
    Vector sum = curvature_.size() > 0 ? curvature_ : own;
    double count = 1;
    for (LinkId link = 0; link < neighbours_.size(); ++link)
      if (live[link] != 0 && neighbours_[link].curvature.size() > 0) {
        sum += neighbours_[link].curvature;
        ++count;
      }
    curvature_ = own_share * own + (1 - own_share) / count * sum;
  }

  /// The depth is that of a breadth-first tree from the lowest id, which is the root.
  void hear_postscript(LinkId link, std::span<const double> numbers, std::uint32_t root) override {
    neighbours_[link].degree = numbers[degree_at];
    stiffen(numbers[strength_at]);
    if (std::abs(numbers[third_at] - third) > std::abs(third_ - third))
      third_ = numbers[third_at];
    if (numbers.size() > header_size)
      neighbours_[link].curvature = vector_of(numbers.subspan(header_size));
    if (root > tag)
      return;
    hops_ = root < tag ? numbers[hops_at] + 1 : std::min(hops_, numbers[hops_at] + 1);
    depth_ = std::max({depth_, hops_, numbers[depth_at]});
    tag = root;
  }

  double strength_;
  SwingDetector swings_;
  std::vector<Neighbour> neighbours_;
  Vector curvature_;  ///< M
  double degree_ = 1;
  double hops_ = 0;
  double depth_ = 1;
  double third_ = third;  ///< as the coarsest link has rounded it
  std::int64_t cycles_ = 0;
};

}  // namespace

std::unique_ptr<Node> make_curvature_admm(const SecondOrderProblem& problem, NodeId id) {
  return std::make_unique<CurvatureAdmm>(problem, id,
                                         problem.is_convex() ? convex_tuning : nonconvex_tuning);
}

std::size_t curvature_admm_packet(const SecondOrderProblem& problem) {
  return 2 * problem.dimension() + header_size + problem.summary_size();
}

}  // namespace adlm
