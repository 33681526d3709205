#pragma once

#include <ostream>

#include "adlm/scenario/scenario.hpp"

namespace adlm {

/// The settings that head the log.
std::string settings_text(const Scenario& scenario);

/// The live table of one run. Its rows thin out, so that it fits a screen at any length.
class ProgressTable {
 public:
  /// On a terminal a status line follows the last row. `wall_s` is the wall clock, in seconds.
  ProgressTable(std::ostream& out, bool terminal, const MethodEntry& entry, const StopRule& stop,
                double wall_s);

  void round(const RoundRecord& record, double wall_s);
  void event(Time time, const std::string& text);
  void finish(const std::optional<RoundRecord>& last);

 private:
  bool shows(std::int64_t round) const;
  void print(const std::string& line);
  void print_row(const RoundRecord& record);

  std::ostream* out_;
  bool terminal_;
  StopRule stop_;
  double started_s_;
  double status_s_;
  std::int64_t last_shown_ = 0;
};

}  // namespace adlm
