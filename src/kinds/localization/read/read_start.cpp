#include <array>
#include <utility>

#include <fmt/format.h>

#include "adlm/core/text.hpp"
#include "adlm/kinds/localization/read/columns.hpp"
#include "adlm/kinds/localization/read/lengths.hpp"
#include "adlm/kinds/localization/read/read_survey.hpp"
#include "adlm/kinds/localization/read/roster.hpp"

namespace adlm {
namespace {

constexpr std::array start_columns{columns::id, columns::x,   columns::y,
                                   columns::z,  columns::lat, columns::lon};

using PartialStart = std::vector<std::optional<Point>>;

/// Finds the sensors that a row stands for. A moving node with no time is all of its track.
class StartRows {
 public:
  StartRows(const Table& table, const Survey& survey)
      : survey_(survey), id_(table.need(columns::id)), index_(survey.names) {
    for (const Track& track : survey.tracks)
      track_ids_.push_back(track.id);
    track_index_ = NodeIndex(track_ids_);
    if (!survey.tracks.empty())
      time_ = table.find(columns::time);
  }

  std::size_t id_column() const { return id_; }
  bool is_id(std::string_view id) const {
    return index_.find(survey_.names, id) || track_index_.find(track_ids_, id);
  }

  /// The first of them, and their number.
  std::pair<NodeId, std::size_t> sensors(Table& table) const {
    const std::string_view id = table.id(id_);
    if (const auto node = index_.find(survey_.names, id))
      return {*node, 1};
    const auto moving = track_index_.find(track_ids_, id);
    if (const std::string hint = moving ? "" : did_you_mean(id, track_ids_); !hint.empty())
      table.fail(fmt::format("node {} is not in the problem{}", cited(id), hint));
    if (!moving)
      table.fail(unknown_node(id, survey_, "the problem"));
    const Track& track = survey_.tracks[*moving];
    if (!time_ || table.text(*time_).empty())
      return {track.first, track.times.size()};
    const std::string_view time = without_guard(table.text(*time_));
    if (const auto node = index_.find_exact(survey_.names, fmt::format("{}@{}", track.id, time)))
      return {*node, 1};
    // A spreadsheet saves 0.50 as 0,5.
    const auto number = NumberReader().read(time, 0);
    const auto same = std::ranges::lower_bound(track.times, number, {}, plain_number);
    if (!number || same == track.times.end() || plain_number(*same) != number)
      table.fail(*time_,
                 fmt::format("is not a time of {}, which has {}; use the same log and window",
                             cited(id), listed(track.times, 3)));
    return {track.first + (same - track.times.begin()), 1};
  }

 private:
  const Survey& survey_;
  std::size_t id_;
  std::optional<std::size_t> time_;
  NodeIndex index_;
  std::vector<std::string> track_ids_;
  NodeIndex track_index_;
};

/// The row's point in the survey's coordinates.
std::optional<Point> read_start_cells(Table& table, PointColumns& points, const LengthScale& scale,
                                      const Survey& survey) {
  const auto point = points.read(table);
  if (!point)
    return std::nullopt;
  const int dimension = survey.has_heights ? survey.dimension : 2;
  if (points.dimension() < dimension || (survey.dimension == 2 && (*point)[2] != 0))
    table.fail(fmt::format("the problem has {} dimensions, and this position has {}; {} {}",
                           dimension, points.dimension(), dimension == 2 ? "remove" : "add",
                           axis_name(2, points.geodetic())));
  if (survey.earth)
    return survey.earth->local({(*point)[0], (*point)[1], survey.has_heights ? (*point)[2] : 0});
  return Point{scale((*point)[0]), scale((*point)[1]), scale((*point)[2])};
}

/// A solution.csv holds the rows of one method after those of another. The last are kept.
PartialStart read_start_rows(Table& table, const Survey& survey, Warnings& warnings) {
  const StartRows rows(table, survey);
  const auto method_column = table.find({"method"});
  PointColumns points(table);
  if (points.geodetic() != survey.earth.has_value())
    table.fail(fmt::format("the problem's positions are {}; give the start in the same columns",
                           survey.earth ? "lat and lon" : "x and y"));
  const LengthScale scale = scale_to_survey(table, points.unit(), survey, warnings);
  table.take_nan_as_empty();
  table.expect_ids({rows.id_column()}, [&](std::string_view id) { return rows.is_id(id); });
  PartialStart start(survey.sites.size());
  std::vector<std::uint32_t> set_by(start.size());
  std::uint32_t methods = method_column ? 0 : 1;
  std::string method;
  while (table.next()) {
    if (method_column && (methods == 0 || table.text(*method_column) != method)) {
      method = table.text(*method_column);
      ++methods;
    }
    const auto [first, count] = rows.sensors(table);
    const auto point = read_start_cells(table, points, scale, survey);
    for (NodeId node = first; node < first + count; ++node) {
      if (std::exchange(set_by[node], methods) == methods)
        table.fail(
            fmt::format("this is a second row for node {}; keep one", cited(survey.names[node])));
      if (point)
        start[node] = point;
    }
  }
  table.warn_of_skipped_rows(warnings);
  if (methods > 1)
    warnings.push_back(Where{table.source()}.say(
        fmt::format("the table holds several methods; starting from the last, {}", cited(method))));
  return start;
}

}  // namespace

std::vector<Point> read_start_table(const std::filesystem::path& file, const Survey& survey,
                                    Warnings& warnings) {
  Table table(file, start_columns);
  const PartialStart given = read_start_rows(table, survey, warnings);
  std::vector<Point> start;
  std::vector<std::string> missing;
  start.reserve(given.size());
  for (NodeId node = 0; node < given.size(); ++node) {
    const Site& site = survey.sites[node];
    const std::optional<Point>& point = site.anchor ? site.position : given[node];
    if (!point)
      missing.push_back(cited(survey.names[node]));
    start.push_back(point.value_or(Point{}));
  }
  if (!missing.empty())
    throw InputError(
        {table.source()},
        fmt::format("there is no start for {}; give every sensor one", listed(missing)));
  return start;
}

}  // namespace adlm
