#pragma once

#include <compare>
#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "adlm/output/result_reader.hpp"

namespace adlm {

/// More runs than this are more likely a slip than a study.
inline constexpr std::size_t most_sweep_runs = 1'000'000;

/// One `--vary`: a scenario key, and its values as they were typed.
struct Axis {
  std::string key;
  std::vector<std::string> values;
};

/// Reads `KEY=A,B,C`. A comma inside brackets or quotes is part of a value, and `2..5` is a range.
Axis parse_axis(const std::string& flag);

/// Reads `1..100`, or a list of seeds and ranges. They come back in increasing order.
std::vector<std::int64_t> parse_seeds(const std::string& flag);

/// One method at one value of each axis, as positions in a Grid. It is run once for each seed.
struct Setting {
  std::size_t method = 0;
  std::vector<std::size_t> values;

  auto operator<=>(const Setting&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// One run of a sweep. These sort as the rows of sweep.csv do.
struct SweepRun {
  Setting setting;
  std::int64_t seed = 0;

  auto operator<=>(const SweepRun&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// What a sweep ranges over: the content of sweep.json.
struct Grid {
  std::string problem;      ///< its description, at the first setting and seed
  std::string fingerprint;  ///< of the program's version, the scenario and its tables
  std::vector<Axis> axes;
  std::vector<std::string> methods;
  std::vector<std::int64_t> seeds;
  std::size_t runs = 0;
  std::vector<std::string> indicators{};  ///< the extra columns that say yes or no

  /// The run that the current row of sweep.csv or sweep_curves.csv is of, if this grid has it.
  std::optional<SweepRun> run_of(const ResultReader& row) const;

  /// The cells that name a setting in a CSV row, each with a comma after it.
  std::string cells_of(const Setting& setting) const;
  /// The header of those cells.
  std::string columns() const;

  std::string to_json() const;
  static Grid read(const std::filesystem::path& file);
};

}  // namespace adlm
