#include "adlm/study/stress/search.hpp"

#include <fmt/format.h>

#include "adlm/core/text.hpp"
#include "adlm/output/display.hpp"
#include "adlm/study/stress/failure_text.hpp"
#include "adlm/study/stress/shrink.hpp"

namespace adlm::stress {
namespace {

/// Plausible faults slow a sound method by up to about this much.
constexpr double usual_slowdown = 10;

/// A run that does not converge with so many times its budget is more than slowed.
constexpr std::int64_t patience = 3;

/// To reach a worse minimum, to reach none and to stop with an error are different defects.
std::pair<bool, bool> defect_of(const Ending& ending) {
  return {ending.status == Status::converged, ending.status == Status::failed};
}

/// One method's part in a search.
struct Subject {
  const MethodEntry* entry;
  SplitScenario split;
  PlanSpace space;
  Changes no_faults;
  Ending baseline;
  Ending as_written;  ///< with the scenario's own faults

  Trial trial(const FaultPlan& faults, std::string_view stage, std::size_t plan) const {
    return {
        entry->name, static_cast<std::int64_t>(space.seed), split.with(faults), no_faults, stage,
        plan};
  }
};

class Search {
 public:
  Search(Trials& trials, const Scenario& scenario, const SearchLog& log)
      : trials_(&trials), scenario_(&scenario), log_(&log), targets_(*scenario.problem) {}

  void add_subjects(const Value& written, std::span<const Range> within) {
    for (const MethodEntry& entry : scenario_->methods) {
      const Schedule& schedule = scenario_->world(entry).network.schedule();
      const double period_s = seconds(schedule.period);
      const StopRule& stop = scenario_->stop;
      SplitScenario split(written);
      // The default period grows with the delay, and then no packet would be late.
      if (entry.method->uses_network())
        split.schedule.set("period", to_text(schedule.period));
      subjects_.push_back({&entry, split,
                           PlanSpace{scenario_->problem.get(), &targets_, within, split.faults,
                                     scenario_->network.seed(), schedule.mode, period_s,
                                     std::min(seconds(stop.max_time),
                                              period_s * static_cast<double>(stop.max_rounds))},
                           split.with({})});
    }
    trials_->complete(subjects_.size(), [&](std::size_t i) {
      Subject& subject = subjects_[i];
      subject.baseline = trials_->judge(subject.trial({}, "baseline", 0));
      subject.space.needed_s = subject.baseline.time_s;
      subject.as_written = trials_->judge(subject.trial(subject.split.faults, "baseline", 0));
    });
  }

  SearchResult run(std::size_t plans) {
    SearchResult result;
    for (const Subject& subject : subjects_) {
      MethodSearch& method = result.methods.emplace_back(MethodSearch{subject.entry->name});
      if (subject.baseline.failed) {
        method.fails_without_faults = true;
        method.sentence = fmt::format("{} fails even with no faults, so no plan was tried: it {}.",
                                      method.method, ending_text(subject.baseline));
      } else if (!subject.entry->method->uses_network()) {
        method.sentence = method.method + " uses no network, so no plan was tried.";
      } else {
        if (subject.space.draw(1).empty())
          throw InputError({"--within"},
                           "leaves no fault to draw; widen a range, or raise the "
                           "budget in [stop] to leave time for events");
        warn_of_limits(subject);
        const std::vector<Failure> failures = shrink(subject, explore(subject, plans, method));
        method.sentence = search_sentence(method, failures);
        result.failures.insert(result.failures.end(), failures.begin(), failures.end());
      }
    }
    return result;
  }

 private:
  void warn_of_limits(const Subject& subject) const {
    const PlanSpace& space = subject.space;
    const std::string& name = subject.entry->name;
    if (subject.as_written.failed)
      log_->warn(
          fmt::format("with the scenario's own faults alone, {} {}. That hides what the "
                      "plans would find, so take them out",
                      name, ending_text(subject.as_written)));
    if (usual_slowdown * space.needed_s > space.budget_s)
      log_->warn(fmt::format(
          "{} needs {:.0f}% of its budget with no faults, so a plan that only slows it may fail{}; "
          "raise the budget in [stop]",
          name, 100 * space.needed_s / space.budget_s,
          space.has_room_for_events() ? "" : ", and there is no time for events"));
    for (const Range& range : space.within) {
      if (range.key == "event.length" && range.last > space.last_event_s())
        log_->warn(range.where.say(
            fmt::format("the events of {} last at most {}, to leave it its budget; raise that in "
                        "[stop]",
                        name, brief_time(space.last_event_s()))));
      if (range.key == "schedule.drift" && range.last > 0 && space.mode == Mode::sync)
        log_->warn(range.where.say("has no effect with mode = \"sync\""));
    }
  }

  /// Returns the numbers of the plans that fail.
  std::vector<std::size_t> explore(const Subject& subject, std::size_t plans,
                                   MethodSearch& method) {
    const PlanSpace& space = subject.space;
    log_->stage("search",
                fmt::format("{}: {}, in rounds of {}{}", method.method, count_of(plans, "plan"),
                            brief_time(space.period_s),
                            space.has_room_for_events()
                                ? ", with events that end by " + brief_time(space.last_event_s())
                                : ""),
                plans);
    std::vector<Ending> endings(plans);
    trials_->complete(plans, [&](std::size_t i) {
      endings[i] = trials_->judge(subject.trial(space.draw(i + 1), "search", i + 1));
    });
    std::vector<std::size_t> failing;
    for (std::size_t i = 0; i < plans; ++i)
      if (endings[i].failed && !endings[i].was_refused())
        failing.push_back(i + 1);
    method.plans = std::ranges::count(endings, false, &Ending::was_refused);
    method.failed = failing.size();
    if (const auto refused = std::ranges::find_if(endings, &Ending::was_refused);
        refused != endings.end())
      log_->warn(fmt::format("{} could not be run on {}; in the first, {}",
                             count_of(plans - method.plans, "plan"), method.method,
                             refused->reason));
    return failing;
  }

  /// The round in which a run that spent its budget converges, when it is given more.
  std::optional<std::int64_t> late_convergence(Trial trial) {
    const Status status = trials_->judge(trial).status;
    if (status != Status::max_rounds && status != Status::max_time)
      return std::nullopt;
    const StopRule& stop = scenario_->stop;
    trial.changes.push_back(fmt::format(
        "stop.max_rounds={}", std::min<std::int64_t>(patience * stop.max_rounds, 1'000'000'000)));
    if (stop.max_time < never / patience)
      trial.changes.push_back("stop.max_time=" + to_text(patience * stop.max_time));
    const Ending ending = trials_->judge(trial);
    return ending.status == Status::converged ? std::optional(ending.rounds) : std::nullopt;
  }

  /// Makes the failure's faults smaller by `step`, and brings the rest of it up to date. With
  /// `patient`, a failure that more budget would not mend must stay one.
  template <class Step>
  Failure reduced(const Subject& subject, Failure failure, const Step& step, bool patient) {
    const auto trial = [&](const FaultPlan& faults) {
      return subject.trial(faults, "shrink", failure.plans[0]);
    };
    const auto defect = defect_of(trials_->judge(trial(failure.faults)));
    const bool lasting = patient && !late_convergence(trial(failure.faults));
    failure.faults = step(failure.faults, [&](const FaultPlan& faults) {
      const Ending ending = trials_->judge(trial(faults));
      return ending.failed && !ending.was_refused() && defect_of(ending) == defect &&
             !(lasting && late_convergence(trial(faults)));
    });
    if (patient)
      failure.slowed_to = late_convergence(trial(failure.faults));
    failure.ending = trials_->judge(trial(failure.faults));
    failure.changes = subject.split.with(failure.faults);
    failure.cause = cause_of(failure.faults);
    return failure;
  }

  static std::vector<Failure> grouped(const std::vector<Failure>& failures) {
    const auto identity = [](const Failure& failure) {
      return std::pair(failure.cause, defect_of(failure.ending));
    };
    std::vector<Failure> groups;
    for (const Failure& failure : failures) {
      const auto group = std::ranges::find(groups, identity(failure), identity);
      if (group == groups.end())
        groups.push_back(failure);
      else
        group->plans.insert(group->plans.end(), failure.plans.begin(), failure.plans.end());
    }
    return groups;
  }

  std::vector<Failure> shrink(const Subject& subject, const std::vector<std::size_t>& failing) {
    if (failing.empty())
      return {};
    const std::string& name = subject.entry->name;
    log_->stage("shrink", name + ": " + count_of(failing.size(), "failing plan"), 0);
    std::vector<Failure> pruned(failing.size());
    trials_->complete(failing.size(), [&](std::size_t i) {
      pruned[i] =
          reduced(subject, {name, "", {failing[i]}, subject.space.draw(failing[i])}, prune, false);
    });
    // To minimize takes many more runs than to prune, so it is done once for each cause.
    const std::vector<Failure> causes = grouped(pruned);
    std::vector<Failure> failures(causes.size());
    trials_->complete(causes.size(), [&](std::size_t i) {
      failures[i] = reduced(subject, causes[i], minimize, true);
    });
    failures = grouped(failures);
    for (Failure& failure : failures) {
      std::ranges::sort(failure.plans);
      failure.sentence = failure_sentence(failure, *scenario_->problem, targets_);
    }
    std::ranges::stable_sort(failures, std::greater{},
                             [](const Failure& failure) { return failure.plans.size(); });
    return failures;
  }

  Trials* trials_;
  const Scenario* scenario_;
  const SearchLog* log_;
  Targets targets_;
  std::vector<Subject> subjects_;
};

}  // namespace

SearchResult search_for_failures(Trials& trials, const Scenario& scenario, const Value& written,
                                 std::size_t plans, std::span<const Range> within,
                                 const SearchLog& log) {
  Search search(trials, scenario, log);
  search.add_subjects(written, within);
  return search.run(plans);
}

}  // namespace adlm::stress
