#include "adlm/kinds/localization/trust/trials.hpp"

#include <algorithm>

#include "adlm/kinds/localization/trust/precision.hpp"

namespace adlm::trust {
namespace {

/// The work grows with the bars, from this many on. It covers the trials of about 100 nodes.
constexpr double least_bars = 13'000;
/// Past this many it grows a tenth as fast, since the rest of the check then does less too.
constexpr double many_bars = 50'000;
constexpr int most_steps = 50;
/// A step that lowers χ² by less than this ends a descent.
constexpr double settled_gain = 0.01;
/// A descent that would need more steps than this, each as good as its last, is given up.
constexpr double patience = 6;
/// The rise in χ² that sensors farther off might still take up.
constexpr double most_rise_nearby = 60;

double counted_bars(const Framework& framework) {
  const auto bars = static_cast<double>(framework.bars().size());
  return std::clamp(bars, least_bars, many_bars) + std::max(0.0, bars - many_bars) / 10;
}

}  // namespace

Trials::Trials(const Framework& framework, const Places& estimate, const AssessmentLimits& limits)
    : framework_(framework),
      best_(estimate),
      places_(estimate),
      fit_(framework, places_),
      groups_(framework),
      reserve_(limits.trial_work * least_bars),
      budget_(limits.trial_work * counted_bars(framework)),
      separations_(framework.size()) {}

double Trials::objective() const {
  double sum = 0;
  for (const BarId bar : framework_.bars())
    sum += 2 * fit_.cost_of(bar, best_);
  return sum;
}

void Trials::take_noise(const Residuals& residuals) {
  const double understated = std::max(1.0, residuals.noise_over_sigma.value_or(1));
  const PerBar deviations = framework_.tabulate([&](BarId bar) {
    return std::max(understated * residuals.deviations[bar],
                    negligible * framework_.typical_reading());
  });
  const PerBar stiffness = stiffness_of(framework_, best_, framework_.cost());
  units_ = framework_.tabulate(
      [&](BarId bar) { return stiffness[bar] * deviations[bar] * deviations[bar]; });
  // An outlier that the cost does not discount pushes its ends about, even to the wrong side.
  std::vector<double> pushes(framework_.size());
  for (const auto& [bar, distance, excess, score] : residuals.outliers) {
    const double push = excess * discount(framework_.cost(), excess);
    units_[bar] = std::max(units_[bar], stiffness[bar] * push * push);
    for (const NodeId end : {framework_.range(bar).from, framework_.range(bar).to})
      pushes[end] += std::pow(push / framework_.predict(bar, best_).slope, 2);
  }
  for (const NodeId node : framework_.sensors()) {
    const auto count = static_cast<double>(framework_.arcs(node).size());
    double information = 0;
    for (const auto [peer, bar] : framework_.arcs(node))
      information += std::pow(framework_.predict(bar, best_).slope / deviations[bar], 2);
    const double noise = std::sqrt(count / information + pushes[node] / (count * count));
    separations_[node] = std::min(min_separation * noise, framework_.typical_range() / 2);
  }
}

double Trials::unit(std::span<const NodeId> sensors) const {
  double sum = 0;
  double count = 0;
  for (const NodeId node : sensors)
    for (const Framework::Arc arc : framework_.arcs(node)) {
      sum += units_[arc.bar];
      ++count;
    }
  return sum / count;
}

/// A relative map that is free as a whole may drift. This takes back as many sensors as it can.
Isometry Trials::undo_drift(std::span<const NodeId> sensors, const Places& from,
                            const Places& to) const {
  if (!framework_.is_relative() ||
      sensors.size() + framework_.dimension() < framework_.sensors().size())
    return {};
  const auto miss = [&](const Isometry& motion, NodeId node) {
    return (motion(to[node]) - from[node]).norm() / separations_[node];
  };
  const auto kept = [&](const Isometry& motion) {
    return std::ranges::count_if(sensors, [&](NodeId node) { return miss(motion, node) < 1; });
  };
  const Eigen::Matrix3d free = common_directions(framework_, from, sensors);
  std::vector<double> weights(sensors.size(), 1);
  Isometry fitted;
  for (int pass = 0; pass < 20 && kept(fitted) < std::ssize(sensors); ++pass) {
    fitted = align(to, from, sensors, free, weights);
    std::ranges::transform(sensors, weights.begin(),
                           [&](NodeId node) { return 1 / (1 + std::pow(miss(fitted, node), 2)); });
  }
  return kept(fitted) > kept({}) ? fitted : Isometry();
}

std::vector<std::pair<NodeId, Place>> Trials::moves(std::span<const NodeId> sensors,
                                                    const Places& from, const Places& to) const {
  const Isometry back = undo_drift(sensors, from, to);
  std::vector<std::pair<NodeId, Place>> found;
  for (const NodeId node : sensors)
    if (const Place move = back(to[node]) - from[node]; move.norm() > separations_[node])
      found.emplace_back(node, move);
  return found;
}

void Trials::put(NodeId sensor, const Place& place) {
  const auto region = framework_.region(sensor);
  places_[sensor] = region ? region->project(place) : place;
}

void Trials::put_back(std::span<const Block> blocks) {
  for (const Block block : blocks)
    places_[block] = best_[block];
}

std::span<const Block> Trials::release(const std::vector<NodeId>& sensors) {
  blocks_ = sensors;
  groups_.add_terms(blocks_);
  fit_.release(blocks_);
  return blocks_;
}

void Trials::settle(double unit) {
  const double spared = work_left() * 0.8;
  for (int step = 0; step < most_steps && work_left() > spared; ++step)
    if (fit_.step_within(work_left() - spared) < settled_gain * unit)
      return;
}

void Trials::polish(const std::vector<NodeId>& all) {
  // A run that has not converged may have stepped outside a region.
  for (const NodeId node : all)
    put(node, best_[node]);
  release(all);
  const double before = fit_.cost();
  settle(unit(all));
  found_.is_better = before - fit_.cost() > max_chi_square_rise * unit(all);
  best_ = places_;
}

/// First only its nearest neighbours are free, and then, if that looks promising, many more.
void Trials::attempt(const std::vector<NodeId>& group) {
  const double own_unit = unit(group);
  patch_ = group;
  groups_.grow(patch_, 2 * group.size() + 8);
  std::optional<double> rise = descend(group, own_unit, most_rise_nearby);
  if (rise) {
    const std::size_t nearby = patch_.size();
    groups_.grow(patch_, 3 * group.size() + 64);
    if (patch_.size() > nearby)
      rise = descend(group, own_unit, max_chi_square_rise);
  }
  if (rise && *rise < max_chi_square_rise)
    judge(*rise);
  put_back(blocks_);
}

/// The rise in χ², unless it stays above `most` or the group goes back to where it was.
std::optional<double> Trials::descend(const std::vector<NodeId>& group, double unit, double most) {
  release(patch_);
  const double base = fit_.cost_at(best_);
  const auto rise = [&] { return (fit_.cost() - base) / unit; };
  const auto is_back = [&](NodeId node) {
    return (places_[node] - best_[node]).norm() < separations_[node] / 2;
  };
  for (int step = 0; step < most_steps && work_left() > 0; ++step) {
    const double gain = fit_.step_within(work_left()) / unit;
    if (std::ranges::all_of(group, is_back))
      return std::nullopt;
    if (gain < settled_gain || rise() - most > patience * gain)
      break;
  }
  return rise() < most ? std::optional(rise()) : std::nullopt;
}

void Trials::judge(double rise) {
  const auto moved = moves(patch_, best_, places_);
  if (rise < 0) {
    const bool is_clear = rise < -max_chi_square_rise;
    found_.is_better = found_.is_better || is_clear || !moved.empty();
    if (is_clear && !moved.empty())
      budget_ += std::exchange(reserve_, 0);
    for (const Block block : blocks_)
      std::swap(best_[block], places_[block]);
  }
  // With no ridge between them, both are in one flat minimum, which `std_error` shows.
  const double higher = fit_.cost_at(places_);
  for (const Block block : blocks_)
    places_[block] = (places_[block] + best_[block]) / 2;
  if (fit_.cost_at(places_) > higher)
    for (const auto& [node, move] : moved)
      found_.mirrored[node] = true;
}

}  // namespace adlm::trust
