#include "adlm/kinds/localization/auto/search_controller.hpp"

namespace adlm::automatic {

SearchController::SearchController(const Localization& problem)
    : deployment_(problem), plan_(deployment_), calibrations_(deployment_) {
  settings_.floats = deployment_.floats;
  settings_.start = deployment_.start;
  begin_stage({});
}

bool SearchController::is_over(const StageReport& report, double steps) {
  steps_done_ += steps;
  const Stage stage = settings_.stage;
  if (steps_done_ >= plan_.current().steps)
    return true;
  if (stage == Stage::descend)
    return settings_.searching && steps_done_ >= least_descent_steps &&
           report.unrest < settled_decrease * std::max(report.cost, deployment_.exact_cost);
  if ((stage != Stage::dv_distance && stage != Stage::vote) || steps_done_ <= 0)
    return false;
  peak_unrest_ = std::max(peak_unrest_, report.unrest);
  const double negligible =
      stage == Stage::dv_distance ? peak_unrest_ / negligible_update_ratio : 0;
  steps_quiet_ = report.unrest <= negligible ? steps_quiet_ + steps : 0;
  return steps_quiet_ >= std::min(2 + quiet_steps_per_lag * mean_lag_, most_quiet_steps);
}

/// `approach` is how much nearer to the user's start the working map is than the estimates.
void SearchController::choose_best(const StageReport& report, double objective, double approach,
                                   bool ending) {
  objective_ = objective;
  // Sensors that break a tie by its likelihood may add a little cost. A map from just before
  // would beat theirs for good.
  const Unfolding& unfolding = plan_.current().unfolding;
  const bool ties_ahead =
      settings_.stage == Stage::unfold
          ? steps_done_ > unfolding.lead + unfolding.flattening / 2
          : settings_.searching && deployment_.cooperative && steps_done_ < least_descent_steps;
  if (settings_.aside || ties_ahead)
    return;
  rounds_behind_ = settings_.searching ? 0 : rounds_behind_ + 1;
  double allowed = rounding * objective;
  if (settings_.searching && approach < 0)
    allowed = -settings_.margin;
  else if (ending && approach > 0)
    allowed = settings_.margin;
  if (report.cost <= objective + allowed ||
      static_cast<double>(rounds_behind_) > most_rounds_behind * (1 + mean_lag_)) {
    settings_.best_round = settings_.round;
    objective_ = report.cost;
    rounds_behind_ = 0;
    calibrations_.keep_as_best();
  }
}

bool SearchController::outage_has_ended(double links) const {
  return deployment_.links - links < outage_ * outage_left &&
         outage_ > std::max(outage_growth * previous_outage_, deployment_.links / links_per_outage);
}

bool SearchController::has_been_set_back(double objective) const {
  return deployment_.start != Start::map && setbacks_ < most_setbacks &&
         objective > setback * searched_objective_ + deployment_.exact_cost;
}

bool SearchController::doubts(const Observation& last) const {
  return outage_has_ended(StageReport::of(last).links) || has_been_set_back(last.objective);
}

/// A search that had to do without some links may have left folds, and so may nodes that lose their
/// state after it. Either calls for another.
bool SearchController::must_start_over(const StageReport& report, double objective) {
  if (plan_.is_searching()) {
    outage_ = std::max(outage_, deployment_.links - report.links);
    searched_objective_ = objective;
    rounds_set_back_ = 0;
    return false;
  }
  if (outage_has_ended(report.links)) {
    previous_outage_ = std::exchange(outage_, 0);
    return true;
  }
  rounds_set_back_ = has_been_set_back(objective) ? rounds_set_back_ + 1 : 0;
  setbacks_ += rounds_set_back_ > rounds_to_recover ? 1 : 0;
  return rounds_set_back_ > rounds_to_recover;
}

/// The noise is judged by the better of the two maps, since a wrong one overstates it.
void SearchController::set_margins(const StageReport& report) {
  const bool comparable =
      settings_.stage == Stage::descend && !settings_.floating && report.cost > 0;
  const double objective =
      std::max(comparable ? std::min(objective_, report.cost) : objective_, deployment_.exact_cost);
  settings_.typical_cost = objective / std::max(report.links, 1.0);
  settings_.margin = tie_margin * settings_.typical_cost;
  if (settings_.start != Start::point)
    settings_.margin = std::min(settings_.margin, tie_share * objective);
  const double noise = exact_fit * std::sqrt(objective / deployment_.exact_cost);
  settings_.least_shift = std::fmin(moved_distance, moved_deviations * noise);
}

void SearchController::begin_stage(std::span<const double> sums) {
  const PlannedStage& stage = plan_.current();
  static_cast<StageMode&>(settings_) = stage;
  ++settings_.epoch;
  if (std::exchange(settings_.trial, stage.trial) != stage.trial)
    calibrations_.return_to_best();
  Motions motions = stage.motions;
  for (std::uint32_t part = 0;
       stage.entry != PlannedStage::Entry::given && part < deployment_.parts; ++part) {
    const Eigen::Matrix4d moments(&sums[deployment_.sums.moments(part)]);
    motions.push_back(stage.entry == PlannedStage::Entry::alignment
                          ? best_alignment(moments, deployment_.floats)
                          : whitening(moments, deployment_.floats, deployment_.median_range));
  }
  motions_.clear();
  for (const RigidMotion& motion : motions)
    motions_.insert(motions_.end(), motion.begin(), motion.end());
  // Nothing happens until the first packets of the stage arrive.
  steps_done_ = -mean_lag_ / std::min(1 + mean_lag_, max_stretch);
  steps_quiet_ = peak_unrest_ = 0;
  nesterov_step_ = first_nesterov_step;
}

void SearchController::take(const Observation& last) {
  StageReport report = StageReport::of(last);
  std::vector<double> sums(deployment_.sums.moments(deployment_.parts));
  for (const Term& term : last.partials)
    if (term.index < sums.size())
      sums[term.index] = term.value;
  if (report.links > 0)
    mean_lag_ += (std::max(0.0, report.lag / report.links) - mean_lag_) * mean_lag_rate;
  const double steps = 2 / std::min(1 + mean_lag_, max_stretch);

  if (settings_.stage == Stage::descend && !settings_.aside)
    calibrations_.step(sums, settings_, report);
  const bool ending = is_over(report, steps);
  choose_best(report, last.objective, sums[deployment_.sums.approach()], ending);
  const bool moved = report.shift > settings_.least_shift;
  set_margins(report);
  if (ending && settings_.stage == Stage::calibrate && !settings_.floating)
    calibrations_.set_roughly(sums);

  // Nesterov's schedule, with a partial adaptive restart whenever the momentum points uphill.
  if (!settings_.searching)
    nesterov_step_ = report.unrest > 0 ? restart_factor * nesterov_step_ : nesterov_step_ + steps;
  if (must_start_over(report, objective_)) {
    plan_.start_over();
    begin_stage(sums);
    calibrations_.reset();
  } else if (ending) {
    plan_.advance(objective_, moved);
    begin_stage(sums);
  }
}

/// First the anchors' pull fades, and then the penalty grows while the repulsion fades.
void SearchController::schedule_unfolding() {
  const Unfolding& plan = plan_.current().unfolding;
  const double done = std::max(steps_done_, 0.0);
  const double lead_left = std::max(0.0, 1 - done / plan.lead);
  const double left = std::min(1.0, 1 - (done - plan.lead) / plan.flattening);
  settings_.momentum = plan.momentum;
  settings_.penalty = lead_left > 0
                          ? plan.lead_penalty
                          : last_penalty * std::pow(plan.first_penalty / last_penalty, left);
  settings_.repulsion = std::min(plan.repulsion * left,
                                 plan.pull > 0 ? repulsion_per_penalty * settings_.penalty : 1);
  settings_.pull = deployment_.relative ? 0 : plan.pull * lead_left * lead_left;
  settings_.widening = outlier_widening * (left + lead_left);
}

RoundSettings SearchController::direct(std::int64_t round, const Observation& last) {
  if (round > 1)
    take(last);
  settings_.round = round;
  settings_.motions = motions_;
  settings_.calibrations = calibrations_.announce();
  settings_.penalty = last_penalty;
  settings_.momentum =
      settings_.searching ? search_momentum : nesterov_step_ / (nesterov_step_ + nesterov_offset);
  if (settings_.stage == Stage::unfold)
    schedule_unfolding();
  return settings_.directive();
}

}  // namespace adlm::automatic
