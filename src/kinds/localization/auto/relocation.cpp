#include "adlm/kinds/localization/auto/relocation.hpp"

#include <Eigen/Eigenvalues>

#include "adlm/kinds/localization/auto/constants.hpp"

namespace adlm::automatic {

Relocation::Relocation(const RangeFit& fit, const Unknowns& own, double scale,
                       std::optional<Lifted> start)
    : fit_(&fit), best_(own), cost_(fit.at(own).cost), scale_(scale), start_(std::move(start)) {}

/// Returns the cost where it ends.
double Relocation::descend(Unknowns& own) const {
  own.position = fit_->confine(own.position);
  for (int step = 0; step < relocation_steps; ++step) {
    const FitTerms terms = fit_->at(own);
    if (!(terms.stiffness > 0))
      break;
    const Lifted move = fit_->newton_step(terms, own.position, terms.gradient / terms.stiffness,
                                          relocation_damping, Lifted::Zero(), true);
    own.position = fit_->confine(own.position - flattened(move, fit_->dimension()));
    if (move.norm() < relocation_tolerance * scale_)
      break;
  }
  return fit_->at(own).cost;
}

std::optional<Lifted> Relocation::mirror_image() const {
  Eigen::Vector3d centre = Eigen::Vector3d::Zero();
  Eigen::Matrix3d scatter = Eigen::Matrix3d::Zero();
  double count = 0;
  for (const NeighbourCopy& copy : fit_->copies())
    if (copy.usable) {
      const Eigen::Vector3d gap = (copy.position - best_.position).head<3>() / scale_;
      centre += gap;
      scatter += gap * gap.transpose();
      ++count;
    }
  if (count < 2)
    return std::nullopt;
  centre /= count;
  scatter = scatter / count - centre * centre.transpose();
  // The normal must lie along the axes that are not known, so the others are made the widest.
  Eigen::Matrix3d free = Eigen::Vector3d(1, 1, fit_->dimension() - 2).asDiagonal();
  if (fit_->region())
    free *= fit_->region()->free_directions(best_.position.head<3>());
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes;
  axes.computeDirect(free * scatter * free +
                     (1 + scatter.trace()) * (Eigen::Matrix3d::Identity() - free));
  const Eigen::Vector3d normal = axes.eigenvectors().col(0);
  Lifted image = best_.position;
  image.head<3>() += 2 * scale_ * normal.dot(centre) * normal;
  return flattened(image, fit_->dimension());
}

/// From −1 to 1: how much likelier that point is than the present one, but for the ranges.
double Relocation::preference(const Lifted& other) const {
  const Lifted& now = best_.position;
  if (start_)
    return (other - *start_).norm() < (now - *start_).norm() ? 1 : -1;
  // How much it widens the neighbourhoods, each of whose centres would move along.
  double widening = 0;
  for (const NeighbourCopy& copy : fit_->copies())
    if (copy.usable && !copy.anchor && copy.crowd.size > 2)
      widening += (other - copy.crowd.centre).squaredNorm() -
                  (now - copy.crowd.centre).squaredNorm() -
                  (other - now).squaredNorm() / copy.crowd.size;
  return std::clamp(widening / (scale_ * scale_ * static_cast<double>(fit_->copies().size())), -1.0,
                    1.0);
}

void Relocation::try_mirror(double margin, double least_shift) {
  const auto image = mirror_image();
  if (!image)
    return;
  Unknowns here = best_;
  Unknowns there{*image, best_.calibration};
  const double cost = descend(there);
  if (!(cost < cost_ + margin))
    return;
  const double change = cost - descend(here);
  if ((there.position - here.position).norm() < least_shift * scale_)
    return;
  // The margin comes from the whole map's residuals, which are no guide if most sensors are wrong.
  const double exact = fit_->at(here).stiffness * std::pow(exact_fit * scale_, 2);
  margin = std::min(margin, most_tied_ratio * std::min(cost, cost - change) + exact);
  const double liking = preference(there.position);
  // With nothing else to go by, all take one side in an exact tie, so that a track keeps to it.
  const double side = Lifted(usual_side.data()).dot(there.position - here.position);
  if (change < margin * (liking != 0 ? liking : std::copysign(exact_tie, side))) {
    best_ = there;
    cost_ = cost;
  }
}

void Relocation::try_random(Draws& draws, double gain) {
  std::vector<LinkId> usable;
  for (LinkId link = 0; link < fit_->copies().size(); ++link)
    if (fit_->copies()[link].usable)
      usable.push_back(link);
  for (int start = 0; start < relocation_starts && !usable.empty(); ++start) {
    const LinkId link = usable[draws.below(usable.size())];
    const Lifted direction = flattened(random_direction(draws), fit_->dimension()).normalized();
    Unknowns there{fit_->copies()[link].position + fit_->range(link, best_.calibration) * direction,
                   best_.calibration};
    if (const double cost = descend(there); cost * gain < cost_) {
      best_ = there;
      cost_ = cost;
    }
  }
}

}  // namespace adlm::automatic
