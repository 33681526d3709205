#pragma once

#include <ostream>

#include "adlm/simulation/scenario/scenario.hpp"

namespace adlm {

/// The settings that head the log.
std::string settings_text(const Scenario& scenario);

/// The live table of one run. Its rows thin out, so that it fits a screen at any length.
class ProgressTable {
 public:
  /// On a terminal a status line follows the last row. `wall_s` is the wall clock, in seconds.
  /// A `brief` table has its title and the events, but no rows.
  ProgressTable(std::ostream& out, bool terminal, const MethodEntry& entry, const StopRule& stop,
                double wall_s, bool brief = false);

  void round(const RoundRecord& record, double wall_s);
  void event(Time time, const std::string& text);
  void finish(const std::optional<RoundRecord>& last);

 private:
  bool shows(std::int64_t round) const;
  void print(const std::string& line);
  void print_header(bool with_gap);
  void print_row(const RoundRecord& record);

  std::ostream* out_;
  bool terminal_;
  StopRule stop_;
  double started_s_;
  double status_s_;
  std::int64_t last_shown_ = 0;
  bool brief_;
  std::optional<bool> with_gap_;  ///< in the place of the RMSE; set with the header
};

/// How far a sweep has come, and the time that it has left.
class SweepProgress {
 public:
  /// `done` runs were there before it began. A `total` of 0 is one that is not known.
  SweepProgress(std::ostream& out, bool terminal, std::size_t done, std::size_t total,
                double wall_s);
  SweepProgress(const SweepProgress&) = delete;
  SweepProgress& operator=(const SweepProgress&) = delete;
  ~SweepProgress();

  /// On a terminal it rewrites one line. In a log it adds one for each tenth of the runs.
  void show(std::size_t done, double wall_s);

 private:
  std::ostream* out_;
  bool terminal_;
  std::size_t first_;
  std::size_t total_;
  std::size_t shown_;
  double started_s_;
  double shown_s_;
};

}  // namespace adlm
