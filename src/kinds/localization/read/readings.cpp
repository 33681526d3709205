#include "adlm/kinds/localization/read/readings.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include <fmt/format.h>

#include "adlm/core/limits.hpp"
#include "adlm/core/text.hpp"
#include "adlm/kinds/localization/read/columns.hpp"

namespace adlm {
namespace {

std::string remedy_for_scale(const Survey& survey) {
  return survey.model.path_loss
             ? R"(check path_loss, or let it be "fit")"
             : R"(if the units differ, put both in the headers, as in "range [cm]" and "x [m]")";
}

/// Ranges in another unit than the positions show as a common factor between the two.
void warn_of_other_scale(const Where& where, const Survey& survey, Warnings& warnings) {
  constexpr std::size_t sample = 1000;
  constexpr double suspect = 2.4;  // just under the 2.54 between inches and centimetres
  std::vector<double> ratios;
  for (std::size_t i = 0; i < survey.ranges.size() && ratios.size() < sample; ++i) {
    const Range& range = survey.ranges[i];
    const auto& a = survey.sites[range.from].position;
    const auto& b = survey.sites[range.to].position;
    if (a && b && range.range > 0 && squared_length(*a, *b) > 0)
      ratios.push_back(range.range / std::sqrt(squared_length(*a, *b)));
  }
  if (ratios.empty())
    return;
  std::ranges::sort(ratios);
  const double ratio = ratios[ratios.size() / 2];
  if (ratio > suspect || ratio < 1 / suspect)
    warnings.push_back(where.say(fmt::format(
        "the ranges are about {:.4g} times the distances between the given positions; {}", ratio,
        remedy_for_scale(survey))));
}

/// With no true positions, another unit shows as triangles that cannot close: a sensor's ranges
/// to two anchors differ by far more than their distance, or add up to far less.
void warn_of_open_triangles(const Where& where, const Survey& survey, Warnings& warnings) {
  std::vector<const Range*> to_anchor(survey.sites.size());
  const auto anchor_of = [&](const Range& range) -> const Site& {
    return survey.sites[survey.sites[range.from].anchor ? range.from : range.to];
  };
  std::int64_t majority = 0;
  for (const Range& range : survey.ranges) {
    if (survey.sites[range.from].anchor == survey.sites[range.to].anchor)
      continue;
    const NodeId sensor = survey.sites[range.from].anchor ? range.to : range.from;
    const Range* other = std::exchange(to_anchor[sensor], &range);
    if (other == nullptr || survey.sites[sensor].position)
      continue;
    const double base =
        std::sqrt(squared_length(*anchor_of(range).position, *anchor_of(*other).position));
    const bool open =
        std::abs(range.range - other->range) > 2 * base || range.range + other->range < base / 2;
    majority += open ? 1 : -1;
  }
  if (majority > 0)
    warnings.push_back(where.say("most ranges cannot fit the distances between the anchors; " +
                                 remedy_for_scale(survey)));
}

void check_degrees(const Where& where, const Survey& survey, Warnings& warnings) {
  std::vector<std::uint32_t> degrees(survey.sites.size());
  for (const Range& range : survey.ranges)
    for (const NodeId node : {range.from, range.to})
      if (++degrees[node] > limits::degree)
        throw InputError(
            where, fmt::format("node {} has more than {} neighbours, which is the "
                               "limit; {}",
                               cited(survey.names[node]), limits::degree,
                               survey.tracks.empty() ? "keep its shortest ranges"
                                                     : "each time of a moving node is one, so use "
                                                       "a part of the log, or a longer `window`"));
  std::vector<std::string> unmeasured;
  for (NodeId node = 0; node < degrees.size(); ++node)
    if (degrees[node] == 0 && !survey.sites[node].anchor)
      unmeasured.push_back(cited(survey.names[node]));
  if (!unmeasured.empty())
    warnings.push_back(where.say(fmt::format("there is no range for {}", listed(unmeasured))));
  // A logger that stamps each reading leaves one range for each time.
  for (const Track& track : survey.tracks) {
    const auto lone =
        std::ranges::count(std::span(degrees).subspan(track.first, track.times.size()), 1);
    if (2 * lone > std::ssize(track.times)) {
      warnings.push_back(where.say(fmt::format(
          R"({} has only one range at {} of its {}; to group readings that were stamped one by one, set window = "200ms" or as long as a cycle takes, )"
          R"(and head times that are not in seconds as in "time [ms]")",
          cited(track.id), lone, counted(std::ssize(track.times), "time"))));
      return;
    }
  }
}

/// A pair of anchors tells nothing of positions, and only helps to fit a model. No power fits two
/// that stand at one point.
void drop_pairs_of_anchors(const Where& where, Survey& survey, Warnings& warnings) {
  std::erase_if(survey.ranges, [&](const Range& range) {
    const Site& a = survey.sites[range.from];
    const Site& b = survey.sites[range.to];
    if (!a.anchor || !b.anchor)
      return false;
    if (survey.model.unknowns() == 0)
      return true;
    const bool together = survey.model.path_loss && a.position == b.position;
    if (together)
      warnings.push_back(
          where.say(fmt::format("skipped the power between {} and {}, which have the same position",
                                cited(survey.names[range.from]), cited(survey.names[range.to]))));
    return together;
  });
}

}  // namespace

std::optional<double> Readings::read(Table& table, std::size_t column) {
  const auto written = table.optional_number(column);
  if (!written || (!squared_ && !powers_ && *written == -1)) {
    missing_.add(table);
    return std::nullopt;
  }
  if (powers_) {
    constexpr double largest_power = 300;
    if (std::abs(*written) > largest_power)
      table.fail(column, "is not a power in dBm; leave the cell empty for no reading");
    if (*written >= 0)
      loud_.add(table);
    return *written + 0.0;
  }
  if (!squared_ && *written < 0) {
    negative_.add(table);
    return 0;
  }
  const double reading = squared_ ? scale_(scale_(*written)) : scale_(*written);
  if (std::abs(reading) > (squared_ ? largest_length * largest_length : largest_length))
    table.fail(column, "is too large to compute with; leave the cell empty for no reading");
  return reading + 0.0;  // never −0
}

void Readings::add(const Table& table, NodeId from, NodeId to, double reading, double weight) {
  if (from == to) {
    if (reading != 0)
      loops_.add(table);
    return;
  }
  if (ranges_.size() == limits::links)
    table.fail(fmt::format("the limit is {} readings; use a part of the network", limits::links));
  ranges_.push_back({std::min(from, to), std::max(from, to), 0, reading, weight});
}

/// Leaves one range for each pair, and tells of the pairs whose readings differed.
Readings::Disagreement Readings::combine() {
  // Sorting by value as well makes the mean independent of the order of the rows.
  const auto order = [](const Range& r) { return std::tuple(r.from, r.to, r.squared, r.weight); };
  if (!std::ranges::is_sorted(ranges_, {}, order))
    std::ranges::sort(ranges_, {}, order);
  Disagreement differing;
  std::size_t kept = 0;
  for (std::size_t first = 0, next = 0; first < ranges_.size(); first = next) {
    Range pair = ranges_[first];
    double total = pair.weight;
    for (next = first + 1;
         next < ranges_.size() && ranges_[next].from == pair.from && ranges_[next].to == pair.to;
         ++next) {
      // Running means leave equal readings exactly as they are.
      const Range& other = ranges_[next];
      total += other.weight;
      pair.squared += (other.squared - pair.squared) * (other.weight / total);
      pair.weight += (other.weight - pair.weight) / static_cast<double>(next - first + 1);
    }
    if (medians_)
      pair.squared =
          (ranges_[(first + next - 1) / 2].squared + ranges_[(first + next) / 2].squared) / 2;
    // Medians are for wild readings, so there only a wide middle half is worth a warning.
    const std::size_t trimmed = medians_ ? (next - first + 1) / 4 : 0;
    const double least = ranges_[first + trimmed].squared;
    const double most = ranges_[next - 1 - trimmed].squared;
    const bool differs =
        medians_ ? trimmed > 0 && !powers_ && most - least > pair.squared / 10 : least != most;
    const std::int64_t pairs = differing.pairs + (differs ? 1 : 0);
    if (differs && most - least > differing.most - differing.least)
      differing = {0, {pair.from, pair.to}, least, most};
    differing.pairs = pairs;
    ranges_[kept++] = pair;
  }
  ranges_.resize(kept);
  return differing;
}

void Readings::warn_of_disagreement(const Table& table, const Disagreement& found,
                                    const Survey& survey, Warnings& warnings) const {
  if (found.pairs == 0)
    return;
  const auto [a, b] = found.ends;
  const bool timed = survey.track_of(a) == nullptr && survey.track_of(b) == nullptr &&
                     std::ranges::any_of(table.headings(), [](const Heading& heading) {
                       return heading.names(columns::time);
                     });
  if (medians_ && timed)
    warnings.push_back(Where{table.source()}.say(
        fmt::format("even the middle half of the readings of {} and {} runs from {:g} to {:g}; "
                    "`moving` names the nodes that move",
                    cited(survey.names[a]), cited(survey.names[b]), found.least, found.most)));
  if (medians_)
    return;
  warnings.push_back(Where{table.source()}.say(fmt::format(
      "took the mean of the differing readings of {}; those of {} and {} differ most, "
      "from {:g} to {:g}; "
      R"(readings = "median" withstands a wild one{})",
      counted(found.pairs, "pair"), cited(survey.names[a]), cited(survey.names[b]), found.least,
      found.most, timed ? ", and `moving` names the nodes that move" : "")));
}

/// A power stays in `squared`, until it is known which pairs are kept.
void Readings::set_ranges(const Where& where, const MeasurementModel& model) {
  for (Range& range : ranges_) {
    if (squared_) {
      range.set_squared(range.squared);
    } else if (!powers_) {
      range.set_range(range.squared);
    } else {
      range.range = model.distance(range.squared, model.start(), model.start());
      if (range.range > largest_length || range.range < 1 / largest_length)
        throw InputError(where,
                         fmt::format("the path loss makes {:g} dBm a distance of {:g}; check both",
                                     range.squared, range.range));
    }
  }
}

void Readings::finish(const Table& table, Survey& survey, Warnings& warnings, Timeline* timeline) {
  const Where whole{table.source()};
  const auto warn = [&](const Occurrences& found, std::string_view noun, std::string_view what) {
    if (found.count > 0)
      warnings.push_back(Where{table.source(), found.first_line}.say(
          fmt::format("{} {}{}", counted(found.count, noun), what,
                      found.count > 1 ? ", from this line on" : "")));
  };
  warn(missing_, "range", "with no reading skipped");
  warn(negative_, "negative range", "taken as 0");
  warn(loops_, "range", "from a node to itself skipped");
  warn(loud_, "power", "of 0 dBm or more taken as real, and not as missing");
  if (loud_.count > 0 && std::ranges::none_of(ranges_, [](auto& r) { return r.squared < 0; }))
    warnings.push_back(whole.say(
        "no power is negative; a greater number must mean a stronger signal, so if these are "
        "losses, or lack their minus sign, negate them"));
  table.warn_of_skipped_rows(warnings);
  if (timeline != nullptr)
    timeline->split(table, ranges_, survey, warnings);
  warn_of_disagreement(table, combine(), survey, warnings);
  set_ranges(whole, survey.model);
  survey.ranges = std::move(ranges_);
  survey.errors.on_squares = squared_;
  if (!survey.model.path_loss || !survey.model.path_loss->fitted) {
    warn_of_other_scale(whole, survey, warnings);
    warn_of_open_triangles(whole, survey, warnings);
  }
  drop_pairs_of_anchors(whole, survey, warnings);
  if (powers_)
    for (Range& range : survey.ranges)
      survey.powers.push_back(std::exchange(range.squared, range.range * range.range));
  if (survey.ranges.size() < survey.ranges.capacity() * 3 / 4)
    survey.ranges.shrink_to_fit();
  check_degrees(whole, survey, warnings);
}

}  // namespace adlm
