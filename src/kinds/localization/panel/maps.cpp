#include "adlm/kinds/localization/panel/maps.hpp"

#include <cmath>
#include <unordered_map>

#include <fmt/format.h>

#include "adlm/input/table/numbers.hpp"
#include "adlm/kinds/localization/earth.hpp"
#include "adlm/output/report/page_data.hpp"
#include "adlm/output/result_reader.hpp"

namespace adlm {

// The build makes these from the scripts and the styles in this folder.
extern const char* const localization_panel_script;
extern const char* const localization_panel_style;

namespace {

// A coordinate of a replay takes about 8 bytes, and a node about 150.
constexpr std::size_t coordinates_on_a_page = 100'000;
constexpr std::size_t nodes_on_a_page = 6'000;
/// Doubtful sensors beyond the sample. More would make a large network look worse than it is.
constexpr std::size_t unframed_on_a_page = 200;

using MapPoint = std::vector<double>;  ///< empty where there is none

struct MapNode {
  std::string id;
  bool anchor = false;
  MapPoint truth;
  std::string flags;
  std::optional<double> std_error;
  MapPoint last;     ///< only for a doubtful sensor that the frames leave out
  std::string time;  ///< of a point of a track
};

/// What tells the rows of one frame, or of one solution, apart.
std::string key_of(const std::string& id, const std::string& time) {
  return id + '\0' + time;
}

struct MapFrame {
  std::optional<double> round;
  std::optional<double> time_s;
  std::vector<MapPoint> points;
};

struct Replay {
  std::string name;
  std::vector<MapNode> nodes;
  std::vector<MapFrame> frames;
  std::size_t sensors = 0;  ///< this and the next: in solution.csv, drawn or not
  std::size_t doubtful = 0;
  std::vector<MapNode> unframed;
};

/// The columns `x`, `y` and `z`, or `lon`, `lat` and `height`, as far as they are there. The latter
/// are read as metres east and north in `earth`, which the first such point sets.
class PointColumns {
 public:
  PointColumns(const ResultReader& reader, const std::string& prefix, std::optional<Earth>& earth)
      : reader_(&reader), earth_(reader.find("lat") ? &earth : nullptr) {
    for (const char* axis :
         earth_ != nullptr ? std::array{"lon", "lat", "height"} : std::array{"x", "y", "z"})
      if (const auto column = reader.find(prefix + axis))
        columns_.push_back(*column);
  }

  std::size_t dimension() const { return columns_.size(); }

  MapPoint read() const {
    MapPoint point;
    for (const std::size_t column : columns_)
      if (const auto value = reader_->number(column))
        point.push_back(*value);
    if (point.size() != dimension())
      return {};
    if (earth_ != nullptr && point.size() >= 2) {
      const Point on_ellipsoid{point[0], point[1], 0};
      if (!*earth_)
        earth_->emplace(on_ellipsoid);
      std::copy_n((*earth_)->local(on_ellipsoid).begin(), 2, point.begin());
    }
    return point;
  }

 private:
  const ResultReader* reader_;
  std::optional<Earth>* earth_;
  std::vector<std::size_t> columns_;
};

std::vector<Replay> read_replays(ResultReader& reader, std::optional<Earth>& earth) {
  const std::size_t method = reader.need("method");
  const std::size_t round = reader.need("round");
  const std::size_t time = reader.need("time_s");
  const std::size_t id = reader.need("id");
  const auto role = reader.find("role");
  const auto stamp = reader.find("time");
  const PointColumns estimate(reader, "", earth);
  const PointColumns truth(reader, "true_", earth);
  std::vector<Replay> replays;
  while (reader.next()) {
    if (replays.empty() || replays.back().name != reader.text(method))
      replays.push_back({reader.text(method)});
    Replay& replay = replays.back();
    if (replay.frames.empty() || replay.frames.back().round != reader.number(round))
      replay.frames.push_back({reader.number(round), reader.number(time)});
    if (replay.frames.size() == 1)
      replay.nodes.push_back({.id = reader.text(id),
                              .anchor = role && reader.text(*role) == "anchor",
                              .truth = truth.read(),
                              .time = stamp ? reader.text(*stamp) : ""});
    replay.frames.back().points.push_back(estimate.read());
  }
  // The last frame of a run in progress may be half written.
  for (Replay& replay : replays)
    std::erase_if(replay.frames, [&](const MapFrame& frame) {
      return frame.points.size() != replay.nodes.size();
    });
  return replays;
}

void add_doubts(const std::filesystem::path& file, std::optional<Earth>& earth,
                std::vector<Replay>& replays) {
  ResultReader reader(file);
  const std::size_t method = reader.need("method");
  const auto id = reader.find("id");
  const auto flags = reader.find("flags");
  const auto std_error = reader.find("std_error");
  const auto stamp = reader.find("time");
  const PointColumns estimate(reader, "", earth);
  auto replay = replays.end();
  std::unordered_map<std::string, MapNode*> framed;
  while (id && flags && reader.next()) {
    if (replay == replays.end() || replay->name != reader.text(method)) {
      replay = std::ranges::find(replays, reader.text(method), &Replay::name);
      if (replay == replays.end())
        continue;
      framed.clear();
      for (MapNode& node : replay->nodes)
        framed[key_of(node.id, node.time)] = &node;
    }
    const bool doubtful = !reader.text(*flags).empty();
    ++replay->sensors;
    replay->doubtful += doubtful ? 1 : 0;
    const std::string time = stamp ? reader.text(*stamp) : "";
    MapNode* node = nullptr;
    if (const auto found = framed.find(key_of(reader.text(*id), time)); found != framed.end())
      node = found->second;
    else if (doubtful && replay->unframed.size() < unframed_on_a_page / replays.size())
      node = &replay->unframed.emplace_back(
          MapNode{.id = reader.text(*id), .last = estimate.read(), .time = time});
    else
      continue;
    node->flags = reader.text(*flags);
    node->std_error = std_error ? reader.number(*std_error) : std::nullopt;
  }
}

/// At most `most` of the positions below `count`, evenly spread, and always the last.
std::vector<std::size_t> spread_evenly(std::size_t count, std::size_t most) {
  const std::size_t kept = std::min(count, std::max<std::size_t>(most, 2));
  std::vector<std::size_t> positions;
  for (std::size_t i = 0; i < kept; ++i)
    positions.push_back(kept == 1 ? 0 : i * (count - 1) / (kept - 1));
  return positions;
}

/// Anchors are few and give the map its shape, so they are sampled apart from the sensors.
std::vector<std::size_t> nodes_to_draw(const Replay& replay, std::size_t most) {
  std::vector<std::size_t> drawn;
  for (const bool anchors : {true, false}) {
    std::vector<std::size_t> members;
    for (std::size_t i = 0; i < replay.nodes.size(); ++i)
      if (replay.nodes[i].anchor == anchors)
        members.push_back(i);
    for (const std::size_t i : spread_evenly(members.size(), anchors ? most / 4 : most - most / 5))
      drawn.push_back(members[i]);
  }
  return drawn;
}

/// The decimal place that is a ten-thousandth of the map, which no screen could show.
double units_per_length(const Replay& replay) {
  double extent = 0;
  const MapPoint* first = nullptr;
  for (const MapNode& node : replay.nodes) {
    first = first == nullptr && !node.truth.empty() ? &node.truth : first;
    for (std::size_t axis = 0; axis < node.truth.size(); ++axis)
      extent = std::max(extent, std::abs(node.truth[axis] - (*first)[axis]));
  }
  return extent > 0 ? std::pow(10.0, std::ceil(4 - std::log10(extent))) : 1e6;
}

/// With `units` 0 it keeps every digit.
PageJson point_json(const MapPoint& point, double units = 0) {
  PageJson json;
  for (const double value : point)
    if (units == 0)
      json.push_back(page_number(value));
    else if (std::abs(value * units) < 1e13)
      json.push_back(page_number(std::round(value * units) / units));
    else  // far off the map
      json.push_back(page_number(plain_number(fmt::format("{:.2e}", value))));
  return json;
}

PageJson node_json(const MapNode& node) {
  PageJson json{{"id", page_text(node.id, 64)}};
  if (!node.time.empty())
    json["time"] = page_text(node.time, 64);
  if (node.anchor)
    json["anchor"] = true;
  if (!node.truth.empty())
    json["truth"] = point_json(node.truth);
  if (!node.flags.empty())
    json["flags"] = page_text(node.flags);
  if (node.std_error)
    json["std_error"] = page_number(plain_number(fmt::format("{:.4g}", *node.std_error)));
  if (!node.last.empty())
    json["last"] = point_json(node.last);
  return json;
}

PageJson replay_json(const Replay& replay, std::size_t dimension, std::size_t methods) {
  const auto drawn = nodes_to_draw(
      replay, std::min<std::size_t>(1250, nodes_on_a_page / methods / dimension * 3 / 2));
  const double units = units_per_length(replay);
  PageJson frames = PageJson::array();
  for (const std::size_t i : spread_evenly(
           replay.frames.size(), coordinates_on_a_page / methods / dimension / drawn.size())) {
    const MapFrame& frame = replay.frames[i];
    PageJson points = PageJson::array();
    for (const std::size_t node : drawn)
      points.push_back(point_json(frame.points[node], i + 1 == replay.frames.size() ? 0 : units));
    frames.push_back({{"round", page_number(frame.round)},
                      {"time_s", page_number(frame.time_s)},
                      {"points", std::move(points)}});
  }
  PageJson nodes = PageJson::array();
  for (const std::size_t node : drawn)
    nodes.push_back(node_json(replay.nodes[node]));
  for (const MapNode& node : replay.unframed)
    nodes.push_back(node_json(node));
  return {{"name", replay.name},       {"dimension", dimension},
          {"sensors", replay.sensors}, {"doubtful", replay.doubtful},
          {"nodes", std::move(nodes)}, {"frames", std::move(frames)}};
}

/// The frames of each method with the doubtful sensors. types.js describes them.
std::string replays_text(const std::filesystem::path& folder) {
  if (!std::filesystem::exists(folder / "frames.csv"))
    return "";
  ResultReader reader(folder / "frames.csv");
  std::optional<Earth> earth;
  const std::size_t dimension = PointColumns(reader, "", earth).dimension();
  if (dimension < 2 || !reader.find("id"))  // the frames of another kind
    return "";
  std::vector<Replay> replays = read_replays(reader, earth);
  if (std::filesystem::exists(folder / "solution.csv"))
    add_doubts(folder / "solution.csv", earth, replays);
  PageJson data = PageJson::array();
  for (const Replay& replay : replays) {
    data.push_back(replay_json(replay, dimension, replays.size()));
    if (earth)
      data.back()["origin"] = {earth->origin()[1], earth->origin()[0]};
  }
  return data.empty() ? "" : data.dump(-1, ' ', false, PageJson::error_handler_t::replace);
}

}  // namespace

Panel map_panel() {
  return {replays_text, localization_panel_script, localization_panel_style};
}

}  // namespace adlm
