#include "adlm/kinds/localization/trust/fit.hpp"

#include <algorithm>

#include <Eigen/LU>

namespace adlm::trust {

double discount(const CostChoice& cost, double residual) {
  const double excess = std::abs(residual) / cost.outlier_scale;
  if (cost.kind == CostKind::huber)
    return 1 / std::max(1.0, excess);
  return cost.kind == CostKind::cauchy ? 1 / (1 + excess * excess) : 1;
}

Fit::Fit(const Framework& framework, Places& places, const PerBar* weights)
    : framework_(framework), places_(places), weights_(weights), slot_of_(framework.blocks()) {}

void Fit::gather(std::span<const Block> blocks, const std::optional<Eigen::Matrix3d>& detached) {
  for (const Slot& slot : slots_)
    slot_of_[slot.block] = 0;
  slots_.resize(blocks.size() + 1);
  for (std::uint32_t i = 0; i < blocks.size(); ++i) {
    slots_[i + 1].block = blocks[i];
    slot_of_[blocks[i]] = i + 1;
  }
  rows_.clear();
  for (const Block block : blocks)
    for (const auto [peer, bar] : framework_.arcs(block)) {
      const Range& range = framework_.range(bar);
      std::array<std::uint32_t, 4> slots{slot_of_[range.from], slot_of_[range.to]};
      for (int i = 0; i < 2 && framework_.has_terms(); ++i)
        slots[2 + i] = slot_of_[framework_.terms(bar)[i]];
      if (std::ranges::max(slots) == slot_of_[block] && (!detached || slot_of_[peer] != 0)) {
        rows_.emplace_back().bar = bar;
        rows_.back().slots = slots;
      }
    }
  detached_ = detached;
  is_near_ = false;
  damping_ = 1e-3;
  linearize();
}

/// Its `bend` is never negative: it is that of reweighted least squares.
Radial Fit::penalty(BarId bar, double predicted) const {
  const Range& range = framework_.range(bar);
  const double reading = framework_.survey().reading(bar);
  if (weights_ != nullptr)
    return RangeCost::at({reading, (*weights_)[bar]}, predicted);
  const CostChoice& cost = framework_.cost();
  const bool squared = cost.kind == CostKind::squared_range;
  Radial radial = cost.visit([&](auto chosen) {
    return chosen.at({squared ? range.squared : reading, range.weight}, predicted);
  });
  if (cost.kind != CostKind::range)
    radial.bend = 2 * range.weight *
                  (squared ? 4 * predicted * predicted : discount(cost, predicted - reading));
  return radial;
}

double Fit::cost_at(const Places& places) {
  work_ += 2 * std::ssize(rows_);
  double sum = 0;
  for (const Row& row : rows_)
    sum += cost_of(row.bar, places);
  return sum;
}

void Fit::linearize() {
  work_ += 5 * std::ssize(rows_) + 10 * std::ssize(slots_);
  for (Slot& slot : slots_) {
    slot.gradient.setZero();
    slot.hessian.setZero();
  }
  cost_ = 0;
  for (Row& row : rows_) {
    const auto [value, length, along, by_term] = framework_.linearize(row.bar, places_);
    const Radial radial = penalty(row.bar, value);
    cost_ += radial.value;
    row.along = along;
    row.by_term = by_term;
    row.weight = radial.bend;
    row.tension = row.tension_along = 0;
    if (is_near_ && length > 0 && !along.isZero(0)) {
      row.tension = radial.slope * along.dot(framework_.gap(row.bar, places_)) / (length * length);
      row.tension_along = row.tension / along.squaredNorm();
    }
    Eigen::Matrix3d hessian = row.weight * along * along.transpose();
    hessian.diagonal().array() += std::max(0.0, row.tension);
    for (int end = 0; end < 2; ++end) {
      Slot& slot = slots_[row.slots[end]];
      slot.gradient += (end == 0 ? radial.slope : -radial.slope) * along;
      slot.hessian += hessian;
    }
    for (int i = 0; i < 2 && framework_.has_terms(); ++i) {
      Slot& slot = slots_[row.slots[2 + i]];
      slot.gradient[0] += radial.slope * by_term[i];
      slot.hessian(0, 0) += row.weight * by_term[i] * by_term[i];
    }
  }
}

/// Inverts each block's own Hessian within its free directions, to which every step then keeps.
void Fit::precondition() {
  const Eigen::Matrix3d identity = Eigen::Matrix3d::Identity();
  slots_[0].preconditioner.setZero();
  for (Slot& slot : std::span(slots_).subspan(1)) {
    slot.start = places_[slot.block];
    const double scale = slot.hessian.trace() > 0 ? slot.hessian.trace() : 1;
    slot.damping = damping_ * scale;
    const Eigen::Matrix3d damped = slot.hessian / scale + damping_ * identity;
    if (detached_ || framework_.region(slot.block)) {
      const Eigen::Matrix3d free =
          detached_ ? *detached_
                    : framework_.free_directions(slot.block, slot.start, slot.gradient);
      slot.preconditioner =
          free * (free * damped * free + identity - free).inverse() * free / scale;
    } else {
      slot.preconditioner = damped.inverse() / scale;
    }
  }
}

/// Multiplies the direction by the damped Hessian, and returns the curvature along it.
double Fit::multiply() {
  work_ += std::ssize(rows_) + 2 * std::ssize(slots_);
  for (Slot& slot : slots_)
    slot.product = slot.damping * slot.direction;
  const int terms = framework_.has_terms() ? 2 : 0;
  for (const Row& row : rows_) {
    Slot& from = slots_[row.slots[0]];
    Slot& to = slots_[row.slots[1]];
    const Place apart = from.direction - to.direction;
    const double stretch = row.along.dot(apart);
    double change = stretch;
    for (int i = 0; i < terms; ++i)
      change += row.by_term[i] * slots_[row.slots[2 + i]].direction[0];
    const Place force =
        (row.weight * change - row.tension_along * stretch) * row.along + row.tension * apart;
    from.product += force;
    to.product -= force;
    for (int i = 0; i < terms; ++i)
      slots_[row.slots[2 + i]].product[0] += row.weight * change * row.by_term[i];
  }
  double curvature = 0;
  for (const Slot& slot : slots_)
    curvature += slot.direction.dot(slot.product);
  return curvature;
}

/// Finds the step. Returns false if it would gain no more than rounding.
bool Fit::solve(int iterations) {
  precondition();
  double size = 0;
  for (Slot& slot : slots_) {
    slot.step.setZero();
    slot.residual = -slot.gradient;
    slot.direction = slot.preconditioner * slot.residual;
    size += slot.residual.dot(slot.direction);
  }
  if (!(size > 1e-12 * cost_))
    return false;
  const double enough = 1e-3 * size;
  for (int iteration = 0; iteration < iterations && size > enough; ++iteration) {
    const double curvature = multiply();
    if (curvature <= 0 && iteration > 0)
      break;
    const double length = curvature > 0 ? size / curvature : 1;
    const double before = std::exchange(size, 0);
    for (Slot& slot : slots_) {
      slot.step += length * slot.direction;
      slot.residual -= length * slot.product;
      slot.product = slot.preconditioner * slot.residual;
      size += slot.residual.dot(slot.product);
    }
    if (curvature <= 0)
      break;
    for (Slot& slot : slots_)
      slot.direction = slot.product + size / before * slot.direction;
  }
  return true;
}

void Fit::move(bool forward) {
  for (const Slot& slot : std::span(slots_).subspan(1)) {
    Place& place = places_[slot.block];
    place = forward ? Place(slot.start + slot.step) : slot.start;
    if (const auto region = framework_.region(slot.block); region && !detached_ && forward)
      place = region->project(place);
  }
}

double Fit::step_within(double work) {
  const double iterations = work / static_cast<double>(rows_.size() + 2 * slots_.size());
  return step(static_cast<int>(std::clamp<double>(iterations, 1, most_iterations)));
}

double Fit::step(int iterations) {
  for (int attempt = 0; attempt < 8 && solve(iterations); ++attempt) {
    move(true);
    if (const double gain = cost_ - cost_at(places_); gain > 0) {
      is_near_ = gain < 0.2 * cost_;
      damping_ = std::max(damping_ / 5, 1e-9);
      linearize();
      return gain;
    }
    move(false);
    damping_ = std::max(10 * damping_, 1e-4);
  }
  return 0;
}

}  // namespace adlm::trust
