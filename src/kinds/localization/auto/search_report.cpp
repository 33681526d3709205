// What a node of `auto` reports after a round: the metrics, and the sums for the controller.
#include "adlm/kinds/localization/auto/search_node.hpp"

namespace adlm::automatic {

/// As the problem lays them out. Returns the end.
double* SearchNode::write(const Unknowns& unknowns, bool anchor, double* values) const {
  if (!anchor) {
    values[0] = unknowns.position[0];
    values[1] = unknowns.position[1];
    values[2] = unknowns.position[2];
    values += shape_.dimension;
  }
  values[0] = unknowns.calibration[0];
  values[1] = unknowns.calibration[1];
  return values + shape_.calibration;
}

void SearchNode::add_sums(Observation& seen) const {
  const auto add = [&](std::uint32_t first, std::span<const double> values) {
    for (const double value : values)
      seen.partials.push_back({first++, value});
  };
  if (mode_.floating && mode_.stage == Stage::descend && marks_frame_ && report_.links > 0) {
    const Eigen::Matrix4d moments =
        (estimate_.position + Lifted::UnitW()) * (motion_.position() + Lifted::UnitW()).transpose();
    add(sums_.moments(part_), {moments.data(), 16});
  }
  if (mode_.floating && mode_.stage == Stage::calibrate) {
    Eigen::Matrix4d moments = Eigen::Matrix4d::Zero();
    for (const NeighbourCopy& copy : motion_.fit().copies())
      if (const Lifted gap = copy.position - motion_.position(); copy.usable) {
        moments += gap * gap.transpose();
        moments.col(3) += motion_.position() + Lifted::UnitW();
      }
    add(sums_.moments(part_), {moments.data(), 16});
  }
  if (const double nearer = approach(); nearer != 0 && !mode_.aside)
    seen.partials.push_back({sums_.approach(), nearer});
  if (shared_calibration_ &&
      (mode_.stage == Stage::calibrate || (mode_.stage == Stage::descend && !mode_.aside)))
    add(sums_.calibration(*shared_calibration_), calibration_sums_);
}

/// During DV-distance all sensors rest at one point, where the cost is slow to work out.
void SearchNode::observe_estimates(std::span<const double> values, LiveLinks live,
                                   Observation& seen) {
  if (!dv_distance_ || std::ranges::count(live, 0) > 0) {
    at_rest_.reset();
    observed_cost_->observe(values, live, seen);
    return;
  }
  if (!at_rest_ || !std::ranges::equal(values, at_rest_->values)) {
    at_rest_ = std::make_unique<Observed>(Observed{{values.begin(), values.end()}});
    observed_cost_->observe(values, live, at_rest_->seen);
  }
  seen.objective = at_rest_->seen.objective;
  seen.stationarity = at_rest_->seen.stationarity;
  seen.partials = at_rest_->seen.partials;
}

void SearchNode::observe(const Inbox& truth, LiveLinks live, Observation& seen) {
  thread_local std::vector<double> estimates;
  thread_local std::vector<double> candidates;
  const std::size_t room = values_.size() * (links_.size() + 1);
  estimates.resize(std::max(estimates.size(), room));
  candidates.resize(estimates.size());
  double* next_estimate = std::copy_n(values_.begin(), value_count_, estimates.data());
  double* next_candidate = write(candidate_, is_anchor_, candidates.data());
  double gap = 0;
  for (LinkId link = 0; link < links_.size(); ++link) {
    const NeighbourCopy& copy = motion_.fit().copies()[link];
    if (copy.anchor && shape_.calibration == 0)
      continue;
    const SearchMessage message =
        SearchMessage::read(live[link] != 0 ? truth[link] : Heard{}, shape_);
    const Unknowns estimate =
        message.estimate.value_or(Unknowns{links_[link].estimate, copy.calibration});
    const bool working = message.working && message.epoch == epoch_ % SearchMessage::epochs;
    if (working && !copy.anchor)
      gap += (message.working->position - copy.position).squaredNorm();
    next_estimate = write(estimate, copy.anchor, next_estimate);
    next_candidate = write(working ? *message.working : estimate, copy.anchor, next_candidate);
  }
  observe_estimates({estimates.data(), next_estimate}, live, seen);
  seen.consensus = std::sqrt(gap);
  if (!mode_.aside) {
    Observation candidate;
    observed_cost_->observe({candidates.data(), next_candidate}, live, candidate);
    report_.cost = candidate.objective;
  }
  report_.shift = vote_ && !vote_->accepts() ? 0 : shift();
  report_.write(seen);
  add_sums(seen);
  report_.unrest = 0;
}

}  // namespace adlm::automatic
