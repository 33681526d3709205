#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "adlm/core/graph.hpp"
#include "adlm/kinds/localization/auto/beacons.hpp"

namespace adlm::automatic {

/// One node's table for DV-distance: the shortest paths to its nearest anchors, found by
/// distance-vector routing. It passes on one entry in each packet.
class DvDistance {
 public:
  struct Entry {
    Lifted place;     ///< of the anchor, which it also identifies
    double path = 0;  ///< the sum of the ranges along it
    /// The correction factor, distance over path length, as measured by the nearest anchor.
    double straightness = 1;
  };

  /// `anchor` is the node's own place, if it is one. Ranges that are not `calibrated` may be off by
  /// any factor, which the correction then takes up.
  explicit DvDistance(const std::optional<Lifted>& anchor, bool calibrated = true);

  /// Takes a neighbour's entry, with the range to that neighbour added. True if it is new.
  bool hear(LinkId link, const Entry& entry);

  /// The nearest changed entry, or else each in turn, since packets get lost. Null if none.
  const Entry* next_to_tell();

  bool has_news() const { return std::ranges::any_of(routes_, &Route::changed); }

  /// The anchors at their corrected distances, nearest first. `scale` is a typical range.
  std::vector<Beacon> beacons(double scale) const;

 private:
  struct Route : Entry {
    double sent_path = 0;
    LinkId via = 0;
    int straightness_updates = 0;
    bool changed = true;
  };

  std::vector<Route> routes_;  ///< nearest first
  bool is_anchor_;
  bool calibrated_;
  std::size_t next_repeat_ = 0;
};

}  // namespace adlm::automatic
