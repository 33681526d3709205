#include "adlm/kinds/localization/star.hpp"

#include "adlm/core/error.hpp"
#include "adlm/core/random.hpp"
#include "adlm/kinds/localization/general_star_cost.hpp"
#include "adlm/kinds/localization/springs.hpp"

namespace adlm {
namespace {

/// The cost of one node's measured pairs.
///
/// Given the node's own copy p, the best copy of a neighbour lies on the ray from p through that
/// copy's target, at a distance in closed form. The x-update is then a search over p alone.
template <int D, class Cost>
class StarCost final : public LocalCost {
 public:
  StarCost(const Star& star, Cost cost)
      : cost_(cost), id_(star.id), is_anchor_(star.anchor.has_value()), seed_(star.seed) {
    if (star.anchor)
      anchors_.push_back(Vector::Map(star.anchor->data()));
    neighbours_.reserve(star.spokes.size());
    std::uint32_t next_copy = is_anchor_ ? 0 : D;
    for (const Star::Spoke& spoke : star.spokes) {
      if (spoke.anchor) {
        neighbours_.push_back({spoke.measured, spoke.peer, -1 - static_cast<int>(anchors_.size())});
        anchors_.push_back(Vector::Map(spoke.anchor->data()));
      } else {
        neighbours_.push_back({spoke.measured, spoke.peer, static_cast<int>(next_copy)});
        next_copy += D;
      }
    }
    scale_ = typical_range(star, 1);
    tie_break_ = Draws(seed_, Purpose::tie_break, id_, id_).uniform(-1, 1);
  }

  double evaluate(std::span<const double> x, LiveLinks live,
                  std::span<double> gradient) const override {
    std::ranges::fill(gradient, 0);
    return for_each_pair(x, live, [&](const Neighbour& other, const Vector& pair_gradient) {
      if (!is_anchor_)
        Vector::Map(gradient.data()) -= pair_gradient;
      if (other.is_copy())
        Vector::Map(&gradient[other.slot]) += pair_gradient;
    });
  }

  void observe(std::span<const double> z, LiveLinks live, Observation& seen) const override {
    Vector total = Vector::Zero();
    seen.objective = for_each_pair(
        z, live, [&](const Neighbour&, const Vector& pair_gradient) { total += pair_gradient; });
    // Each pair is also in the cost at its other end, which doubles the gradient.
    seen.stationarity = is_anchor_ ? 0 : 2 * total.norm();
  }

  void minimize(std::span<const double> target, std::span<const double> rho, LiveLinks live,
                std::span<double> x) override {
    Vector p = centre(x);
    if (!is_anchor_) {
      // Numbers that are not finite are passed on: the verdict for them is `diverged`.
      const NewtonEnd end = search(target, rho, live, p);
      if (end == NewtonEnd::out_of_steps)
        throw SolveError("the x-update found no minimum in 200 Newton steps");
      if (end == NewtonEnd::not_finite)
        p.setConstant(std::numeric_limits<double>::infinity());
      Vector::Map(x.data()) = p;
    }
    for (LinkId link = 0; link < neighbours_.size(); ++link) {
      const Neighbour& other = neighbours_[link];
      if (!other.is_copy() || !live[link])
        continue;
      const Ray ray = ray_to(other, p, target);
      Vector::Map(&x[other.slot]) =
          p + cost_.settle(other.measured, ray.length, rho[other.slot]) * ray.direction;
    }
  }

 private:
  using Vector = typename Expansion<D>::Vector;
  using Matrix = typename Expansion<D>::Matrix;

  struct Neighbour {
    Measurement measured;
    NodeId peer;
    int slot;  ///< where the peer's copy is, or −1 − its index in `anchors_`

    bool is_copy() const { return slot >= 0; }
  };

  struct Ray {
    Vector direction;
    double length;
    double inverse_length;  ///< 0 if the length is 0
  };

  Vector centre(std::span<const double> x) const {
    return is_anchor_ ? anchors_[0] : Vector(Vector::Map(x.data()));
  }

  Vector far_end(const Neighbour& other, std::span<const double> x) const {
    return other.is_copy() ? Vector(Vector::Map(&x[other.slot])) : anchors_[-1 - other.slot];
  }

  Ray ray_to(const Neighbour& other, const Vector& p, std::span<const double> x) const {
    const Vector gap = far_end(other, x) - p;
    const double length = gap.norm();
    if (length == 0) [[unlikely]]
      return {seeded_direction(seed_, id_, other.peer, D).template head<D>(), 0, 0};
    const double inverse = 1 / length;
    return {gap * inverse, length, inverse};
  }

  /// Sums the cost, and gives `use` each pair's gradient with respect to its far end.
  template <class Use>
  double for_each_pair(std::span<const double> x, LiveLinks live, const Use& use) const {
    const Vector p = centre(x);
    double value = 0;
    for (LinkId link = 0; link < neighbours_.size(); ++link) {
      if (!live[link])
        continue;
      const Ray ray = ray_to(neighbours_[link], p, x);
      const Radial term = cost_.at(neighbours_[link].measured, ray.length);
      value += term.value;
      use(neighbours_[link], term.slope * ray.direction);
    }
    return value;
  }

  NewtonEnd search(std::span<const double> target, std::span<const double> rho, LiveLinks live,
                   Vector& p) const {
    const Springs<D>* springs = nullptr;
    if constexpr (std::is_same_v<Cost, RangeCost>)
      springs = &springs_to(target, rho, live);
    const auto expand = [&](const Vector& at) {
      if (springs != nullptr) {
        Expansion<D> sum = penalty(at, target, rho);
        sum.hessian.diagonal().setConstant(rho[0]);
        springs->expand(at, sum);
        if (std::isfinite(sum.hessian(0, 0)))
          return sum;
      }
      return reduced(at, target, rho, live);
    };
    return minimize_newton<D>(expand, p, scale_, tie_break_);
  }

  /// A pair is a spring of stiffness 2w, in series with its copy's penalty.
  const Springs<D>& springs_to(std::span<const double> target, std::span<const double> rho,
                               LiveLinks live) const {
    thread_local Springs<D> shared;
    Springs<D>& springs = shared;
    springs.clear();
    for (LinkId link = 0; link < neighbours_.size(); ++link) {
      const Neighbour& other = neighbours_[link];
      const double own = 2 * other.measured.weight;
      if (live[link])
        springs.add(far_end(other, target), other.measured.value,
                    other.is_copy() ? own * rho[other.slot] / (own + rho[other.slot]) : own);
    }
    return springs;
  }

  /// The value and the gradient of the penalty on the node's own copy.
  static Expansion<D> penalty(const Vector& p, std::span<const double> target,
                              std::span<const double> rho) {
    const Vector offset = p - Vector::Map(target.data());
    return {rho[0] / 2 * offset.squaredNorm(), rho[0] * offset, Matrix::Zero()};
  }

  /// A pair's cost and penalty at distance s, minimized over its copy.
  Radial moreau_envelope(Measurement measured, double s, double rho) const {
    const double r = cost_.settle(measured, s, rho);
    const Radial term = cost_.at(measured, r);
    // At the minimum the sum is positive; the floor is for the point at which it just vanishes.
    const double stiffness = std::max(term.bend + rho, 1e-9 * rho);
    // The slope equals ρ(s − r), which a large ρ would leave with few digits.
    return {term.value + rho / 2 * (r - s) * (r - s), term.slope, rho * term.bend / stiffness};
  }

  /// The x-update's objective as a function of p alone, with every other copy minimized out.
  Expansion<D> reduced(const Vector& p, std::span<const double> target, std::span<const double> rho,
                       LiveLinks live) const {
    Expansion<D> sum = penalty(p, target, rho);
    double diagonal = rho[0];
    for (LinkId link = 0; link < neighbours_.size(); ++link) {
      if (!live[link])
        continue;
      const Neighbour& other = neighbours_[link];
      const Ray ray = ray_to(other, p, target);
      const Radial term = other.is_copy()
                              ? moreau_envelope(other.measured, ray.length, rho[other.slot])
                              : cost_.at(other.measured, ray.length);
      // At distance 0 the term is either smooth and isotropic, or a peak that any step leaves.
      const bool smooth = ray.length == 0 && term.slope == 0;
      const double across = smooth ? term.bend : term.slope * ray.inverse_length;
      sum.value += term.value;
      sum.gradient -= term.slope * ray.direction;
      sum.hessian.noalias() += (term.bend - across) * ray.direction * ray.direction.transpose();
      diagonal += across;
    }
    sum.hessian.diagonal().array() += diagonal;
    return sum;
  }

  [[no_unique_address]] Cost cost_;
  NodeId id_;
  bool is_anchor_;
  std::uint64_t seed_;
  double scale_ = 0;
  double tie_break_ = 0;
  std::vector<Neighbour> neighbours_;
  std::vector<Vector> anchors_;  ///< an anchor's own position comes first
};

}  // namespace

double typical_range(const Star& star, double otherwise) {
  double sum = 0;
  for (const Star::Spoke& spoke : star.spokes) {
    const double size = std::abs(spoke.measured.value);
    if (star.model.path_loss)
      sum += star.model.distance(spoke.measured.value, star.model.start(), star.model.start());
    else
      sum += star.cost.kind == CostKind::squared_range ? std::sqrt(size) : size;
  }
  return sum > 0 ? sum / static_cast<double>(star.spokes.size()) : otherwise;
}

double typical_curvature(const Star& star) {
  const double length = typical_range(star, 1);
  const Calibration start = star.model.start();
  const double slope = star.cost.kind == CostKind::squared_range
                           ? 2 * length
                           : star.model.predict(length, start, start).slope;
  double weight = star.spokes.empty() ? 1 : 0;
  for (const Star::Spoke& spoke : star.spokes)
    weight += spoke.measured.weight / static_cast<double>(star.spokes.size());
  return 4 * weight * slope * slope;
}

[[gnu::noinline]] Eigen::Vector3d seeded_direction(std::uint64_t seed, NodeId from, NodeId to,
                                                   int dimension) {
  Draws draws(seed, Purpose::tie_break, std::min(from, to), std::max(from, to));
  Eigen::Vector3d direction = Eigen::Vector3d::Zero();
  for (int axis = 0; axis < dimension; ++axis)
    direction[axis] = draws.normal();
  return direction.normalized() * (from < to ? 1 : -1);
}

Layout star_layout(const Star& star) {
  const auto dimension = static_cast<std::uint32_t>(star.dimension);
  const auto unknowns = static_cast<std::uint32_t>(star.model.unknowns());
  Layout layout{(star.anchor ? 0 : dimension) + unknowns};
  for (std::uint32_t axis = 0; axis < layout.own; ++axis)
    layout.lent.push_back(axis);
  layout.links.reserve(star.spokes.size());
  std::uint32_t next = layout.own;
  for (const Star::Spoke& spoke : star.spokes) {
    layout.links.push_back({next, (spoke.anchor ? 0 : dimension) + unknowns, 0, layout.own});
    next += layout.links.back().held;
  }
  return layout;
}

std::unique_ptr<LocalCost> make_star_cost(const Star& star) {
  if (!star.model.is_plain() || star.region)
    return make_general_star_cost(star);
  return star.cost.visit([&]<class Cost>(Cost cost) -> std::unique_ptr<LocalCost> {
    if (star.dimension == 2)
      return std::make_unique<StarCost<2, Cost>>(star, cost);
    return std::make_unique<StarCost<3, Cost>>(star, cost);
  });
}

}  // namespace adlm
