#include "adlm/kinds/localization/auto/search_node.hpp"

#include "adlm/kinds/localization/auto/deployment.hpp"
#include "adlm/kinds/localization/auto/relocation.hpp"

namespace adlm::automatic {
namespace {

Unknowns start_of(const std::optional<Point>& anchor, std::span<const double> values,
                  const Star& star) {
  const double* at = anchor ? anchor->data() : values.data();
  return {{at[0], at[1], star.dimension == 3 ? at[2] : 0, 0}, star.model.start()};
}

}  // namespace

SearchNode::SearchNode(const Star& star, LocalProblem local, double scale, SumIndex sums,
                       std::uint32_t part)
    : motion_(star, start_of(star.anchor, local.start, star), scale),
      estimate_(motion_.unknowns()),
      candidate_(estimate_),
      start_(motion_.position()),
      value_count_(local.layout.own),
      links_(star.spokes.size()),
      observed_cost_(std::move(local.cost)),
      shared_calibration_(star.shared_calibration),
      sums_(sums),
      seed_(star.seed),
      id_(star.id),
      part_(part),
      shape_{star.dimension, star.model.unknowns()},
      is_anchor_(star.anchor.has_value()),
      marks_frame_(is_anchor_ || sums.aligns_all) {
  write(estimate_, is_anchor_, values_.data());
  for (LinkId link = 0; link < links_.size(); ++link) {
    const auto values = std::span(local.start).subspan(local.layout.links[link].first);
    motion_.fit().copies()[link].position = links_[link].estimate =
        start_of(star.spokes[link].anchor, values, star).position;
  }
}

void SearchNode::act(const StepContext& context, Outbox& out) {
  const StageSettings settings = StageSettings::of(context.directive);
  advance_stamp(settings.round);
  has_start_ = settings.start == Start::point;
  least_shift_ = settings.least_shift;
  if (std::exchange(best_round_, settings.best_round) != settings.best_round)
    estimate_ = candidate_;
  if (settings.epoch != epoch_)
    enter_stage(settings);
  if (shared_calibration_ && 2 * *shared_calibration_ + 2 <= settings.calibrations.size()) {
    const auto announced = settings.calibrations.subspan(2 * std::size_t{*shared_calibration_});
    motion_.set_calibration({announced[0], announced[1]});
  }
  read(context);
  check_links(context.live);
  // A step that is skipped counts as lag, so that the stage is given more rounds.
  if (context.too_stale)
    report_.lag += max_stretch * report_.links;
  else
    step(settings);
  send(context.phase == 1, out);
}

/// The coordinator's round number is the only clock that all nodes share.
void SearchNode::advance_stamp(std::int64_t round) {
  const std::int64_t before = std::exchange(stamp_, stamp_ < 2 * round ? 2 * round : 2 * round + 1);
  if (stamp_ - before <= 2)
    return;
  // It is a straggler, or has been down.
  motion_.halt();
  if (before > 0)
    return;
  // It has lost its state.
  listening_ = is_anchor_ ? 0 : listening_steps;
  for (LinkState& state : links_)
    state.stamp = stamp_ - 2;
}

/// A node that was down may have missed any number of stages.
void SearchNode::enter_stage(const StageSettings& settings) {
  const bool same_trial = std::exchange(trial_, settings.trial) == settings.trial;
  auto vote =
      settings.stage == Stage::vote && same_trial && !is_anchor_ ? make_vote(settings) : nullptr;
  // One that missed the alignment is in a frame of its own.
  const bool astray = mode_.floating && !settings.floating && settings.epoch != epoch_ + 1;
  Unknowns now =
      !same_trial || astray || (vote_ && !vote_->accepts()) ? estimate_ : motion_.unknowns();
  if (const std::size_t first = part_ * no_motion.size();
      !astray && first + no_motion.size() <= settings.motions.size())
    now.position = moved(now.position, settings.motions.subspan(first));
  if (!settings.floating)
    now.position = is_anchor_ ? start_ : motion_.fit().confine(now.position);
  motion_.rest_at(now);
  vote_ = std::move(vote);
  mode_ = settings;
  epoch_ = settings.epoch;
  stage_stamp_ = stamp_;
  owes_relocation_ =
      owes_relocation_ || (mode_.searching && !mode_.floating && mode_.stage == Stage::descend);
  for (LinkState& state : links_)
    state.in_epoch = false;

  Draws draws(seed_, Purpose::method, id_, epoch_);

  if (const auto table = std::move(dv_distance_); table && same_trial)
    motion_.start_from(table->beacons(motion_.scale()),
                       has_start_ ? std::optional(start_) : std::nullopt, draws);
  if (mode_.stage == Stage::dv_distance) {
    dv_distance_ = std::make_unique<DvDistance>(is_anchor_ ? std::optional(start_) : std::nullopt,
                                                !motion_.fit().model().is_common());
    listening_ = 0;
  } else if (mode_.stage == Stage::collapse) {
    motion_.scatter(settings.floats, draws);
  } else if (mode_.stage == Stage::unfold && (!is_anchor_ || mode_.floating)) {
    motion_.lift(mode_.floating ? shrunken_lift_height : lift_height, draws);
  }
}

std::unique_ptr<TrialVote> SearchNode::make_vote(const StageSettings& settings) const {
  const RangeFit& fit = motion_.fit();
  double change = 0;
  for (LinkId link = 0; link < links_.size(); ++link)
    // Anchors take no part, so that they do not join regions. Their half of a pair counts here.
    if (const NeighbourCopy& copy = fit.copies()[link];
        copy.usable && (copy.anchor || links_[link].has_estimate))
      change += (copy.anchor ? 2 : 1) * (fit.cost_of(link, motion_.unknowns(), copy.position) -
                                         fit.cost_of(link, estimate_, links_[link].estimate));
  return std::make_unique<TrialVote>(id_, links_.size(), shift() > least_shift_, change,
                                     settings.margin, approach());
}

double SearchNode::shift() const {
  return links_.empty() ? 0 : (motion_.position() - estimate_.position).norm() / motion_.scale();
}

/// How much nearer to the user's start it has come, if it is in another minimum.
double SearchNode::approach() const {
  if (!has_start_ || shift() <= least_shift_)
    return 0;
  return (estimate_.position - start_).norm() - (motion_.position() - start_).norm();
}

void SearchNode::read(const StepContext& context) {
  for (LinkId link = 0; context.mail != nullptr && link < links_.size(); ++link) {
    const Heard heard = context.heard(link);
    if (!heard.fresh)
      continue;
    const SearchMessage message = SearchMessage::read(heard, shape_);
    NeighbourCopy& copy = motion_.fit().copies()[link];
    LinkState& state = links_[link];
    const bool in_epoch = message.epoch == epoch_ % SearchMessage::epochs;
    if (const auto* entry = std::get_if<DvDistance::Entry>(&message.more);
        entry != nullptr && in_epoch && dv_distance_)
      dv_distance_->hear(
          link,
          {entry->place, entry->path + motion_.fit().range(link, motion_.unknowns().calibration),
           entry->straightness});
    // Each phase has its own inbox, so a message can be older than one read from the other.
    const std::int64_t stamp = stamp_ - static_cast<std::int16_t>(stamp_ - message.stamp);
    if (stamp < state.stamp)
      continue;
    state.stamp = stamp;
    if (message.estimate && !copy.anchor) {
      state.estimate = message.estimate->position;
      state.has_estimate = true;
    }
    if (!in_epoch)
      continue;
    if (const auto* ballot = std::get_if<TrialVote::Message>(&message.more);
        ballot != nullptr && vote_)
      vote_->hear(link, *ballot);
    if (!std::exchange(state.in_epoch, message.working.has_value())) {
      copy.velocity.setZero();
      copy.crowd = {};
    }
    if (message.working)
      static_cast<Unknowns&>(copy) = *message.working;
    if (const auto* velocity = std::get_if<Velocity>(&message.more)) {
      copy.velocity = velocity->value;
      copy.horizon = static_cast<float>(velocity->horizon);
    } else if (const auto* crowd = std::get_if<Neighbourhood>(&message.more)) {
      copy.crowd = *crowd;
    }
  }
}

void SearchNode::check_links(LiveLinks live) {
  report_.links = report_.lag = 0;
  awaited_ = false;
  for (LinkId link = 0; link < links_.size(); ++link) {
    const LinkState& state = links_[link];
    NeighbourCopy& copy = motion_.fit().copies()[link];
    // A clock that runs ahead makes it -1.
    const std::int64_t lag = std::clamp<std::int64_t>(stamp_ - 1 - state.stamp, -1, max_lag);
    const bool known = copy.anchor && !mode_.floating;
    copy.lag = known && shape_.calibration == 0 ? 0 : static_cast<float>(lag);
    copy.usable = live[link] != 0 && (state.in_epoch || known);
    if (known) {
      copy.position = state.estimate;
      copy.velocity.setZero();
    }
    if (live[link] != 0 && lag < max_lag) {
      ++report_.links;
      awaited_ = awaited_ || state.stamp < stage_stamp_;
      report_.lag += static_cast<double>(lag);
    }
  }
}

/// Places a node that has lost its state among its neighbours, or among their estimates if the
/// working map is no guide.
void SearchNode::listen(const StageSettings& settings, Draws& draws) {
  const auto copies = motion_.fit().copies();
  for (LinkId link = 0; mode_.aside && link < links_.size(); ++link) {
    copies[link].usable = copies[link].anchor || links_[link].has_estimate;
    copies[link].position = links_[link].estimate;
    copies[link].velocity.setZero();
  }
  if (std::ranges::any_of(links_, &LinkState::has_estimate) ||
      std::ranges::any_of(links_, &LinkState::in_epoch) ||
      settings.round % idle_listening_period == 0)
    --listening_;
  Relocation search(motion_.fit(), motion_.unknowns(), motion_.scale(), std::nullopt);
  search.try_random(draws, 1);
  motion_.rest_at({search.position(), motion_.unknowns().calibration});
  estimate_ = candidate_ = motion_.unknowns();
}

void SearchNode::step(const StageSettings& settings) {
  Draws draws(seed_, Purpose::method, id_, ~0U, static_cast<std::uint32_t>(stamp_));
  if (stamp_ == stage_stamp_ && shape_.calibration > 0)
    motion_.update_scale();
  if (listening_ > 0) {
    listen(settings, draws);
  } else if (mode_.stage == Stage::dv_distance) {
    report_.unrest += dv_distance_->has_news() || awaited_ ? 1 : 0;
  } else if (mode_.stage == Stage::collapse) {
    motion_.collapse(settings.floats);
  } else if (mode_.stage == Stage::vote) {
    report_.unrest += vote_ && !vote_->count() ? 1 : 0;
  } else {
    if (mode_.stage == Stage::descend && !is_anchor_ && !mode_.floating)
      relocate(settings, draws);
    const MomentumStep::Outcome outcome =
        mode_.stage == Stage::calibrate
            ? MomentumStep::Outcome{motion_.fit().at(motion_.unknowns())}
            : motion_.step(settings);
    report_.cost = outcome.terms.cost;
    report_.unrest = mode_.searching ? outcome.decrease : report_.unrest + outcome.uphill;
    Eigen::Matrix<double, 2, 3>::Map(calibration_sums_.data())
        << outcome.terms.calibration_gradient,
        outcome.terms.calibration_curvature;
  }
}

/// Once in each descent of the search, and now and then while it fits badly. Neighbours take
/// turns, so that they do not jump at once. A straggler that misses its turn takes it later.
void SearchNode::relocate(const StageSettings& settings, Draws& draws) {
  const std::int64_t steps = stamp_ - stage_stamp_;
  const bool thorough = owes_relocation_ && settings.start != Start::map &&
                        steps >= first_relocation_step + id_ % relocation_turns;
  if (!thorough && (steps + id_ % relocation_period) % relocation_period != relocation_period - 1)
    return;
  owes_relocation_ = owes_relocation_ && !thorough;
  Relocation search(motion_.fit(), motion_.unknowns(), motion_.scale(),
                    has_start_ ? std::optional(start_) : std::nullopt);
  const bool alone = std::ranges::all_of(motion_.fit().copies(), &NeighbourCopy::anchor);
  if (search.cost() > bad_fit_cost * settings.typical_cost * report_.links || (alone && thorough))
    search.try_random(draws, relocation_gain);
  if (thorough)
    search.try_mirror(settings.margin / 2, least_shift_);
  if (search.position() != motion_.position())
    motion_.rest_at({search.position(), motion_.unknowns().calibration});
}

void SearchNode::send(bool last_phase, Outbox& out) {
  const Unknowns& now = motion_.unknowns();
  SearchMessage message{static_cast<std::uint16_t>(stamp_), epoch_, mode_.stage == Stage::unfold};
  if (last_phase) {
    candidate_ = mode_.aside ? estimate_
                             : Unknowns{flattened(now.position, shape_.dimension), now.calibration};
    message.estimate = estimate_;
    write(estimate_, is_anchor_, values_.data());
  }
  if (dv_distance_) {
    if (const auto* entry = dv_distance_->next_to_tell())
      message.more = *entry;
  } else if (listening_ == 0 && mode_.stage != Stage::vote) {
    message.working = now;
    // These two change slowly, so they alternate to keep the packets short.
    if (last_phase && mode_.searching)
      message.more = motion_.find_neighbourhood();
    else
      message.more = Velocity{motion_.velocity(), motion_.horizon()};
  }

  EncodedMessage encoded(message, shape_);
  for (LinkId link = 0; link < links_.size(); ++link) {
    if (vote_) {
      message.more = vote_->message_for(link);
      encoded = EncodedMessage(message, shape_);
    }
    encoded.send(link, out);
  }
}

}  // namespace adlm::automatic
