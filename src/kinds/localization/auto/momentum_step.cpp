#include "adlm/kinds/localization/auto/momentum_step.hpp"

namespace adlm::automatic {

MomentumStep::MomentumStep(const Star& star, Unknowns start, double scale)
    : now_(std::move(start)),
      fit_(star),
      scale_(scale),
      is_anchor_(star.anchor.has_value()),
      owns_offset_(star.model.offset == Offset::per_node && !star.shared_calibration) {}

void MomentumStep::follow_lag() {
  double squared_lag = 0;
  for (const NeighbourCopy& copy : fit_.copies())
    squared_lag += copy.usable ? copy.lag * copy.lag : 0;
  squared_lag /= static_cast<double>(std::max<std::size_t>(fit_.copies().size(), 1));
  squared_lag_ +=
      (squared_lag - squared_lag_) * (squared_lag > squared_lag_ ? lag_rise_rate : lag_fall_rate);
}

const Neighbourhood& MomentumStep::find_neighbourhood() {
  Neighbourhood& all = neighbourhood_ = {now_.position, weakest_};
  for (const NeighbourCopy& copy : fit_.copies())
    if (copy.usable) {
      all.centre += copy.position;
      ++all.size;
    }
  all.centre /= all.size;
  return all;
}

/// The terms that only an unfolding has, over the node's stiffness.
Lifted MomentumStep::unfolding_gradient(const StageSettings& settings, double stiffness) {
  const Lifted& at = now_.position;
  const Lifted height = at - flattened(at, fit_.dimension());
  Lifted gradient = settings.penalty * height;
  if (height.norm() < flat_height * scale_)
    gradient -= saddle_push * scale_ * escape_;
  if (settings.repulsion > 0) {
    // Each neighbourhood repels all its members alike, or the forces would add up to a drift.
    Lifted force = neighbourhood_.stiffness * (at - neighbourhood_.centre);
    for (const NeighbourCopy& copy : fit_.copies())
      if (copy.usable)
        force += copy.crowd.stiffness * (at - copy.crowd.centre);
    gradient -= settings.repulsion / stiffness * flattened(force, fit_.dimension());
  }
  if (settings.pull > 0)
    gradient += settings.pull * (at - multilateration_step(at, anchors_));
  else if (!anchors_.empty())
    anchors_ = std::vector<Beacon>();
  return gradient;
}

MomentumStep::Outcome MomentumStep::step(const StageSettings& settings) {
  follow_lag();
  Outcome outcome{settings.stage == Stage::unfold ? fit_.rough_at(now_, settings.widening * scale_)
                                                  : fit_.at(now_)};
  if (!(outcome.terms.stiffness > 0)) {
    halt();
    return outcome;
  }
  weakest_ = outcome.terms.weakest;
  ++steps_since_halt_;
  if (!is_anchor_ || settings.floating)
    move(settings, outcome);
  if (owns_offset_ && settings.stage == Stage::descend && !settings.aside)
    move_offset(settings.momentum, outcome);
  return outcome;
}

void MomentumStep::move(const StageSettings& settings, Outcome& outcome) {
  const FitTerms& terms = outcome.terms;
  const bool unfolding = settings.stage == Stage::unfold;
  const Lifted own_axes = flattened(Lifted::Ones(), fit_.dimension());
  const Lifted axes = (settings.floating ? lifted_axes(settings.floats) : own_axes) +
                      (unfolding ? Lifted(Lifted::Ones() - own_axes) : Lifted::Zero());
  Lifted gradient = terms.gradient / terms.stiffness;
  Lifted added = held_curvature * (Lifted::Ones() - axes);
  if (unfolding) {
    gradient += unfolding_gradient(settings, terms.stiffness);
    added += settings.penalty * (Lifted::Ones() - own_axes) +
             Lifted::Constant(settings.pull + settings.repulsion);
  }
  const double lag = lag_damping();
  const double damping =
      (unfolding ? unfolding_damping : descent_damping) + damping_per_lag * (lag - 1);
  const double share = fit_.model().unknowns() > 0 && !unfolding ? calibrated_share : 1;
  const Lifted step =
      share * step_length *
      axes.cwiseProduct(fit_.newton_step(terms, now_.position, axes.cwiseProduct(gradient),
                                         std::min(damping, 1.0), added, !settings.floating));

  velocity_ = (1 - (1 - settings.momentum) / lag) * (velocity_ - step / (lag * lag));
  if (velocity_.squaredNorm() > scale_ * scale_)
    velocity_ *= scale_ / velocity_.norm();
  now_.position += velocity_ - step;
  if (!settings.floating && fit_.region()) {
    const Lifted inside = fit_.confine(now_.position);
    const Lifted normal = (inside - now_.position).normalized();
    velocity_ -= normal.dot(velocity_) * normal;
    now_.position = inside;
  }
  outcome.decrease += terms.gradient.dot(step);
  outcome.uphill += terms.gradient.dot(velocity_);
}

void MomentumStep::move_offset(double momentum, Outcome& outcome) {
  const double gradient = outcome.terms.calibration_gradient[0];
  const double step =
      calibrated_share * step_length * gradient / outcome.terms.calibration_curvature(0, 0);
  const double damping = lag_damping();
  offset_velocity_ =
      (1 - (1 - momentum) / damping) * (offset_velocity_ - step / (damping * damping));
  now_.calibration[0] += offset_velocity_ - step;
  outcome.decrease += gradient * step;
  outcome.uphill += gradient * offset_velocity_;
}

void MomentumStep::collapse(Axes axes) {
  now_.position += lifted_axes(axes).cwiseProduct(find_neighbourhood().centre - now_.position);
}

void MomentumStep::start_from(std::vector<Beacon> anchors, const std::optional<Lifted>& start,
                              Draws& draws) {
  if (is_anchor_)
    return;
  anchors_ = std::move(anchors);
  Lifted point = now_.position;
  double weight = 0;
  for (const Beacon& anchor : anchors_)
    point += (anchor.place - point) * (anchor.weight / (weight += anchor.weight));
  point = start.value_or(point) +
          start_jitter * scale_ * flattened(random_direction(draws), fit_.dimension());
  point[3] = anchors_.empty() ? 0 : anchors_[0].distance;
  for (int i = 0; i < start_fit_steps; ++i) {
    point = fit_.confine(multilateration_step(point, anchors_));
    point[3] *= start_height_decay;
  }
  rest_at({point, now_.calibration});
}

void MomentumStep::scatter(Axes axes, Draws& draws) {
  now_.position += trial_jitter * scale_ * lifted_axes(axes).cwiseProduct(random_direction(draws));
}

void MomentumStep::lift(double height, Draws& draws) {
  escape_ = random_direction(draws);
  // Nodes at one point would part only in the extra dimensions, and meet again.
  const Lifted jitter = flattened(escape_, fit_.dimension());
  escape_ -= jitter;
  now_.position += scale_ * (height * escape_ + exact_fit * jitter);
}

void MomentumStep::rest_at(const Unknowns& unknowns) {
  now_ = {flattened(unknowns.position, fit_.dimension()), unknowns.calibration};
  neighbourhood_ = {};
  halt();
}

void MomentumStep::update_scale() {
  double sum = 0;
  for (LinkId link = 0; link < fit_.copies().size(); ++link)
    sum += fit_.range(link, now_.calibration);
  if (sum > 0 && std::isfinite(sum))
    scale_ = sum / static_cast<double>(fit_.copies().size());
}

}  // namespace adlm::automatic
