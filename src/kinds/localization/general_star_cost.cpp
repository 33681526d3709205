#include "adlm/kinds/localization/general_star_cost.hpp"

#include "adlm/core/random.hpp"
#include "adlm/kinds/localization/pair_expansion.hpp"

namespace adlm {
namespace {

/// Each pass of the x-update takes the region's edges as flat, and starts from a point inside.
constexpr int most_region_passes = 8;

/// Takes a variable out of a Newton step.
template <int N>
void hold_variable(Expansion<N>& expansion, int index, double curvature) {
  expansion.gradient[index] = 0;
  expansion.hessian.row(index).setZero();
  expansion.hessian.col(index).setZero();
  expansion.hessian(index, index) = curvature;
}

/// As for plain ranges, the best copy of a neighbour lies on the ray from the node through that
/// copy's target. So the x-update is a search over the node's own position and calibration.
class GeneralStarCost final : public LocalCost {
 public:
  explicit GeneralStarCost(const Star& star)
      : star_(star),
        unknowns_(star.model.unknowns()),
        scale_(typical_range(star, 1)),
        curvature_(typical_curvature(star)) {
    for (const Layout::Link& link : star_layout(star).links)
      slots_.push_back(link.first);
    const Calibration start = star.model.start();
    length_per_reading_ = 1 / std::abs(star.model.predict(scale_, start, start).slope);
  }

  double evaluate(std::span<const double> x, LiveLinks live,
                  std::span<double> gradient) const override {
    std::ranges::fill(gradient, 0);
    Own total = Own::Zero();
    const double value = for_each_pair(x, live, [&](LinkId link, const Own& by_own) {
      total += by_own;
      Own by_peer = by_own;
      by_peer.head<3>() *= -1;
      write(by_peer, star_.spokes[link].anchor, gradient.subspan(slots_[link]));
    });
    write(total, star_.anchor, gradient);
    return value;
  }

  void observe(std::span<const double> z, LiveLinks live, Observation& seen) const override {
    const Own own = read(star_.anchor, z);
    Own total = Own::Zero();
    double spread = 0;
    double slope_per_spread = curvature_ * length_per_reading_;
    seen.objective = for_each_pair(z, live, [&](LinkId link, const Own& by_own) {
      // Each pair is also in the cost at its other end, which doubles the gradient.
      total += 2 * by_own;
      if (!star_.model.is_common())
        return;
      const Own far = far_end(link, z);
      spread = worst(spread, (far - own).tail<2>().norm());
      // The answer has the mean calibration, and the slope of a short pair may be far more
      // sensitive to that than a typical one's.
      if (const double length = (far - own).head<3>().norm(); spread > 0 && length > 0)
        slope_per_spread = std::max(
            slope_per_spread, 2 * pair_at(link, length, own, far).hessian.row(0).tail<2>().norm());
    });
    if (star_.model.is_common() && std::ranges::count(live, 0) < std::ssize(live))
      seen.copies.push_back({star_.id, {own[3], own[4]}});
    if (star_.anchor)
      total.head<3>().setZero();
    else if (star_.region)
      total.head<3>() =
          star_.region->projected_gradient(own.head<3>(), total.head<3>(), curvature_);
    for (int k = 0; star_.shared_calibration && k < unknowns_; ++k)
      seen.partials.push_back({2 * *star_.shared_calibration + k, total[3 + k]});
    if (star_.shared_calibration || unknowns_ == 0)
      total.tail<2>().setZero();
    // Neighbours that differ on a common calibration have not solved the problem, however well
    // each fits.
    seen.stationarity = worst(total.norm(), slope_per_spread * spread);
  }

  void minimize(std::span<const double> target, std::span<const double> rho, LiveLinks live,
                std::span<double> x) override {
    // An anchor with no unknowns owns nothing, and has only its copies to place.
    Own own = read(star_.anchor, x);
    if (!star_.anchor || unknowns_ > 0)
      search(target, rho, live, own);
    write(own, star_.anchor, x);
    for (LinkId link = 0; link < slots_.size(); ++link)
      if (live[link] && (!star_.spokes[link].anchor || unknowns_ > 0))
        write(settle(link, own, target, rho).copy, star_.spokes[link].anchor,
              x.subspan(slots_[link]));
  }

 private:
  /// A position, and then a calibration.
  using Own = Expansion<5>::Vector;

  struct Ray {
    Eigen::Vector3d direction;
    double length;
  };

  /// A pair with its copy at the best place.
  struct Settled {
    Own copy;
    Ray ray;             ///< to the copy's target
    Expansion<3> total;  ///< cost and penalty, by that ray's length and the own calibration
  };

  static Calibration calibration_of(const Own& own) { return {own[3], own[4]}; }

  Own read(const std::optional<Point>& anchor, std::span<const double> values) const {
    const Calibration start = star_.model.start();
    const Point point = anchor.value_or(Point{});
    Own own{point[0], point[1], star_.dimension == 3 ? point[2] : 0, start[0], start[1]};
    const int axes = anchor ? 0 : star_.dimension;
    std::copy_n(values.begin(), axes, own.data());
    std::copy_n(values.begin() + axes, unknowns_, own.data() + 3);
    return own;
  }

  void write(const Own& own, const std::optional<Point>& anchor, std::span<double> values) const {
    const auto next = std::copy_n(own.data(), anchor ? 0 : star_.dimension, values.begin());
    std::copy_n(own.data() + 3, unknowns_, next);
  }

  Own far_end(LinkId link, std::span<const double> x) const {
    return read(star_.spokes[link].anchor, x.subspan(slots_[link]));
  }

  Ray ray_between(const Own& own, const Own& far, LinkId link) const {
    const Eigen::Vector3d gap = (far - own).head<3>();
    if (const double length = gap.norm(); length != 0)
      return {gap / length, length};
    return {seeded_direction(star_.seed, star_.id, star_.spokes[link].peer, star_.dimension), 0};
  }

  Expansion<3> pair_at(LinkId link, double distance, const Own& own, const Own& far) const {
    return expand_pair(star_.cost, star_.model, star_.spokes[link].measured, distance,
                       calibration_of(own), calibration_of(far));
  }

  /// Sums the cost, and gives `use` each pair's gradient by this node's values.
  template <class Use>
  double for_each_pair(std::span<const double> x, LiveLinks live, const Use& use) const {
    const Own own = read(star_.anchor, x);
    double value = 0;
    for (LinkId link = 0; link < slots_.size(); ++link) {
      if (!live[link])
        continue;
      const Own far = far_end(link, x);
      const Ray ray = ray_between(own, far, link);
      Expansion<3> pair = pair_at(link, ray.length, own, far);
      // Where the ends meet a power's slope has no limit, and a gradient step would fling them
      // apart.
      if (star_.model.path_loss && ray.length == 0)
        pair.gradient[0] = -curvature_ * scale_ / 2;
      value += pair.value;
      use(link, (Own() << -pair.gradient[0] * ray.direction, pair.gradient.tail<2>()).finished());
    }
    return value;
  }

  /// Minimizes a pair's cost and penalty over `shift`, which is how far the copy's distance and
  /// offset are from their targets. Only those with a 1 in `moves` may change.
  void descend(LinkId link, const Own& own, const Own& far, double length, double rho,
               const Eigen::Vector2d& moves, Eigen::Vector2d& shift) const {
    const auto expand = [&](const Eigen::Vector2d& at) {
      const Expansion<3> pair = pair_at(link, length + at[0], own, far + at[1] * Own::Unit(3));
      Expansion<2> sum{pair.value + rho / 2 * at.squaredNorm(), pair.gradient.head<2>() + rho * at,
                       pair.hessian.topLeftCorner<2, 2>() + rho * Eigen::Matrix2d::Identity()};
      if (star_.model.path_loss && length + at[0] < 0)
        sum.value = std::numeric_limits<double>::infinity();
      for (int i = 0; i < 2; ++i)
        if (moves[i] == 0)
          hold_variable(sum, i, rho);
      return sum;
    };
    if (!moves.isZero())
      minimize_newton<2>(expand, shift, scale_);
  }

  Settled settle(LinkId link, const Own& own, std::span<const double> target,
                 std::span<const double> penalties) const {
    const Star::Spoke& spoke = star_.spokes[link];
    Own far = far_end(link, target);
    if (star_.model.is_common())
      far.tail<2>() = own.tail<2>();
    const Ray ray = ray_between(own, far, link);
    Eigen::Vector2d moves(spoke.anchor ? 0 : 1, star_.model.offset == Offset::per_node ? 1 : 0);
    const double rho = moves.isZero() ? 1 : penalties[slots_[link]];
    Eigen::Vector2d shift = Eigen::Vector2d::Zero();
    // A power gives Newton's method no hold where the two ends meet, as they do at the start.
    if (star_.model.path_loss && !spoke.anchor && ray.length < 1e-3 * scale_)
      shift[0] = 1e-3 * scale_;
    // A robust cost may have two minima, of which this finds the better.
    if (!star_.model.path_loss && !moves.isZero()) {
      const double aim =
          star_.model.predict(ray.length, calibration_of(own), calibration_of(far)).value;
      const double best = star_.cost.visit(
          [&](const auto& cost) { return cost.settle(spoke.measured, aim, rho / moves.sum()); });
      shift = (best - aim) / moves.sum() * moves;
    }
    descend(link, own, far, ray.length, rho, moves, shift);
    // Offsets that exceed the range would ask for a distance below 0.
    const bool meets = ray.length + shift[0] < 0;
    if (meets) {
      moves[0] = 0;
      shift[0] = -ray.length;
      descend(link, own, far, ray.length, rho, moves, shift);
    }
    far.head<3>() += shift[0] * ray.direction;
    far[3] += shift[1];

    Expansion<3> total = pair_at(link, ray.length + shift[0], own, far);
    total.value += rho / 2 * shift.squaredNorm();
    // The cost is in series with the penalties of what moves, so their compliances add.
    const Eigen::Vector3d compliance(moves[0] / rho, moves[1] / rho, 0);
    total.hessian *=
        (Eigen::Matrix3d::Identity() + compliance.asDiagonal() * total.hessian).inverse().eval();
    if (meets) {
      hold_variable(total, 0, rho);
      total.gradient[0] = rho * ray.length;
    }
    return {far, ray, total};
  }

  /// The x-update's objective as a function of the node's own values, with the copies settled.
  Expansion<5> reduced(const Own& own, std::span<const double> target, std::span<const double> rho,
                       LiveLinks live) const {
    const Own gap = own - read(star_.anchor, target);
    Expansion<5> sum{rho[0] / 2 * gap.squaredNorm(), rho[0] * gap,
                     rho[0] * Expansion<5>::Matrix::Identity()};
    // A common calibration moves at both ends of a pair.
    const bool common = star_.model.is_common();
    Eigen::Matrix<double, 5, 3> chain = Eigen::Matrix<double, 5, 3>::Zero();
    chain(3, 1) = chain(4, 2) = common ? 2 : 1;
    for (LinkId link = 0; link < slots_.size(); ++link) {
      if (!live[link])
        continue;
      const auto [copy, ray, pair] = settle(link, own, target, rho);
      chain.col(0).head<3>() = -ray.direction;
      sum.value += pair.value;
      sum.gradient += chain * pair.gradient;
      sum.hessian += chain * pair.hessian * chain.transpose();
      sum.hessian.topLeftCorner<3, 3>() +=
          pair.gradient[0] / std::max(ray.length, 1e-6 * scale_) *
          (Eigen::Matrix3d::Identity() - ray.direction * ray.direction.transpose());
      if (common) {
        const Eigen::Vector2d apart = (own - far_end(link, target)).tail<2>();
        const double penalty = rho[slots_[link]];
        sum.value += penalty / 2 * apart.squaredNorm();
        sum.gradient.tail<2>() += penalty * apart;
        sum.hessian.diagonal().tail<2>().array() += penalty;
      }
    }
    return sum;
  }

  /// Projected Newton steps. Should they stall, as at the peak where two nodes meet, the next round
  /// goes on from there.
  void search(std::span<const double> target, std::span<const double> rho, LiveLinks live,
              Own& own) const {
    const double tie_break =
        Draws(star_.seed, Purpose::tie_break, star_.id, star_.id).uniform(-1, 1);
    const int axes = star_.anchor ? 0 : star_.dimension;
    for (int pass = 0; pass < most_region_passes; ++pass) {
      Expansion<5>::Matrix frame = Expansion<5>::Matrix::Identity();
      Own low = Own::Constant(-Box::far);
      Own high = Own::Constant(Box::far);
      if (star_.region) {
        own.head<3>() = star_.region->project(own.head<3>());
        const Region::Room room = star_.region->room_around(own.head<3>());
        frame.topLeftCorner<3, 3>() = room.axes;
        low.head<3>() = room.low;
        high.head<3>() = room.high;
      }
      for (int i = 0; i < 5; ++i)
        if (i < 3 ? i >= axes : i - 3 >= unknowns_)
          low[i] = high[i] = 0;
      const auto inside = [&](const Own& step) -> Own { return step.cwiseMax(low).cwiseMin(high); };
      const auto expand = [&](const Own& step) {
        Expansion<5> sum = reduced(own + frame * inside(step), target, rho, live);
        sum.gradient = frame.transpose() * sum.gradient;
        sum.hessian = frame.transpose() * sum.hessian * frame;
        for (int i = 0; i < 5; ++i)
          if (low[i] == high[i] || (sum.gradient[i] > 0 && step[i] <= low[i]) ||
              (sum.gradient[i] < 0 && step[i] >= high[i]))
            hold_variable(sum, i, rho[0]);
        return sum;
      };
      Own step = Own::Zero();
      // Numbers that are not finite are passed on: the verdict for them is `diverged`.
      if (minimize_newton<5>(expand, step, scale_, tie_break) == NewtonEnd::not_finite) {
        own.setConstant(Box::far);
        return;
      }
      own += frame * inside(step);
      if (!star_.region || inside(step).norm() <= 1e-7 * scale_)
        return;
    }
  }

  Star star_;
  int unknowns_;
  double scale_;
  double curvature_;
  double length_per_reading_ = 1;
  std::vector<std::uint32_t> slots_;  ///< by link: where the peer's values are
};

}  // namespace

std::unique_ptr<LocalCost> make_general_star_cost(const Star& star) {
  return std::make_unique<GeneralStarCost>(star);
}

}  // namespace adlm
