#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "adlm/core/error.hpp"

namespace adlm::stress {

enum class Unit { none, share, time, bit_rate };

/// In base units: a share of 1, seconds, or bits a second.
struct Amount {
  double value = 0;
  Unit unit = Unit::none;

  /// As `--set` takes it, to 12 digits.
  std::string text() const;
};

/// Reads "0.5", "20%", "50ms" or "250kbit".
Amount parse_amount(std::string_view text, const Where& where);

/// One `--margin` or `--within`. `first` may be the larger end.
struct Range {
  std::string key;
  double first = 0;
  double last = 0;
  Unit unit = Unit::none;
  bool whole = false;  ///< the key takes only whole numbers
  Where where;

  /// Its values are spread by ratio, since it spans more than a decade or so.
  bool is_logarithmic() const;
  /// The value that lies this share of the way from `from` to `to`.
  double at(double share, double from, double to) const;
  /// The same, moved by up to `slack` of the way to have few digits.
  double round_at(double share, double slack, double from, double to) const;

  std::string assignment(double value) const { return key + "=" + Amount{value, unit}.text(); }
};

/// Reads `KEY=LOW..HIGH`. `flag` names it in messages.
Range parse_range(const std::string& flag, const std::string& text);

/// The nearest number of so many significant digits.
double to_digits(double value, int digits);

}  // namespace adlm::stress
