#include "adlm/kinds/localization/read/timeline.hpp"

#include <algorithm>
#include <tuple>

#include <fmt/format.h>

#include "adlm/core/limits.hpp"
#include "adlm/core/text.hpp"
#include "adlm/kinds/localization/read/columns.hpp"

namespace adlm {
namespace {

StampColumn stamps_of(const Table& table) {
  const auto date = table.find(columns::date);
  if (date && !table.find(columns::time))
    return {table, *date, std::nullopt};
  return {table, table.need(columns::time), date};
}

}  // namespace

Timeline::Timeline(const Table& table, Motion motion, Roster& roster)
    : column_(stamps_of(table)), window_(std::move(motion.window)) {
  for (const Field& field : motion.nodes) {
    const auto known = roster.find(field.id());
    if (!known && !roster.open)
      field.fail(unknown_node(field.id(), roster.survey, roster.origin));
    const NodeId node = known ? *known : roster.add(field.id(), {});
    if (roster.survey.sites[node].anchor)
      field.fail(
          fmt::format("{} is an anchor, which stands still; name only sensors", cited(field.id())));
    mover_of_.resize(roster.survey.sites.size());
    if (mover_of_[node])
      field.fail(fmt::format("{} is named twice; name it once", cited(field.id())));
    mover_of_[node] = movers_.size();
    movers_.push_back({field, {}});
  }
}

void Timeline::add(Table& table, NodeId from, NodeId to) {
  for (const NodeId end : {from, to})
    if (const auto mover = end < mover_of_.size() ? mover_of_[end] : std::nullopt)
      movers_[*mover].sightings.push_back({readings_, column_.read(table)});
  ++readings_;
}

/// In billionths of the stamps' unit.
double Timeline::window_length() const {
  if (!window_)
    return 0;
  const auto unit = column_.seconds_per_unit();
  if (!unit)
    window_->fail(
        R"(the unit of the times is not known; head them "time [ms]", "time [us]" or "time [ns]")");
  return std::round(static_cast<double>(window_->duration().count()) / *unit);
}

/// Sorts the sightings, and gives each its step along the track. Returns the times of the steps.
std::vector<std::string> Timeline::group(Mover& mover, std::span<const Stamp> stamps,
                                         std::vector<NodeId>& steps) const {
  // The text comes second so that the order of the rows cannot choose between "0.5" and "0.50".
  const auto order = [&](const Sighting& s) {
    return std::tie(stamps[s.stamp], column_.text(s.stamp));
  };
  if (!std::ranges::is_sorted(mover.sightings, {}, order))
    std::ranges::sort(mover.sightings, {}, order);
  const double window = window_length();
  std::vector<std::string> times;
  Stamp opened;
  for (const Sighting& sighting : mover.sightings) {
    const Stamp& stamp = stamps[sighting.stamp];
    if (times.empty() || (stamp != opened && stamp.since(opened) >= window)) {
      opened = stamp;
      times.push_back(column_.text(sighting.stamp));
    }
    steps.push_back(static_cast<NodeId>(times.size() - 1));
  }
  return times;
}

void Timeline::split(const Table& table, std::vector<Range>& readings, Survey& survey,
                     Warnings& warnings) {
  const std::vector<Stamp> stamps = column_.finish(table);
  const std::vector<std::string> names = std::exchange(survey.names, {});
  const std::vector<Site> sites = std::exchange(survey.sites, {});
  const std::vector<Box> boxes = std::exchange(survey.boxes, {});
  const NodeIndex listed_nodes(names);
  std::vector<NodeId> first(names.size());
  std::vector<std::array<NodeId, 2>> steps_of(readings.size());
  mover_of_.resize(names.size());
  for (NodeId node = 0; node < names.size(); ++node) {
    first[node] = static_cast<NodeId>(survey.names.size());
    if (const auto index = mover_of_[node]) {
      Mover& mover = movers_[*index];
      if (mover.sightings.empty()) {
        std::vector<std::string> others = names;
        std::erase(others, names[node]);
        mover.field.fail(
            fmt::format("{} has no reading of {}{}; remove it here, or correct its name",
                        table.source(), cited(names[node]), did_you_mean(names[node], others)));
      }
      if (sites[node].position)
        warnings.push_back(mover.field.say(
            fmt::format("{} moves, so its one true position is not used", cited(names[node]))));
      std::vector<NodeId> steps;
      survey.tracks.push_back({names[node], first[node], group(mover, stamps, steps)});
      if (window_ && steps.back() == 0 && mover.sightings.size() > 2 * names.size())
        warnings.push_back(window_->say(fmt::format(
            R"(all {} readings of {} fall into one window; shorten it, or give the times their unit, as in "time [days]")",
            steps.size(), cited(names[node]))));
      for (std::size_t i = 0; i < steps.size(); ++i) {
        const std::uint32_t reading = mover.sightings[i].reading;
        steps_of[reading][readings[reading].from == node ? 0 : 1] = steps[i];
      }
      for (const std::string& time : survey.tracks.back().times)
        if (listed_nodes.find_exact(names, survey.names.emplace_back(names[node] + '@' + time)))
          mover.field.fail(fmt::format(
              "one of its positions would be called {}, as another node is; rename that node",
              cited(survey.names.back())));
      survey.sites.resize(survey.names.size());
    } else {
      survey.names.push_back(names[node]);
      survey.sites.push_back(sites[node]);
    }
    if (survey.names.size() > limits::nodes)
      throw InputError(
          {table.source()},
          fmt::format(
              "the limit is {} nodes, and each time of a moving node is one; use a part of the log",
              limits::nodes));
    if (!boxes.empty())
      survey.boxes.resize(survey.names.size(), boxes[node]);
  }
  for (std::size_t i = 0; i < readings.size(); ++i) {
    readings[i].from = first[readings[i].from] + steps_of[i][0];
    readings[i].to = first[readings[i].to] + steps_of[i][1];
  }
}

}  // namespace adlm
