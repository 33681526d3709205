#include "adlm/study/stress/margin.hpp"

#include <cmath>
#include <map>

#include <fmt/format.h>

#include "adlm/study/stress/faults.hpp"

namespace adlm::stress {
namespace {

/// The scan only has to find the edge, and to notice a second one.
constexpr int scan_steps = 6;
constexpr std::size_t batches_of_seeds = 4;

/// Scans the range with a few seeds, and then bisects the edge with all of them.
class MarginFinder {
 public:
  MarginFinder(Trials& trials, const std::string& method, const Range& range,
               const MarginRules& rules)
      : trials_(&trials),
        rules_(&rules),
        margin_{method, range},
        seeds_(rules.seeds.size()),
        batch_(std::max(std::min<std::size_t>(seeds_, 3), seeds_ / batches_of_seeds)),
        allowed_(static_cast<std::size_t>((1 - rules.share) * static_cast<double>(seeds_) + 1e-9)) {
  }

  Margin find() {
    if (is_fault_key(margin_.range.key))
      try_without_faults();
    scan();
    pick_edges();
    return margin_;
  }

 private:
  Trial trial_at(double value, std::int64_t seed) const {
    const Range& range = margin_.range;
    Changes baseline = rules_->no_faults;
    // Another step or another problem has another minimum.
    if (!is_fault_key(range.key))
      baseline.push_back(range.assignment(value));
    return {margin_.method,
            seed,
            {range.assignment(value)},
            baseline,
            "margin",
            0,
            range.key,
            Amount{value, range.unit}.text()};
  }

  /// A run that never began says nothing about the method.
  std::vector<Ending> judge(std::span<const Trial> runs) const {
    std::vector<Ending> endings = trials_->judge(runs);
    for (std::size_t i = 0; i < runs.size(); ++i)
      if (endings[i].was_refused())
        throw InputError(
            margin_.range.where,
            fmt::format("with seed {}{}, {}; give other --seeds or another range", runs[i].seed,
                        runs[i].value.empty() ? "" : " at " + runs[i].value, endings[i].reason));
    return endings;
  }

  void try_without_faults() {
    std::vector<Trial> runs;
    runs.reserve(seeds_);
    for (const std::int64_t seed : rules_->seeds)
      runs.push_back({margin_.method, seed, rules_->no_faults, rules_->no_faults, "baseline"});
    const std::size_t failed = std::ranges::count(judge(runs), true, &Ending::failed);
    margin_.no_faults = {0, seeds_, failed, failed <= allowed_};
  }

  /// Gives each of the points so many more seeds, all at once.
  void extend(std::span<MarginPoint> points, std::size_t more) {
    std::vector<Trial> runs;
    std::vector<MarginPoint*> owners;
    for (MarginPoint& point : points)
      for (std::size_t i = point.runs; i < std::min(point.runs + more, seeds_); ++i) {
        runs.push_back(trial_at(point.value, rules_->seeds[i]));
        owners.push_back(&point);
      }
    const std::vector<Ending> endings = judge(runs);
    for (std::size_t i = 0; i < endings.size(); ++i) {
      const Ending& first = firsts_.try_emplace(runs[i].seed, endings[i]).first->second;
      margin_.has_effect |= first.time_s != endings[i].time_s ||
                            first.objective != endings[i].objective ||
                            first.reason != endings[i].reason;
      ++owners[i]->runs;
      owners[i]->failed += endings[i].failed ? 1 : 0;
      owners[i]->holds = owners[i]->failed <= allowed_;
    }
  }

  /// A run that fails takes the whole budget, so it stops once too many have.
  void decide(MarginPoint& point) {
    while (point.holds && point.runs < seeds_)
      extend({&point, 1}, batch_);
  }

  void scan() {
    const Range& range = margin_.range;
    std::vector<MarginPoint>& points = margin_.points;
    points.push_back({range.first});
    for (int step = 1; step < scan_steps; ++step)
      if (const double value = range.round_at(static_cast<double>(step) / scan_steps,
                                              0.2 / scan_steps, range.first, range.last);
          value != points.back().value && value != range.last)
        points.push_back({value});
    points.push_back({range.last});
    extend(points, batch_);
    // A few seeds are trusted only where none of them failed, between values that hold too.
    const auto is_in_doubt = [&](std::size_t i) {
      return points[i].holds && points[i].runs < seeds_ &&
             (points[i].failed > 0 || i == 0 || i + 1 == points.size() || !points[i - 1].holds ||
              !points[i + 1].holds);
    };
    for (std::size_t i = 0; i < points.size();)
      if (is_in_doubt(i))
        decide(points[std::exchange(i, 0)]);
      else
        ++i;
  }

  bool is_narrow(double a, double b) const {
    const Range& range = margin_.range;
    const double gap = std::abs(a - b);
    const double span = std::abs(range.last - range.first);
    const bool close = gap <= 0.1 * std::max(std::abs(a), std::abs(b));
    // An edge at 0 is never close by ratio.
    return range.whole
               ? gap <= 1 || (close && gap <= span / 1000)
               : (close && gap <= span / 40) || (!range.is_logarithmic() && gap <= span / 500);
  }

  /// Takes two neighbours, and returns the closest two values that hold and fail.
  std::pair<MarginPoint, MarginPoint> bisect(MarginPoint holding, MarginPoint failing) {
    std::vector<MarginPoint>& points = margin_.points;
    const auto place_of = [&](const MarginPoint& point) {
      return std::ranges::find(points, point.value, &MarginPoint::value);
    };
    while (!is_narrow(holding.value, failing.value)) {
      MarginPoint middle{margin_.range.round_at(0.5, 0.2, holding.value, failing.value)};
      if (place_of(middle) != points.end())
        break;
      decide(middle);
      points.insert(std::max(place_of(holding), place_of(failing)), middle);
      (middle.holds ? holding : failing) = middle;
    }
    extend({&*place_of(failing), 1}, seeds_);
    return {holding, *place_of(failing)};
  }

  void pick_edges() {
    std::vector<MarginPoint> walk = margin_.points;
    const bool hopeless = margin_.no_faults && !margin_.no_faults->holds && !walk.front().holds;
    if (hopeless || std::ranges::none_of(walk, &MarginPoint::holds)) {
      extend({margin_.points.data(), 1}, seeds_);
      margin_.fails_from = margin_.points.front();
      return;
    }
    if (walk.back().holds && (!walk.front().holds || walk.back().value == 0))
      std::ranges::reverse(walk);
    margin_.downward = walk.back().value < walk.front().value;
    const auto start = std::ranges::find_if(walk, &MarginPoint::holds);
    const auto end = std::ranges::find(start, walk.end(), false, &MarginPoint::holds);
    if (start != walk.begin())
      margin_.holds_from = bisect(*start, *(start - 1)).first;
    if (end == walk.end())
      margin_.holds_up_to = walk.back();
    else
      std::tie(margin_.holds_up_to, margin_.fails_from) = bisect(*(end - 1), *end);
  }

  Trials* trials_;
  const MarginRules* rules_;
  Margin margin_;
  std::size_t seeds_;
  std::size_t batch_;
  std::size_t allowed_;                    ///< the most seeds that may fail at a value that holds
  std::map<std::int64_t, Ending> firsts_;  ///< by seed
};

}  // namespace

bool Margin::is_monotone() const {
  int changes = 0;
  for (std::size_t i = 1; i < points.size(); ++i)
    changes += points[i].holds != points[i - 1].holds ? 1 : 0;
  return changes <= 1;
}

Margin find_margin(Trials& trials, const std::string& method, const Range& range,
                   const MarginRules& rules) {
  return MarginFinder(trials, method, range, rules).find();
}

}  // namespace adlm::stress
