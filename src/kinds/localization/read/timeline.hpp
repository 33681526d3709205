#pragma once

#include <optional>
#include <vector>

#include "adlm/input/field.hpp"
#include "adlm/input/table/stamps.hpp"
#include "adlm/kinds/localization/read/roster.hpp"

namespace adlm {

/// The keys `moving` and `window`.
struct Motion {
  std::vector<Field> nodes;
  std::optional<Field> window;
};

/// The times of a log's readings, by which each moving node becomes a track of sensors.
class Timeline {
 public:
  Timeline(const Table& table, Motion motion, Roster& roster);

  /// Notes the time of the current row, whose reading has just been kept.
  void add(Table& table, NodeId from, NodeId to);

  /// Puts a sensor for each time in the place of each moving node, and moves the ends of
  /// `readings` there. They are those that were added, in order. The roster's index is outdated.
  void split(const Table& table, std::vector<Range>& readings, Survey& survey, Warnings& warnings);

 private:
  /// One end of a reading, at a moving node.
  struct Sighting {
    std::uint32_t reading;
    std::uint32_t stamp;
  };

  struct Mover {
    Field field;
    std::vector<Sighting> sightings;
  };

  double window_length() const;
  std::vector<std::string> group(Mover& mover, std::span<const Stamp> stamps,
                                 std::vector<NodeId>& steps) const;

  StampColumn column_;
  std::optional<Field> window_;
  std::vector<Mover> movers_;
  std::vector<std::optional<std::uint32_t>> mover_of_;  ///< by NodeId, for those known at the start
  std::uint32_t readings_ = 0;
};

}  // namespace adlm
