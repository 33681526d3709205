#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "adlm/input/table/table.hpp"

namespace adlm {

/// A time of a log, exact to nine decimals: a double cannot tell epoch nanoseconds apart.
struct Stamp {
  std::int64_t whole = 0;
  std::int64_t billionths = 0;  ///< never negative

  // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the 0 in the generated comparison
  auto operator<=>(const Stamp&) const = default;
  /// In billionths.
  double since(const Stamp& earlier) const {
    return (static_cast<double>(static_cast<std::uint64_t>(whole) -
                                static_cast<std::uint64_t>(earlier.whole))) *
               1e9 +
           static_cast<double>(billionths - earlier.billionths);
  }
};

/// Gathers the times of a log: numbers, times of day, or dates with times. docs/tables.md lists the
/// forms. Whether 03/04 is in March is known only at the end, so a row first gets an index.
class StampColumn {
 public:
  /// `date` is a column that holds the day, if `time` does not.
  StampColumn(const Table& table, std::size_t time, std::optional<std::size_t> date);

  /// The index of the current row's time. Equal times may have several.
  std::uint32_t read(Table& table);
  /// The stamps by index. Call it once, after the last row.
  std::vector<Stamp> finish(const Table& table);

  /// As it was written, but for a decimal comma.
  const std::string& text(std::uint32_t index) const { return texts_[index]; }
  /// Of a stamp's `whole`. Numbers with no unit are seconds. Nothing if they are too large for
  /// that, or have a unit that is not known.
  std::optional<double> seconds_per_unit() const;

 private:
  enum class Form : std::uint8_t { number, clock, dated, zoned };

  Stamp read_number(Table& table, std::string& text);
  Stamp read_clock(const Table& table, const std::string& text);
  void check_form(const Table& table, Form form);

  std::size_t time_;
  std::optional<std::size_t> date_;
  std::optional<double> unit_;  ///< in seconds
  std::optional<Form> form_;
  std::size_t form_line_ = 0;
  bool may_be_seconds_;
  std::string last_;
  std::vector<std::string> texts_;
  std::vector<Stamp> stamps_;         ///< with the day first, where a date leaves that open
  std::vector<std::int64_t> shifts_;  ///< what the month first would add to each
  bool day_first_ = true;             ///< whether every date so far can be read so
  bool month_first_ = true;
};

}  // namespace adlm
