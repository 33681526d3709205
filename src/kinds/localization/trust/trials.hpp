#pragma once

#include "adlm/kinds/localization/trust/fit.hpp"
#include "adlm/kinds/localization/trust/groups.hpp"
#include "adlm/kinds/localization/trust/isometry.hpp"
#include "adlm/kinds/localization/trust/minima.hpp"

namespace adlm::trust {

/// Runs trials against the best map so far. A trial is some calls of `put`, and then `attempt`.
class Trials {
 public:
  Trials(const Framework& framework, const Places& estimate, const AssessmentLimits& limits);

  const Framework& framework() const { return framework_; }
  GroupFinder& groups() { return groups_; }
  Fit& fit() { return fit_; }
  const Places& best() const { return best_; }
  /// What `fit` moves. It equals `best` between trials.
  Places& places() { return places_; }
  /// The cost of the best map. As in the results, each pair counts twice.
  double objective() const;

  void take_noise(const Residuals& residuals);
  /// The cost that adds 1 to χ² on this bar, or on average around these sensors.
  double unit(BarId bar) const { return units_[bar]; }
  double unit(std::span<const NodeId> sensors) const;
  /// The least move that counts.
  double separation(NodeId sensor) const { return separations_[sensor]; }
  /// The sensors that move by more than that between two maps, and their moves. The drift of a
  /// relative map does not count.
  std::vector<std::pair<NodeId, Place>> moves(std::span<const NodeId> sensors, const Places& from,
                                              const Places& to) const;

  /// In the units of `Fit::work`.
  double work_left() const { return budget_ - static_cast<double>(fit_.work()); }
  void spend(double work) { budget_ -= work; }

  /// Puts it at the nearest point of its region.
  void put(NodeId sensor, const Place& place);
  void put_back(std::span<const Block> blocks);
  /// Frees these sensors and the terms that can follow them, and returns all those blocks.
  std::span<const Block> release(const std::vector<NodeId>& sensors);
  /// Descends to the nearest minimum, to within a small part of `unit`.
  void settle(double unit);
  /// Finishes a run that was cut short, so that the trials are compared with a minimum.
  void polish(const std::vector<NodeId>& all);
  /// Descends with the group where it was put, and keeps the result if it is better.
  void attempt(const std::vector<NodeId>& group);

  /// What the trials have found since it was last cleared.
  struct Found {
    std::vector<bool> mirrored;  ///< by NodeId
    bool is_better = false;
  };
  Found& found() { return found_; }

 private:
  std::optional<double> descend(const std::vector<NodeId>& group, double unit, double most);
  void judge(double rise);
  Isometry undo_drift(std::span<const NodeId> sensors, const Places& from, const Places& to) const;

  const Framework& framework_;
  Places best_;
  Places places_;
  Fit fit_;
  GroupFinder groups_;
  double reserve_;  ///< of work, for a run that proves to be wrong
  double budget_;
  PerBar units_;
  std::vector<double> separations_;
  std::vector<NodeId> patch_;  ///< the sensors that are free in this trial
  std::vector<Block> blocks_;  ///< and those with their terms
  Found found_;
};

/// Reflects groups through the line or plane of their neighbours: each of `given`, and groups of
/// every size within `parts`. Returns false if the work ran out first.
bool try_reflections(Trials& trials, const std::vector<std::vector<NodeId>>& parts,
                     const std::vector<std::vector<NodeId>>& given);

/// Descends from a map of the group that owes nothing to the estimate, and from its mirror image.
void try_rebuilding(Trials& trials, const std::vector<NodeId>& group);

/// A fold or a twist strains the bars along its crease, so this rebuilds groups around the worst.
void try_rebuilding_at_strains(Trials& trials);

}  // namespace adlm::trust
