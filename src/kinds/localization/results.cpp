// What a localization writes to the result folder and adds to the verdict.
#include <cmath>

#include "adlm/kinds/localization/shown_map.hpp"
#include "adlm/kinds/localization/trust/assessment.hpp"

namespace adlm {
namespace {

/// More points than this make a map no clearer, only larger.
constexpr std::size_t sensors_in_a_frame = 1000;
constexpr std::size_t anchors_in_a_frame = 200;
constexpr std::size_t track_points_in_a_frame = 1000;

using Columns = std::vector<std::string>;

void add_columns(Columns& columns, const Columns& more, const std::string& prefix = "") {
  for (const std::string& name : more)
    columns.push_back(prefix + name);
}

Columns axis_columns(const Survey& survey) {
  Columns axes = survey.earth ? Columns{"lat", "lon", "height"} : Columns{"x", "y", "z"};
  axes.resize(survey.earth && !survey.has_heights ? 2 : survey.dimension);
  return axes;
}

/// These columns, and then `time` if anything moves.
Columns with_time(const Survey& survey, Columns columns) {
  if (!survey.tracks.empty())
    columns.emplace_back("time");
  return columns;
}

void add_point(const Survey& survey, std::optional<Point> point, std::vector<Cell>& cells) {
  if (point && survey.earth)
    point = {(*point)[1], std::remainder((*point)[0], 360), (*point)[2]};
  for (int axis = 0; axis < (survey.earth && !survey.has_heights ? 2 : survey.dimension); ++axis)
    cells.push_back(point ? Cell((*point)[axis]) : Cell());
}

const std::string& id_of(const Survey& survey, NodeId node) {
  const Track* track = survey.track_of(node);
  return track != nullptr ? track->id : survey.names[node];
}

std::string role_of(const Survey& survey, NodeId node) {
  return survey.sites[node].anchor ? "anchor" : "sensor";
}

void add_time(const Survey& survey, NodeId node, std::vector<Cell>& cells) {
  if (const Track* track = survey.track_of(node))
    cells.emplace_back(track->times[node - track->first]);
  else if (!survey.tracks.empty())
    cells.emplace_back();
}

Cell if_finite(double value) {
  return std::isfinite(value) ? Cell(value) : Cell();
}

/// A node with no reading still has the value from which its offset started.
Cell offset_of(const Localization& problem, const Solution& solution, NodeId node) {
  return problem.graph().neighbours(node).empty()
             ? Cell()
             : Cell(problem.calibration(node, solution.values)[0]);
}

void write_solution(const Localization& problem, const Solution& solution, const ShownMap& map,
                    const Assessment& assessment, RowSink& rows) {
  const Survey& survey = problem.survey();
  std::vector<Cell> cells;
  for (NodeId node = 0; node < survey.sites.size(); ++node) {
    if (survey.sites[node].anchor)
      continue;
    cells.assign(1, id_of(survey, node));
    add_time(survey, node, cells);
    add_point(survey, map.estimate(node), cells);
    if (survey.model.offset == Offset::per_node)
      cells.push_back(offset_of(problem, solution, node));
    cells.push_back(cell_of(map.error(node)));
    cells.push_back(assessment.std_errors.empty() ? Cell()
                                                  : if_finite(assessment.std_errors[node]));
    cells.emplace_back(words_of(assessment.doubts[node]));
    rows.row("solution", cells);
  }
}

void write_offsets(const Localization& problem, const Solution& solution,
                   const Assessment& assessment, RowSink& rows) {
  const Survey& survey = problem.survey();
  const auto& errors = assessment.calibration_errors;
  for (NodeId first = 0, end = 0; first < survey.sites.size(); first = end) {
    const Track* track = survey.track_of(first);
    end = first + (track != nullptr ? track->times.size() : 1);
    // All of a track's sensors have the one offset, but for any that went down.
    NodeId node = first;
    while (node + 1 < end && !assessment.doubts[node].is_placeable_but_for_side())
      ++node;
    rows.row("offsets", std::array{Cell(id_of(survey, node)), Cell(role_of(survey, node)),
                                   offset_of(problem, solution, node),
                                   errors.empty() ? Cell() : if_finite(errors[node][0])});
  }
}

void write_outliers(const Localization& problem, const Solution& solution,
                    const Assessment& assessment, RowSink& rows) {
  const Survey& survey = problem.survey();
  for (const Outlier& outlier : assessment.outliers) {
    const Range& range = survey.ranges[outlier.range];
    const double reading = survey.reading(outlier.range);
    const Prediction expected =
        survey.model.predict(outlier.distance, problem.calibration(range.from, solution.values),
                             problem.calibration(range.to, solution.values));
    std::vector<Cell> cells{id_of(survey, range.from), id_of(survey, range.to)};
    add_time(survey, survey.track_of(range.from) != nullptr ? range.from : range.to, cells);
    cells.insert(cells.end(), {reading, outlier.distance, reading - expected.value, outlier.excess,
                               outlier.score});
    rows.row("outliers", cells);
  }
}

/// Anchors, standing sensors and tracks are each thinned apart. A track keeps its two ends.
std::vector<NodeId> nodes_in_a_frame(const Survey& survey) {
  const auto stride = [](std::size_t count, std::size_t most) { return (count + most - 1) / most; };
  std::array<std::vector<NodeId>, 2> standing;
  for (NodeId node = 0; node < survey.sites.size(); ++node)
    if (survey.track_of(node) == nullptr)
      standing.at(survey.sites[node].anchor ? 1 : 0).push_back(node);
  std::vector<NodeId> kept;
  for (const int role : {0, 1}) {
    const std::vector<NodeId>& nodes = standing.at(role);
    const std::size_t most = role == 0 ? sensors_in_a_frame : anchors_in_a_frame;
    for (std::size_t i = 0; i < nodes.size(); i += stride(nodes.size(), most))
      kept.push_back(nodes[i]);
  }
  const std::size_t tracks = survey.tracks.size();
  for (std::size_t i = 0; i < tracks; i += stride(tracks, track_points_in_a_frame / 2)) {
    const Track& track = survey.tracks[i];
    const std::size_t count = track.times.size();
    const std::size_t points =
        std::min(count, std::max<std::size_t>(2, track_points_in_a_frame / tracks));
    for (std::size_t k = 0; k < points; ++k)
      kept.push_back(track.first + (k == 0 ? 0 : k * (count - 1) / (points - 1)));
  }
  std::ranges::sort(kept);
  return kept;
}

}  // namespace

std::vector<ResultTable> Localization::sheets() const {
  const bool has_offsets = survey_.model.offset == Offset::per_node;
  Columns solution = with_time(survey_, {"id"});
  add_columns(solution, axis_columns(survey_));
  if (has_offsets)
    solution.emplace_back("offset");
  add_columns(solution, {"error", "std_error", "flags"});
  Columns frames = with_time(survey_, {"id", "role"});
  add_columns(frames, axis_columns(survey_));
  add_columns(frames, axis_columns(survey_), "true_");
  Columns outliers = with_time(survey_, {"from", "to"});
  add_columns(outliers, {survey_.model.path_loss ? "rssi" : "range", "distance", "residual",
                         "excess", "score"});
  std::vector<ResultTable> tables{
      {"solution", solution}, {"frames", frames}, {"outliers", outliers}};
  if (has_offsets)
    tables.push_back({"offsets", {"id", "role", "offset", "std_error"}});
  return tables;
}

Findings Localization::conclude(const Solution& solution, RowSink& rows) const {
  const Assessment assessment = assess(*this, solution);
  const ShownMap map(*this, solution.values, solution.nodes);
  write_solution(*this, solution, map, assessment, rows);
  write_outliers(*this, solution, assessment, rows);
  if (survey_.model.offset == Offset::per_node)
    write_offsets(*this, solution, assessment, rows);
  Findings findings = findings_of(assessment, *this);
  findings.rmse = map.aligned_rmse();
  return findings;
}

void Localization::draw_frame(std::span<const double> values, RowSink& rows) const {
  const ShownMap map(*this, values);
  std::vector<Cell> cells;
  for (const NodeId node : nodes_in_a_frame(survey_)) {
    cells = {id_of(survey_, node), role_of(survey_, node)};
    add_time(survey_, node, cells);
    add_point(survey_, map.estimate(node), cells);
    add_point(survey_, map.truth(node), cells);
    rows.row("frames", cells);
  }
}

}  // namespace adlm
