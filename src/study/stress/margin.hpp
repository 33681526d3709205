#pragma once

#include "adlm/study/statistics.hpp"
#include "adlm/study/stress/range.hpp"
#include "adlm/study/stress/trials.hpp"

namespace adlm::stress {

/// The runs at one value of a key, with the first `runs` of the seeds.
struct MarginPoint {
  double value = 0;
  std::size_t runs = 0;
  std::size_t failed = 0;
  bool holds = true;  ///< as far as those seeds show

  /// Of the runs that did not fail.
  Spread share() const { return share_of(runs - failed, runs); }
};

/// How far one method holds along one key.
struct Margin {
  std::string method;
  Range range;
  std::vector<MarginPoint> points;  ///< from the range's first end to its last
  /// The two sides of the edge, each with all the seeds.
  std::optional<MarginPoint> holds_up_to;
  std::optional<MarginPoint> fails_from;
  /// Where it starts to hold, if it fails at both ends of the range.
  std::optional<MarginPoint> holds_from;
  bool downward = false;                 ///< it fails below the edge
  bool has_effect = false;               ///< the key changed how some seed's run ended
  std::optional<MarginPoint> no_faults;  ///< for a key that is a fault

  bool is_monotone() const;
  /// A rate of loss is a percentage, however its range was typed.
  Unit shown_unit() const;
  std::string shown(double value) const { return Amount{value, shown_unit()}.text(); }
  /// What the table of edges cannot say, in sentences.
  std::string remarks() const;
};

struct MarginRules {
  std::vector<std::int64_t> seeds;
  double share = 0;   ///< of the seeds, that must not fail for a value to hold
  Changes no_faults;  ///< what takes the scenario's own faults away
};

/// A task for `Trials::complete`.
Margin find_margin(Trials& trials, const std::string& method, const Range& range,
                   const MarginRules& rules);

/// Of the margins along one key, for the terminal.
std::string margin_table(std::span<const Margin> margins);
/// "EXTRA holds up to 0% loss; robust-tracking up to 70%."
std::string margin_sentence(std::span<const Margin> margins);

}  // namespace adlm::stress
