#pragma once

#include <string_view>
#include <vector>

#include "adlm/kinds/localization/read/lengths.hpp"
#include "adlm/kinds/localization/read/timeline.hpp"
#include "adlm/kinds/localization/survey.hpp"

namespace adlm {

/// Gathers the readings of a table of ranges, whatever its shape, into one range for each pair.
class Readings {
 public:
  /// Whether the cells hold squared ranges, and how to bring them to the survey's unit.
  Readings(bool squared, LengthScale scale) : squared_(squared), scale_(scale) {}

  /// The cells hold powers in dBm, for the survey's path loss.
  void take_as_powers() { powers_ = true; }
  /// In place of the mean.
  void take_medians() { medians_ = true; }

  void reserve(std::size_t count) { ranges_.reserve(count); }

  /// The reading in a cell of the current row, or nothing, which is counted.
  std::optional<double> read(Table& table, std::size_t column);
  void add(const Table& table, NodeId from, NodeId to, double reading, double weight);

  /// Gives `survey` its ranges, and warns of what was skipped or changed. `timeline` has the time
  /// of each reading between two nodes, if any node moves.
  void finish(const Table& table, Survey& survey, Warnings& warnings, Timeline* timeline = nullptr);

 private:
  struct Occurrences {
    std::int64_t count = 0;
    std::size_t first_line = 0;

    void add(const Table& table) { first_line = count++ == 0 ? table.line() : first_line; }
  };

  struct Disagreement {
    std::int64_t pairs = 0;
    NodePair ends;  ///< of the pair whose readings lie furthest apart
    double least = 0;
    double most = 0;
  };

  Disagreement combine();
  void warn_of_disagreement(const Table& table, const Disagreement& found, const Survey& survey,
                            Warnings& warnings) const;
  void set_ranges(const Where& where, const MeasurementModel& model);

  bool squared_;
  LengthScale scale_;
  std::vector<Range> ranges_;  ///< until `finish`, `squared` holds the reading of any kind
  Occurrences missing_;
  Occurrences negative_;
  Occurrences loops_;
  Occurrences loud_;
  bool powers_ = false;
  bool medians_ = false;
};

}  // namespace adlm
