#include "adlm/kinds/localization/auto/search_plan.hpp"

#include "adlm/kinds/localization/auto/constants.hpp"

namespace adlm::automatic {
namespace {

/// How much longer than in a small network a stage must be, for news to cross this one.
double breadth(const Deployment& deployment, double most) {
  return std::clamp(std::sqrt(deployment.nodes / small_network), 1.0, most);
}

/// From 1 / `factor` to `factor`, and spread evenly over the trials. `step` is irrational.
double varied(double factor, int trial, double step) {
  return std::pow(factor, 2 * std::fmod(0.5 + trial * step, 1.0) - 1);
}

}  // namespace

SearchPlan::SearchPlan(const Deployment& deployment) : deployment_(&deployment) {
  if (deployment.start == Start::map)
    plan_next(0);
  else
    plan_first_map(false);
}

PlannedStage& SearchPlan::add(Stage stage, const char* name, double steps, bool aside,
                              bool floating) {
  return stages_.emplace_back(PlannedStage{{stage, floating, aside}, name, trial_, steps});
}

void SearchPlan::plan_first_map(bool aside) {
  const Deployment& site = *deployment_;
  if (site.cooperative && site.relative)
    add(Stage::collapse, "the first map", std::min(site.nodes * smoothing_per_node, most_smoothing),
        true, true);
  else if (site.cooperative)
    add(Stage::dv_distance, "DV-distance", std::numeric_limits<double>::infinity(), true);
  if (site.model.is_common() && !site.relative && !aside)
    add(Stage::calibrate, "the first calibration", calibration_steps, true);
  if (site.cooperative) {
    const double length = breadth(site, most_first_breadth);
    PlannedStage& unfold =
        add(Stage::unfold, "the first unfolding", first_unfolding_steps * length, aside);
    unfold.lead = first_lead_steps * length;
    unfold.repulsion = first_repulsion;
    unfold.first = true;
  }
  plan_settling({.name = "the first descent"}, aside);
  objective_ = std::numeric_limits<double>::infinity();
  doubts_left_ = 1;
  reshapings_ = 0;
}

/// The network leaves its anchors, shrinks, grows back in four dimensions and is flattened. It is
/// then laid on the anchors, whichever way up fits them.
void SearchPlan::plan_reshaping() {
  const Deployment& site = *deployment_;
  const char* name = "a trial that reshapes the network";
  const double length = breadth(site, most_trial_breadth);
  
  add(Stage::collapse, name,
      collapse_steps * varied(collapse_variation, reshapings_, std::numbers::phi), true, true);
  PlannedStage& unfold = add(Stage::unfold, name, trial_unfolding_steps * length, true, true);
  unfold.lead = trial_lead_steps * length;
  unfold.repulsion =
      trial_repulsion * varied(repulsion_variation, reshapings_, std::numbers::sqrt2);
  add(Stage::descend, name, floating_descent_steps, true, true);
  plan_settling({.name = name, .aligns = true},
                site.model.unknowns() == 0 || site.nodes > most_nodes_to_recalibrate);
  ++reshapings_;
}

/// A vote needs the calibrations held. With none, the trial wins or loses as a whole.
void SearchPlan::plan_settling(PlannedStage first, bool has_vote) {
  const double steps =
      descent_steps * (deployment_->model.unknowns() > 0 ? calibrated_patience : 1);
  first.aside = has_vote;
  first.trial = trial_;
  first.steps = steps;
  stages_.push_back(first);
  if (has_vote) {
    add(Stage::vote, "the vote on a trial", max_vote_steps, true);
    add(Stage::descend, "the descent after a vote", steps, false);
  }
}

void SearchPlan::plan_next(double objective) {
  const Deployment& site = *deployment_;
  if (objective < (1 - least_gain) * objective_ - site.exact_cost) {
    doubts_left_ = !site.cooperative ? 1 : site.nodes <= large_network ? patience : large_patience;
    // The mirror image of a mirror trial's result is what it has just beaten.
    mirrors_tried_ = reshaping_ || std::isinf(objective_) ? 0 : mirrors_tried_;
  } else if (reshaping_) {
    // To come back to the same map is good evidence, unless the anchors leave the side in doubt.
    doubts_left_ -= !moved_ && site.mirrors.empty() ? confirmation : 1;
  }
  objective_ = objective;
  reshaping_ = moved_ = false;
  ++trial_;
  // With no links between them, each sensor tries its own mirror image, unless offsets tie them.
  const bool tied = site.cooperative || site.model.unknowns() > 0;
  if (site.start != Start::map && tied && mirrors_tried_ < site.mirrors.size()) {
    plan_settling({.name = "a trial of the mirror image", .motion = site.mirrors[mirrors_tried_++]},
                  site.model.unknowns() == 0);
  } else if (doubts_left_ > 0 && reshapings_ < most_reshapings) {
    reshaping_ = true;
    if (site.cooperative) {
      plan_reshaping();
    } else {
      plan_settling({.name = "the sensors' trials of other positions"}, false);
      ++reshapings_;
    }
  } else {
    add(Stage::descend, "the last descent", std::numeric_limits<double>::infinity(), false)
        .searching = false;
  }
}

void SearchPlan::advance(double objective, bool moved) {
  const Stage ended = current().stage;
  stages_.pop_front();
  const bool voting = !stages_.empty() && current().stage == Stage::vote;
  moved_ = moved_ || ((voting || stages_.empty()) && moved);
  if ((voting || ended == Stage::vote) && !moved)
    stages_.clear();
  if (stages_.empty())
    plan_next(objective);
}

void SearchPlan::start_over() {
  stages_.clear();
  ++trial_;
  plan_first_map(true);
}

}  // namespace adlm::automatic
