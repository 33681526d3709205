#include "adlm/kinds/localization/auto/search_plan.hpp"

#include "adlm/kinds/localization/auto/constants.hpp"

namespace adlm::automatic {
namespace {

using Entry = PlannedStage::Entry;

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
    plan_smoothing("the first map");
  else if (site.cooperative)
    add(Stage::dv_distance, "DV-distance", std::numeric_limits<double>::infinity(), true);
  if (site.model.is_common() && !site.relative)
    add(Stage::calibrate, "the first calibration", calibration_steps, true);
  if (site.cooperative)
    plan_unfolding("the first unfolding", first_unfolding, aside, false).entry =
        site.relative ? Entry::whitening : Entry::given;
  plan_settling({.name = "the first descent"}, aside);
  objective_ = std::numeric_limits<double>::infinity();
  doubts_left_ = 1;
  first_trial_ = trial_;
  unfoldings_ = 0;
}

/// Averages until only the network's largest features are left, as in a spectral layout.
void SearchPlan::plan_smoothing(const char* name) {
  const double degree = deployment_->links / deployment_->nodes;
  add(Stage::collapse, name, std::min(smoothing_time * deployment_->nodes / degree, most_smoothing),
      true, true);
  add(Stage::calibrate, name, calibration_steps, true, true);
}

/// The network leaves its anchors, shrinks, grows back in four dimensions and is flattened. It is
/// then laid on the anchors, whichever way up fits them.
void SearchPlan::plan_floating_trial() {
  const Deployment& site = *deployment_;
  const char* name = "a trial that frees the network from its anchors";
  const int turn = unfoldings_ / 2;
  Unfolding unfolding = floating_unfolding;
  unfolding.repulsion *= varied(repulsion_variation, turn, std::numbers::sqrt2);
  // With few anchors, a wide network can have folds that a short collapse does not reach.
  if (site.anchors < few_anchors && site.nodes > wide_network &&
      turn % 2 == (site.relative ? 1 : 0)) {
    plan_smoothing(name);
    unfolding.most_breadth = first_unfolding.most_breadth;
    plan_unfolding(name, unfolding, true, true).entry = Entry::whitening;
  } else {
    add(Stage::collapse, name, collapse_steps * varied(collapse_variation, turn, std::numbers::phi),
        true, true);
    plan_unfolding(name, unfolding, true, true);
  }
  add(Stage::descend, name, floating_descent_steps, true, true);
  plan_settling({.name = name, .entry = Entry::alignment}, trials_have_votes());
}

/// Only the anchors can tell which way up a part belongs if it hangs loosely on the rest.
void SearchPlan::plan_anchored_trial() {
  const char* name = "a trial that unfolds the network again";
  plan_unfolding(name, anchored_unfolding, true, false);
  plan_settling({.name = name}, trials_have_votes());
}

PlannedStage& SearchPlan::plan_unfolding(const char* name, Unfolding unfolding, bool aside,
                                         bool floating) {
  // News must cross a wider network.
  const double breadth =
      std::clamp(std::sqrt(deployment_->nodes / small_network), 1.0, unfolding.most_breadth);
  unfolding.lead *= breadth;
  unfolding.flattening *= breadth;
  PlannedStage& stage =
      add(Stage::unfold, name, unfolding.lead + unfolding.flattening, aside, floating);
  stage.unfolding = unfolding;
  return stage;
}

bool SearchPlan::trials_have_votes() const {
  return deployment_->model.unknowns() == 0 || deployment_->nodes > most_nodes_to_recalibrate;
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
    // A limit ends a series of small gains by mirrors.
    if (trial_ < first_trial_ + most_trials)
      mirrors_tried_ = partial_mirrors_tried_ = 0;
  } else if (unfolds_) {
    // To come back to the same map is good evidence, unless the anchors leave the side in doubt.
    doubts_left_ -= !moved_ && site.mirrors.empty() ? confirmation : 1;
  }
  objective_ = objective;
  unfolds_ = moved_ = false;
  ++trial_;
  // With no links between them, each sensor tries its own mirror image, unless offsets tie them.
  const bool tied = site.cooperative || site.model.unknowns() > 0;
  if (site.start != Start::map && tied && mirrors_tried_ < site.mirrors.size()) {
    plan_settling(
        {.name = "a trial of the mirror image", .motions = site.mirrors[mirrors_tried_++]},
        site.model.unknowns() == 0);
  } else if (doubts_left_ > 0 && trial_ <= first_trial_ + most_trials) {
    unfolds_ = true;
    if (!site.cooperative)
      plan_settling({.name = "the sensors' trials of other positions"}, false);
    else if (unfoldings_ % 2 == 0)
      plan_floating_trial();
    else
      plan_anchored_trial();
    ++unfoldings_;
  } else if (site.start != Start::map && partial_mirrors_tried_ < site.partial_mirrors.size()) {
    plan_settling({.name = "a trial of a partial mirror image",
                   .motions = site.partial_mirrors[partial_mirrors_tried_++]},
                  trials_have_votes());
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
  plan_first_map(deployment_->model.unknowns() == 0);
}

}  // namespace adlm::automatic
