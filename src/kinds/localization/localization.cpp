#include "adlm/kinds/localization/localization.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "adlm/core/text.hpp"
#include "adlm/kinds/localization/observed_inside.hpp"

namespace adlm {
namespace {

Graph graph_of(const Survey& survey) {
  std::vector<NodePair> edges;
  edges.reserve(survey.ranges.size());
  for (const Range& range : survey.ranges)
    edges.emplace_back(range.from, range.to);
  return {survey.sites.size(), edges};
}

/// 1 where there is no positive median, since a scale of 0 would switch the tolerances off.
double median_of(const std::vector<Range>& ranges, double Range::*member) {
  if (ranges.empty())
    return 1;
  std::vector<double> values(ranges.size());
  std::ranges::transform(ranges, values.begin(), member);
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  const double below = values.size() % 2 == 0 ? *std::max_element(values.begin(), middle) : *middle;
  return *middle > 0 ? (below + *middle) / 2 : 1;
}

/// For each node, the rank by size of its connected part.
std::vector<std::uint8_t> rank_parts(const Graph& graph) {
  std::vector<bool> seen(graph.size());
  std::vector<std::vector<NodeId>> parts;
  for (NodeId first = 0; first < graph.size(); ++first) {
    if (seen[first])
      continue;
    seen[first] = true;
    std::vector<NodeId>& part = parts.emplace_back(1, first);
    for (std::size_t next = 0; next < part.size(); ++next)
      for (const NodeId peer : graph.neighbours(part[next]))
        if (!seen[peer]) {
          seen[peer] = true;
          part.push_back(peer);
        }
  }
  std::ranges::stable_sort(parts, std::greater{}, [](const auto& part) { return part.size(); });
  std::vector<std::uint8_t> ranks(graph.size());
  for (std::size_t rank = 0; rank < parts.size(); ++rank)
    for (const NodeId node : parts[rank])
      ranks[node] = std::min<std::size_t>(rank, Localization::most_parts - 1);
  return ranks;
}

bool has_regions(const Localization& problem) {
  for (NodeId node = 0; node < problem.survey().boxes.size(); ++node)
    if (problem.region(node))
      return true;
  return false;
}

}  // namespace

Localization::Localization(Survey survey, CostChoice cost, std::vector<Point> start,
                           std::uint64_t seed)
    : survey_(std::move(survey)),
      cost_(cost),
      start_(std::move(start)),
      seed_(seed),
      median_range_(median_of(survey_.ranges, &Range::range)),
      median_weight_(median_of(survey_.ranges, &Range::weight)) {
  link_ranges();
  std::uint32_t values = 0;
  double anchors = 0;
  for (const Site& site : survey_.sites) {
    first_value_.push_back(values);
    reaches_anchor_.push_back(site.anchor);
    values += survey_.model.unknowns();
    if (!site.anchor) {
      values += survey_.dimension;
      continue;
    }
    ++anchors;
    for (std::size_t axis = 0; axis < origin_.size(); ++axis)
      origin_[axis] += (*site.position)[axis];
  }
  for (double& coordinate : origin_)
    coordinate /= std::max(anchors, 1.0);
  is_relative_ = anchors == 0;
  part_ = rank_parts(graph_);
  for (NodeId node = 0; is_relative_ && node < graph_.size(); ++node)
    reaches_anchor_[node] = part_[node] == 0;
  graph_.spread(reaches_anchor_);
}

void Localization::link_ranges() {
  graph_ = graph_of(survey_);
  range_of_arc_.resize(2 * graph_.edge_count());
  for (std::uint32_t i = 0; i < survey_.ranges.size(); ++i) {
    const Range& range = survey_.ranges[i];
    range_of_arc_[graph_.arc(range.from, *graph_.link(range.from, range.to))] = i;
    range_of_arc_[graph_.arc(range.to, *graph_.link(range.to, range.from))] = i;
  }
}

std::string Localization::describe() const {
  const auto anchors = std::ranges::count_if(survey_.sites, &Site::anchor);
  std::int64_t places = 0;
  for (const Track& track : survey_.tracks)
    places += std::ssize(track.times);
  const std::int64_t standing = graph_.size() - anchors - places;
  std::vector<std::string> parts;
  if (standing > 0 || places == 0)
    parts.push_back(counted(standing, "sensor"));
  if (places > 0)
    parts.push_back(fmt::format("{} at {}", counted(std::ssize(survey_.tracks), "moving node"),
                                counted(places, "position")));
  parts.push_back(is_relative_ ? "no anchors (a relative map)" : counted(anchors, "anchor"));
  const MeasurementModel& model = survey_.model;
  parts.push_back(counted(std::ssize(survey_.ranges), model.path_loss ? "power" : "range"));
  if (model.path_loss)
    parts.emplace_back(model.path_loss->fitted ? "a fitted path loss" : "a given path loss");
  else if (model.offset != Offset::none)
    parts.emplace_back(model.is_common() ? "a common offset" : "an offset for each node");
  if (survey_.has_heights && has_regions(*this))
    parts.emplace_back("bounds or known coordinates");
  constexpr std::array costs{"range", "squared-range", "huber", "cauchy"};
  return fmt::format("localization {}: {}, {} cost",
                     survey_.earth ? "on WGS 84" : fmt::format("in {}-D", survey_.dimension),
                     fmt::join(parts, ", "), costs.at(static_cast<std::size_t>(cost_.kind)));
}

Calibration Localization::calibration_per_length() const {
  const Calibration start = survey_.model.start();
  const Prediction typical = survey_.model.predict(median_range_, start, start);
  // An exponent multiplies the decibels of the distance, which vary by about 10 around a metre.
  const double decibels = std::max(10.0, 2 * std::abs(typical.by_end[1]));
  return {std::abs(typical.slope), std::abs(typical.slope) / decibels};
}

Tolerances Localization::default_tolerances() const {
  const double length = median_range_;
  const bool squared = cost_.kind == CostKind::squared_range;
  // Sites on the Earth are kilometres wide, and are still measured to the millimetre.
  const double fine = survey_.earth ? std::min(length, 10.0) : length;
  return {1e-6 * fine, 1e-5 * (squared ? median_weight_ * length * length : curvature()) * fine};
}

double Localization::curvature() const {
  const bool squared = cost_.kind == CostKind::squared_range;
  const double slope = squared ? 2 * median_range_ : calibration_per_length()[0];
  return median_weight_ * (slope * slope);
}

void Localization::complete(Observation& total) const {
  const std::uint32_t count = shared_calibrations();
  for (const auto& [index, sum] : total.partials) {
    if (index / 2 >= count)
      continue;
    const Track* track = survey_.model.is_common() ? nullptr : &survey_.tracks[index / 2];
    if (track != nullptr && !reaches_anchor_[track->first])
      continue;
    // The mean of the nodes' parts, by a length, is on the scale of one node's gradient.
    const auto nodes = static_cast<double>(track != nullptr ? track->times.size() : graph_.size());
    total.stationarity =
        worst(total.stationarity, std::abs(sum) / nodes * calibration_per_length().at(index % 2));
  }
  // Parts that faults have split cannot compare their common calibrations. However the copies are
  // chained, one is at least this far from its mean with the next.
  Eigen::Array2d low = Eigen::Array2d::Constant(Box::far);
  Eigen::Array2d high = -low;
  double holders = 0;
  for (const NodeCopy& copy : total.copies)
    if (reaches_anchor_.at(copy.node)) {
      const Eigen::Array2d calibration(copy.values.at(0), copy.values.at(1));
      low = low.min(calibration);
      high = high.max(calibration);
      ++holders;
    }
  if (holders > 0)
    total.consensus = worst(total.consensus, (high - low).maxCoeff() / (2 * holders));
}

bool Localization::has_constraint_sets() const {
  return survey_.model.is_common() || has_regions(*this);
}

// Each node keeps its copies of a common calibration equal, which ties all those that links join.
std::optional<std::string> Localization::why_shape_falls_short() const {
  if (is_part_ || shared_calibrations() == 0 || survey_.ranges.empty())
    return std::nullopt;
  if (!survey_.model.is_common())
    return fmt::format(
        R"(this method would give the moving node "{}" another offset at each time; )"
        R"(use algorithm = "auto", or offset = "common")",
        survey_.tracks.front().id);
  std::vector<bool> joined(graph_.size());
  const NodeId first = survey_.ranges.front().from;
  joined[first] = true;
  graph_.spread(joined);
  for (const Range& range : survey_.ranges)
    if (!joined[range.from])
      return fmt::format(
          R"(no chain of readings joins "{}" and "{}", so this method would give each its own {}; )"
          R"(use algorithm = "auto")",
          survey_.names[first], survey_.names[range.from],
          survey_.model.path_loss ? "path loss" : "offset");
  return std::nullopt;
}

Point Localization::centred(const Point& point) const {
  return {point[0] - origin_[0], point[1] - origin_[1], point[2] - origin_[2]};
}

std::optional<Point> Localization::centred_anchor(NodeId node) const {
  const Site& site = survey_.sites[node];
  return site.anchor ? std::optional(centred(*site.position)) : std::nullopt;
}

void Localization::append(const Point& point, std::vector<double>& values) const {
  const Point local = centred(point);
  values.insert(values.end(), local.begin(), local.begin() + survey_.dimension);
}

Point Localization::position(NodeId node, std::span<const double> values) const {
  if (survey_.sites[node].anchor)
    return *survey_.sites[node].position;
  Point point{};
  for (int axis = 0; axis < survey_.dimension; ++axis)
    point[axis] = origin_[axis] + values[first_value_[node] + axis];
  return point;
}

Calibration Localization::calibration(NodeId node, std::span<const double> values) const {
  Calibration calibration = survey_.model.start();
  const auto first = first_value_[node] + (survey_.sites[node].anchor ? 0 : survey_.dimension);
  std::ranges::copy(values.subspan(first, survey_.model.unknowns()), calibration.begin());
  return calibration;
}

std::optional<Region> Localization::region(NodeId node, const Point& origin) const {
  if (survey_.boxes.empty() || survey_.sites[node].anchor || survey_.boxes[node] == Box{})
    return std::nullopt;
  return Region(survey_.boxes[node], survey_.earth, origin);
}

std::optional<std::uint32_t> Localization::shared_calibration(NodeId node) const {
  if (survey_.model.is_common())
    return 0;
  const Track* track = survey_.model.unknowns() > 0 ? survey_.track_of(node) : nullptr;
  return track == nullptr ? std::nullopt
                          : std::optional<std::uint32_t>(track - survey_.tracks.data());
}

std::uint32_t Localization::shared_calibrations() const {
  if (survey_.model.is_common())
    return 1;
  return survey_.model.unknowns() > 0 ? survey_.tracks.size() : 0;
}

GroundTruth Localization::watch(NodeId node) const {
  GroundTruth known{reaches_anchor_[node] && !graph_.neighbours(node).empty()};
  const Site& site = survey_.sites[node];
  if (known.judged && !site.anchor && site.position && !is_relative_)
    append(*site.position, known.truth);
  return known;
}

Star Localization::star(NodeId node) const {
  Star star{node, survey_.dimension, cost_, seed_, centred_anchor(node)};
  star.model = survey_.model;
  star.region = region(node, origin_);
  star.shared_calibration = shared_calibration(node);
  const auto neighbours = graph_.neighbours(node);
  star.spokes.reserve(neighbours.size());
  for (LinkId link = 0; link < neighbours.size(); ++link) {
    const std::uint32_t index = range_of_arc_[graph_.arc(node, link)];
    const Range& range = survey_.ranges[index];
    const double value =
        cost_.kind == CostKind::squared_range ? range.squared : survey_.reading(index);
    star.spokes.push_back(
        {neighbours[link], {value, range.weight}, centred_anchor(neighbours[link])});
  }
  return star;
}

LocalProblem Localization::local(NodeId node) const {
  const Star known = star(node);
  LocalProblem local{star_layout(known), {}, make_star_cost(known)};
  const Calibration calibration = survey_.model.start();
  std::vector<ConfinedPosition> confined;
  const auto start_of = [&](NodeId owner) {
    if (!survey_.sites[owner].anchor) {
      Point start = start_.empty() ? origin_ : start_[owner];
      if (const auto allowed = region(owner))
        Eigen::Vector3d::Map(start.data()) = allowed->project(Eigen::Vector3d(start.data()));
      if (const auto centred = region(owner, origin_))
        confined.push_back({static_cast<std::uint32_t>(local.start.size()), survey_.dimension,
                            *centred, owner == node});
      append(start, local.start);
    }
    local.start.insert(local.start.end(), calibration.begin(),
                       calibration.begin() + survey_.model.unknowns());
  };
  local.start.reserve((known.spokes.size() + 1) * survey_.dimension);
  start_of(node);
  for (const NodeId neighbour : graph_.neighbours(node))
    start_of(neighbour);
  if (!confined.empty())
    local.cost =
        observed_inside(std::move(local.cost), std::move(confined), typical_curvature(known));
  return local;
}

}  // namespace adlm
