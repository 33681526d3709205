#include "adlm/simulation/coordinator.hpp"

#include <fmt/format.h>

#include "adlm/simulation/reasons.hpp"

namespace adlm {
namespace {

/// Past this the next square overflows, and nothing meaningful is left to compute.
constexpr double blown_up = 1e100;

bool is_sound(const RoundRecord& record) {
  return std::ranges::all_of(
      std::array{record.objective, record.consensus, record.stationarity, record.dual_change,
                 record.rmse.value_or(0), record.rho, record.disagreement.value_or(0)},
      [](double value) { return std::abs(value) < blown_up; });
}

RoundRecord record_of(std::int64_t round, double rho, const Observation& seen,
                      const RoundReport::Figures& figures, const MethodTraits& traits) {
  RoundRecord record{round,           figures.time,   rho,
                     seen.objective,  seen.consensus, seen.stationarity,
                     seen.dual_change};
  if (figures.with_truth > 0)
    record.rmse =
        std::sqrt(figures.squared_error.value() / static_cast<double>(figures.with_truth));
  record.traffic = figures.traffic;
  if (figures.staleness.values > 0) {
    record.staleness_mean_s = figures.age_s.value() / static_cast<double>(figures.staleness.values);
    record.staleness_max_s = seconds(figures.staleness.largest);
  }
  record.skipped = figures.staleness.skipped;
  record.has_rho = traits.has_rho;
  record.has_dual_change = traits.duals != Duals::absent;
  record.extras = seen.extras;
  record.disagreement = seen.disagreement;
  return record;
}

/// The earliest time by which a fault for good can have been forgotten. Delays make it later.
Time settling_time(const Network& network) {
  const Schedule& schedule = network.schedule();
  const auto& events = network.settings().events;
  if (events.empty())
    return {};
  Time settled = network.faults().last_change() + schedule.period;
  for (const Event& event : events)
    if (event.until == never && schedule.forget_after != never)
      settled = std::max(settled, event.at + schedule.forget_after + 3 * schedule.period);
  return settled;
}

/// The metrics cover only the links in use. Unless those are just the ones that work in the end,
/// the tolerances are met for another problem than the one that the run will be left with.
std::optional<std::string_view> why_links_are_not_final(const Schedule& schedule,
                                                        const RoundReport::Figures& figures) {
  if (schedule.forget_after == never)
    return std::nullopt;
  if (figures.working_left_out > 0)
    return "; a link that works was still left out. Raise schedule.forget_after, or the budget.";
  if (figures.dead_counted > 0)
    return "; a dead link was not yet forgotten. Lower schedule.forget_after, or raise the budget.";
  return std::nullopt;
}

}  // namespace

Coordinator::Coordinator(const World& world, const StopRule& stop, RunLog& log)
    : world_(&world),
      stop_(stop),
      log_(&log),
      controller_(world.method.make_pilot()),
      observer_(world.method.problem().make_observer(stop.tolerances)),
      settled_(settling_time(world.network)),
      hopeless_(why_hopeless(world.method.problem(), world.network)) {
  for (const Event& event : world.network.settings().events) {
    announcements_.emplace_back(event.at, event.begins);
    if (event.until != never)
      announcements_.emplace_back(event.until, event.ends);
  }
  std::ranges::sort(announcements_, std::greater{});
}

Grant Coordinator::grant() {
  ++round_;
  // So that what a method declares is also true.
  if (world_->traits.help == CoordinatorHelp::none)
    last_seen_ = {};
  grant_ = {controller_->direct(round_, last_seen_), outcome_.last ? outcome_.last->time : Time{},
            round_ == next_frame_};
  // Frames thin out as the run goes, since its length is not known: about 16 for each decade.
  if (grant_.wants_values)
    next_frame_ += 1 + round_ / 7;
  return grant_;
}

void Coordinator::take(RoundReport report) {
  try {
    judge(report);
  } catch (...) {
    log_error_ = std::current_exception();
    finish(Status::failed, "the results could not be written");
  }
}

void Coordinator::observe(RoundReport& report) {
  last_seen_ = report.observation();
  last_seen_.copies = std::move(report.copies);
  std::ranges::sort(last_seen_.copies, {}, &NodeCopy::node);
  for (const std::string& name : world_->traits.running_totals)
    last_seen_.extras[name] = running_totals_[name] += last_seen_.extras[name];
  if (observer_)
    observer_->complete(last_seen_, threads_);
  else
    world_->method.problem().complete(last_seen_);
}

void Coordinator::judge(RoundReport& report) {
  observe(report);
  const RoundRecord now =
      record_of(round_, grant_.directive.rho, last_seen_, report.figures, world_->traits);
  std::ranges::sort(report.trace);
  log_->trace(report.trace);
  outcome_.traffic = now.traffic;
  last_round_counts_ = report.troubles.empty() && is_sound(now);
  if (last_round_counts_) {
    record(now, report);
    decide(now, report.figures);
  } else if (report.troubles.empty()) {
    finish(Status::diverged,
           fmt::format("the iterates blew up in round {}; the last finite ones are kept. {}",
                       round_, advice_for(*world_, now)));
  } else {
    const NodeFailure& first =
        *std::ranges::min_element(report.troubles, {}, [](const NodeFailure& trouble) {
          return std::tie(trouble.node, trouble.unreachable, trouble.failure);
        });
    finish(first.unreachable ? Status::stalled : Status::failed, explain(first, round_, *world_));
  }
}

void Coordinator::record(const RoundRecord& record, RoundReport& report) {
  outcome_.last = record;
  for (; !announcements_.empty() && announcements_.back().first < record.time;
       announcements_.pop_back())
    log_->event(announcements_.back().first, announcements_.back().second);
  log_->round(record);
  framed_ = grant_.wants_values;
  if (framed_) {
    std::vector<double> values(report.values.size());
    for (const Term& term : report.values)
      values.at(term.index) = term.value;
    log_->frame(record, values);
  }
  trend_.add(record.objective, residual_of(record, stop_.tolerances));
}

/// While links come and go, the few that are in use can meet the tolerances by luck.
bool Coordinator::links_are_steady(Time time, std::int64_t left_out) {
  if (std::exchange(links_left_out_, left_out) != left_out)
    links_changed_ = time;
  const Schedule& schedule = world_->network.schedule();
  return left_out == 0 || schedule.forget_after == never ||
         time - links_changed_ >= std::max(schedule.forget_after, 50 * schedule.period);
}

void Coordinator::decide(const RoundRecord& record, const RoundReport::Figures& figures) {
  const bool testing = is_testing(stop_.tolerances);
  const bool settled = record.time >= settled_ && figures.in_transit == 0;
  const bool within = testing && figures.judged > 0 && residual_of(record, stop_.tolerances) <= 1;
  const bool steady = links_are_steady(record.time, figures.links_left_out);
  const auto not_final = why_links_are_not_final(world_->network.schedule(), figures);
  const auto during = [&] {
    const std::string stage = controller_->stage();
    return stage.empty() ? stage : fmt::format("in {}, ", stage);
  };
  const auto spent = [&] {
    if (settled && !steady)
      return evidence(record, stop_.tolerances) +
             "; links kept being forgotten and coming back. Raise schedule.forget_after.";
    if (settled && not_final && (within || figures.working_left_out > 0))
      return evidence(record, stop_.tolerances) + std::string(*not_final);
    if (const std::string stage = controller_->stage(); !stage.empty() && !controller_->may_stop())
      return fmt::format("{}; the budget ran out during {}, so this is only the best so far. {}",
                         evidence(record, stop_.tolerances), stage, advice_for(*world_, record));
    if (within)
      return evidence(record, stop_.tolerances) +
             (settled ? ", but the method had more to try"
                      : ", but an event was still to start or to end");
    if (figures.judged == 0)
      return std::string("no node had a live link to judge it by");
    return during() + explain(trend_.read(), record, stop_.tolerances, *world_);
  };
  if (within && settled && steady && !not_final && controller_->may_stop() &&
      (world_->traits.help == CoordinatorHelp::none || !controller_->doubts(last_seen_)))
    finish(Status::converged, evidence(record, stop_.tolerances));
  else if (testing && hopeless_ && settled && record.traffic.in_flight == 0)
    finish(Status::stalled, *hopeless_);
  else if (round_ >= stop_.max_rounds)
    finish(Status::max_rounds, spent());
  else if (record.time >= std::min(stop_.max_time, never / 2))
    finish(Status::max_time, spent());
  // An event may keep the copies apart for a while, and then let them meet.
  else if (testing && controller_->gives_up() && record.consensus > stop_.tolerances.consensus &&
           world_->network.settings().events.empty())
    finish(Status::stalled, spent());
  else if (log_->interrupted())
    finish(Status::interrupted,
           "stopped on request, " + during() + "at " + evidence(record, stop_.tolerances));
}

void Coordinator::finish(Status status, std::string reason) {
  finished_ = true;
  outcome_.status = status;
  outcome_.reason = std::move(reason);
}

void Coordinator::collect(NodeResult answer) {
  answers_.resize(world_->method.problem().graph().size());
  const NodeId node = answer.node;
  answers_.at(node) = std::move(answer);
}

void Coordinator::abandon(const std::string& reason) {
  answers_.clear();
  finish(Status::failed, reason);
}

Outcome Coordinator::outcome() {
  if (log_error_)
    std::rethrow_exception(log_error_);
  if (!answers_.empty()) {
    Solution& solution = outcome_.solution.emplace();
    solution.nodes.reserve(answers_.size());
    for (NodeResult& answer : answers_) {
      solution.values.insert(solution.values.end(), answer.values.begin(), answer.values.end());
      solution.nodes.push_back(std::move(answer.state));
    }
    answers_ = {};
    if (outcome_.last && !framed_)
      log_->frame(*outcome_.last, solution.values);
  }
  return std::move(outcome_);
}

}  // namespace adlm
