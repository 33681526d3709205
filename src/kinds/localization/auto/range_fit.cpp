#include "adlm/kinds/localization/auto/range_fit.hpp"

#include <Eigen/LU>

#include "adlm/core/random.hpp"
#include "adlm/kinds/localization/auto/constants.hpp"

namespace adlm::automatic {
namespace {

/// A pair's cost at r, with the curvature of a parabola that lies above it as `bend`.
template <class Cost>
Radial majorized(const Cost& cost, Measurement measured, double r) {
  Radial term = cost.at(measured, r);
  if constexpr (std::is_same_v<Cost, SquaredRangeCost>)
    term.bend = std::max(term.bend, 8 * measured.weight * measured.value);
  else if (!std::is_same_v<Cost, RangeCost> && r != measured.value)
    term.bend = term.slope / (r - measured.value);
  return term;
}

}  // namespace

RangeFit::RangeFit(const Star& star)
    : copies_(star.spokes.size()),
      cost_(star.cost),
      model_(star.model),
      region_(star.region),
      dimension_(star.dimension) {
  for (LinkId link = 0; link < copies_.size(); ++link) {
    copies_[link].measured = star.spokes[link].measured;
    copies_[link].anchor = star.spokes[link].anchor.has_value();
    copies_[link].calibration = model_.start();
  }
  Draws draws(star.seed, Purpose::tie_break, star.id, star.id);
  escape_ = flattened(random_direction(draws), dimension_).normalized();
}

/// `pair(link, r, terms)` gives a link's majorized cost at the distance r.
template <class Pair>
FitTerms RangeFit::sum(const Lifted& point, const Pair& pair) const {
  FitTerms terms;
  for (LinkId link = 0; link < copies_.size(); ++link) {
    const NeighbourCopy& copy = copies_[link];
    if (!copy.usable)
      continue;
    const Lifted gap =
        point - copy.position - extrapolation * std::min(copy.lag, copy.horizon) * copy.velocity;
    const double r = gap.norm();
    const double inverse = r > 0 ? 1 / r : 0;
    const Lifted along = r > 0 ? Lifted(inverse * gap) : escape_;
    const Radial term = pair(link, r, terms);
    terms.cost += term.value;
    terms.gradient += term.slope * along;
    const Lifted weighted = term.bend * along;
    terms.curvature.col(0) += along[0] * weighted;
    terms.curvature.col(1) += along[1] * weighted;
    terms.curvature.col(2).tail<2>() += along[2] * weighted.tail<2>();
    terms.curvature.col(3).tail<2>() += along[3] * weighted.tail<2>();
    terms.tension += std::max(0.0, term.slope * inverse);
    terms.stiffness += term.bend;
    terms.weakest = std::min(terms.weakest, term.bend);
  }
  terms.curvature.topRightCorner<2, 2>() = terms.curvature.bottomLeftCorner<2, 2>().transpose();
  return terms;
}

FitTerms RangeFit::at(const Unknowns& own) const {
  return cost_.visit([&](const auto& cost) {
    if (model_.is_plain())
      return sum(own.position, [&](LinkId link, double r, FitTerms&) {
        return majorized(cost, copies_[link].measured, r);
      });
    return sum(own.position, [&](LinkId link, double r, FitTerms& terms) -> Radial {
      const NeighbourCopy& copy = copies_[link];
      const Prediction expected =
          model_.predict(r, own.calibration, far_calibration(copy, own.calibration));
      const Radial term = majorized(cost, copy.measured, expected.value);
      const Eigen::Vector2d by_end(expected.by_end.data());
      terms.calibration_gradient += term.slope * by_end;
      terms.calibration_curvature += term.bend * by_end * by_end.transpose();
      return {term.value, term.slope * expected.slope, term.bend * expected.slope * expected.slope};
    });
  });
}

FitTerms RangeFit::rough_at(const Unknowns& own, double widening) const {
  // Cauchy's cost would give up on good ranges, and the squared one is flat where nodes meet.
  const bool robust =
      !model_.path_loss && (cost_.kind == CostKind::huber || cost_.kind == CostKind::cauchy);
  const CostChoice wide{robust ? CostKind::huber : CostKind::range, cost_.outlier_scale + widening};
  return wide.visit([&](const auto& cost) {
    return sum(own.position, [&](LinkId link, double r, FitTerms&) {
      Measurement measured = copies_[link].measured;
      if (!model_.is_plain() || cost_.kind == CostKind::squared_range)
        measured.value = range(link, own.calibration);
      // The error of a range from a power grows with the range.
      if (model_.path_loss)
        measured.weight /= measured.value;
      return majorized(cost, measured, r);
    });
  });
}

double RangeFit::cost_of(LinkId link, const Unknowns& own, const Lifted& other) const {
  const NeighbourCopy& copy = copies_[link];
  const Prediction expected = model_.predict((own.position - other).norm(), own.calibration,
                                             far_calibration(copy, own.calibration));
  return cost_.visit(
      [&](const auto& cost) { return cost.at(copy.measured, expected.value).value; });
}

double RangeFit::range(LinkId link, const Calibration& own) const {
  const NeighbourCopy& copy = copies_[link];
  if (cost_.kind == CostKind::squared_range)
    return std::sqrt(std::max(copy.measured.value, 0.0));
  return model_.distance(copy.measured.value, own, far_calibration(copy, own));
}

Lifted RangeFit::newton_step(const FitTerms& terms, const Lifted& point, const Lifted& gradient,
                             double damping, const Lifted& added, bool confined) const {
  Eigen::Matrix4d curvature = (1 - damping) / terms.stiffness * terms.curvature;
  curvature.diagonal().array() += added.array() + damping + terms.tension / terms.stiffness;
  if (!confined || !region_)
    return curvature.inverse() * gradient;
  const Eigen::Matrix4d all = Eigen::Matrix4d::Identity();
  Eigen::Matrix4d free = all;
  free.topLeftCorner<3, 3>() = region_->free_directions(point.head<3>(), gradient.head<3>());
  return (free * curvature * free + all - free).inverse() * (free * gradient);
}

Lifted RangeFit::confine(Lifted point) const {
  if (region_)
    point.head(dimension_) = region_->project(point.head<3>()).head(dimension_);
  return point;
}

}  // namespace adlm::automatic
