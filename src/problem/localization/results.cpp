// What a localization writes to the result folder and adds to the verdict.
#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "adlm/core/text.hpp"
#include "adlm/problem/localization/localization.hpp"

namespace adlm {
namespace {

/// More points than this make a map no clearer, only larger.
constexpr std::size_t sensors_in_a_frame = 1000;
constexpr std::size_t anchors_in_a_frame = 200;

std::vector<std::string> with_axes(std::vector<std::string> columns, int dimension,
                                   const std::string& prefix = "") {
  for (int axis = 0; axis < dimension; ++axis)
    columns.push_back(prefix + "xyz"[axis]);
  return columns;
}

void add_point(const std::optional<Point>& point, int dimension, std::vector<Cell>& cells) {
  for (int axis = 0; axis < dimension; ++axis)
    cells.push_back(point ? Cell((*point)[axis]) : Cell());
}

Cell error_of(const Point& estimate, const std::optional<Point>& truth) {
  if (!truth)
    return {};
  return std::hypot(estimate[0] - (*truth)[0], estimate[1] - (*truth)[1],
                    estimate[2] - (*truth)[2]);
}

}  // namespace

std::vector<Sheet> Localization::sheets() const {
  const int dimension = survey_.dimension;
  Sheet solution{"solution", with_axes({"id"}, dimension)};
  solution.columns.insert(solution.columns.end(), {"error", "flags"});
  return {solution,
          {"frames", with_axes(with_axes({"id", "role"}, dimension), dimension, "true_")}};
}

Findings Localization::conclude(const Solution& solution, RowSink& rows) const {
  std::vector<std::string> adrift;
  std::vector<Cell> cells;
  for (NodeId node = 0; node < graph_.size(); ++node) {
    if (survey_.sites[node].anchor)
      continue;
    const Point estimate = position(node, solution.values);
    std::string flags = solution.nodes[node].down ? "down " : "";
    if (!reaches_anchor_[node]) {
      flags += "no_anchor";
      adrift.push_back(survey_.names[node]);
    }
    cells.assign(1, survey_.names[node]);
    add_point(estimate, survey_.dimension, cells);
    cells.push_back(error_of(estimate, survey_.sites[node].position));
    cells.emplace_back(std::string(trimmed(flags)));
    rows.row("solution", cells);
  }
  Findings findings;
  findings.facts.emplace_back("sensors_without_anchor", std::ssize(adrift));
  if (!adrift.empty())
    findings.remarks.push_back(
        fmt::format("No path to an anchor, so not placed and not judged: {} ({}).",
                    counted(std::ssize(adrift), "sensor"), listed(adrift)));
  return findings;
}

void Localization::draw_frame(std::span<const double> values, RowSink& rows) const {
  const std::size_t sensors = values.size() / survey_.dimension;
  const std::array strides{(sensors - 1) / sensors_in_a_frame + 1,
                           (graph_.size() - sensors - 1) / anchors_in_a_frame + 1};
  std::array<std::size_t, 2> passed{};
  std::vector<Cell> cells;
  for (NodeId node = 0; node < graph_.size(); ++node) {
    const Site& site = survey_.sites[node];
    const std::size_t role = site.anchor ? 1 : 0;
    if (passed[role]++ % strides[role] != 0)
      continue;
    cells = {survey_.names[node], std::string(site.anchor ? "anchor" : "sensor")};
    add_point(position(node, values), survey_.dimension, cells);
    add_point(site.position, survey_.dimension, cells);
    rows.row("frames", cells);
  }
}

}  // namespace adlm
