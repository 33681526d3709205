// The share of a localization that a worker is sent.
#include <algorithm>

#include "adlm/core/bytes.hpp"
#include "adlm/core/limits.hpp"
#include "adlm/kinds/localization/localization.hpp"

namespace adlm {
namespace {

enum class Known : std::uint8_t { not_at_all, as_neighbour, as_member };

static_assert(sizeof(Range) == 2 * sizeof(NodeId) + 3 * sizeof(double), "it is sent as raw bytes");

/// What holds for all nodes, besides plain ranges.
void write_model(const Survey& survey, ByteWriter& out) {
  const MeasurementModel& model = survey.model;
  out.put(static_cast<std::uint8_t>(model.offset));
  out.put(model.metres_per_unit);
  out.put_flag(model.path_loss.has_value());
  if (model.path_loss) {
    out.put(model.start());
    out.put_flag(model.path_loss->fitted);
  }
  out.put_flag(survey.earth.has_value());
  if (survey.earth)
    out.put(survey.earth->origin());
  out.put_flag(survey.has_heights);
  out.put_flag(!survey.boxes.empty());
  out.put<std::uint64_t>(survey.tracks.size());
  for (const Track& track : survey.tracks) {
    out.put_list(track.id);
    out.put(track.first);
    out.put<std::uint32_t>(track.times.size());
  }
}

/// A track's times are left empty.
void read_model(ByteReader& part, std::uint32_t nodes, Survey& survey) {
  MeasurementModel& model = survey.model;
  model.offset = static_cast<Offset>(
      part.get_below<std::uint8_t>(static_cast<std::uint8_t>(Offset::per_node) + 1));
  model.metres_per_unit = part.get<double>();
  if (part.get_flag()) {
    const auto start = part.get<Calibration>();
    model.path_loss = {start[0], start[1], part.get_flag()};
  }
  if (part.get_flag())
    survey.earth = Earth(part.get<Point>());
  survey.has_heights = part.get_flag();
  survey.boxes.resize(part.get_flag() ? nodes : 0);
  NodeId end = 0;
  for (std::size_t left = part.get_count(); left > 0; --left) {
    Track& track = survey.tracks.emplace_back(Track{part.get_text()});
    track.first = part.get_below<NodeId>(nodes);
    if (track.first < end)
      throw Garbled("two tracks overlap");
    track.times.resize(part.get_below<std::uint32_t>(nodes - track.first + 1));
    end = track.first + track.times.size();
  }
}

}  // namespace

void Localization::write_part(std::span<const NodeId> members, ByteWriter& out) const {
  out.put<std::uint32_t>(graph_.size());
  out.put<std::uint32_t>(survey_.dimension);
  out.put_list(survey_.unit);
  out.put(static_cast<std::uint32_t>(cost_.kind));
  out.put(cost_.outlier_scale);
  out.put(seed_);
  out.put(origin_);
  out.put(median_range_);
  out.put(median_weight_);
  out.put_flag(starts_cold());
  out.put_flag(is_relative_);
  write_model(survey_, out);

  std::vector<Known> known(graph_.size());
  for (const NodeId node : members)
    known[node] = Known::as_member;
  std::vector<Range> ranges;
  std::vector<double> powers;
  for (std::size_t i = 0; i < survey_.ranges.size(); ++i) {
    const Range& range = survey_.ranges[i];
    if (known[range.from] != Known::as_member && known[range.to] != Known::as_member)
      continue;
    ranges.push_back(range);
    if (!survey_.powers.empty())
      powers.push_back(survey_.powers[i]);
    for (const NodeId end : {range.from, range.to})
      known[end] = std::max(known[end], Known::as_neighbour);
  }
  out.put_list(ranges);
  out.put_list(powers);

  out.put<std::uint64_t>(known.size() - std::ranges::count(known, Known::not_at_all));
  for (NodeId node = 0; node < graph_.size(); ++node) {
    if (known[node] == Known::not_at_all)
      continue;
    const Site& site = survey_.sites[node];
    const bool has_position = site.position && (site.anchor || known[node] == Known::as_member);
    out.put(node);
    out.put_list(survey_.names[node]);
    out.put(first_value_[node]);
    out.put_flag(reaches_anchor_[node]);
    out.put(part_[node]);
    out.put_flag(site.anchor);
    out.put_flag(has_position);
    if (has_position)
      out.put(*site.position);
    if (!starts_cold())
      out.put(start_[node]);
    if (!survey_.boxes.empty())
      out.put(survey_.boxes[node]);
  }
}

Localization::Localization(ByteReader& part) : is_part_(true) {
  const auto nodes = part.get_below<std::uint32_t>(limits::nodes + 1);
  survey_.dimension = static_cast<int>(part.get_below<std::uint32_t>(4));
  if (survey_.dimension < 2)
    throw Garbled("a problem has too few dimensions");
  survey_.unit = part.get_text();
  cost_.kind = static_cast<CostKind>(
      part.get_below<std::uint32_t>(static_cast<std::uint32_t>(CostKind::cauchy) + 1));
  cost_.outlier_scale = part.get<double>();
  seed_ = part.get<std::uint64_t>();
  origin_ = part.get<Point>();
  median_range_ = part.get<double>();
  median_weight_ = part.get<double>();
  start_.resize(part.get_flag() ? 0 : nodes);
  is_relative_ = part.get_flag();
  read_model(part, nodes, survey_);

  survey_.ranges = part.get_list<Range>();
  survey_.powers = part.get_list<double>();
  if (survey_.powers.size() != (survey_.model.path_loss ? survey_.ranges.size() : 0))
    throw Garbled("the powers do not match the ranges");
  for (const Range& range : survey_.ranges)
    if (range.from >= nodes || range.to >= nodes || range.from == range.to)
      throw Garbled("a range is not between two nodes");

  survey_.names.resize(nodes);
  survey_.sites.resize(nodes);
  first_value_.resize(nodes);
  reaches_anchor_.resize(nodes);
  part_.resize(nodes);
  for (std::size_t left = part.get_count(); left > 0; --left) {
    const auto node = part.get_below<NodeId>(nodes);
    Site& site = survey_.sites[node];
    survey_.names[node] = part.get_text();
    first_value_[node] = part.get<std::uint32_t>();
    reaches_anchor_[node] = part.get_flag();
    part_[node] = part.get_below<std::uint8_t>(most_parts);
    site.anchor = part.get_flag();
    if (part.get_flag())
      site.position = part.get<Point>();
    else if (site.anchor)
      throw Garbled("an anchor has no position");
    if (!starts_cold())
      start_[node] = part.get<Point>();
    if (!survey_.boxes.empty())
      survey_.boxes[node] = part.get<Box>();
  }
  link_ranges();
}

}  // namespace adlm
