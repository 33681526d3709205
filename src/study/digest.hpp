#pragma once

#include <array>

#include "adlm/simulation/outcome.hpp"
#include "adlm/study/grid.hpp"
#include "adlm/study/statistics.hpp"

namespace adlm {

/// The columns of sweep.csv whose quartiles are taken.
inline constexpr std::array<std::string_view, 7> digested_columns{
    "rounds", "time_s", "sent", "rmse", "objective", "consensus", "stationarity"};

/// The runs of one setting, over its seeds. Every run counts in every figure, however it ended.
struct SettingDigest {
  Setting setting;
  std::size_t runs = 0;
  std::array<std::size_t, status_names.size()> statuses{};
  Spread converged;
  /// Nothing where no run has the figure. Where only some lack it, theirs count as infinite.
  std::array<std::optional<Spread>, digested_columns.size()> figures;
  std::size_t saddles = 0;  ///< of the converged runs, those at a saddle or a maximum
  /// For each of `Digest::extra_columns`, over the runs that have a value: its quartiles, or for an
  /// indicator the share of yes with its interval.
  std::vector<std::optional<Spread>> extras;
  std::vector<std::size_t> extra_runs{};  ///< how many runs have a value of each

  /// "96 max_rounds, 4 diverged": the runs that did not converge.
  std::string others() const;
};

/// What the runs in a sweep's folder add up to, whether or not it has finished.
struct Digest {
  Grid grid;
  std::vector<SettingDigest> settings;
  std::size_t runs = 0;
  std::size_t unexpected = 0;  ///< runs whose `expect` was not met
  std::vector<std::string> extra_columns;

  static Digest read(const std::filesystem::path& folder);

  /// Whether the extra column at this position says yes or no.
  bool is_indicator(std::size_t extra) const;

  /// The table for the terminal.
  std::string to_text() const;
  /// The content of sweep_summary.csv.
  std::string to_csv() const;
};

}  // namespace adlm
