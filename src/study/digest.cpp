#include "adlm/study/digest.hpp"

#include <map>

#include <fmt/format.h>

#include "adlm/input/table/numbers.hpp"
#include "adlm/model/certificate.hpp"
#include "adlm/output/display.hpp"
#include "adlm/output/output_file.hpp"

namespace adlm {
namespace {

constexpr double no_figure = std::numeric_limits<double>::infinity();

struct Sample {
  std::array<std::size_t, status_names.size()> statuses{};
  std::array<std::vector<double>, digested_columns.size()> columns;
  std::size_t saddles = 0;
  std::vector<std::vector<double>> extras;
};

std::optional<Spread> spread_of_extra(const std::vector<double>& values, bool is_indicator) {
  // A missing value cannot count as infinite here, since that may well be the best.
  if (values.empty())
    return std::nullopt;
  return is_indicator ? share_of(values.size() - std::ranges::count(values, 0), values.size())
                      : quartiles_of(values);
}

SettingDigest digest_of(const Setting& setting, const Sample& sample, const Digest& sweep) {
  SettingDigest digest{setting, sample.columns[0].size(), sample.statuses};
  digest.saddles = sample.saddles;
  digest.converged =
      share_of(sample.statuses[static_cast<std::size_t>(Status::converged)], digest.runs);
  for (std::size_t i = 0; i < sample.columns.size(); ++i)
    if (std::ranges::min(sample.columns[i]) != no_figure)
      digest.figures[i] = quartiles_of(sample.columns[i]);
  for (std::size_t i = 0; i < sample.extras.size(); ++i) {
    digest.extras.push_back(spread_of_extra(sample.extras[i], sweep.is_indicator(i)));
    digest.extra_runs.push_back(sample.extras[i].size());
  }
  return digest;
}

template <class Format>
std::string spread_text(const std::optional<Spread>& spread, const Format& format) {
  if (!spread)
    return "-";
  if (format(spread->low) == format(spread->high))
    return format(spread->middle);
  return fmt::format("{} [{}, {}]", format(spread->middle), format(spread->low),
                     format(spread->high));
}

std::string count_text(double count) {
  return std::isfinite(count) ? brief_count(std::llround(count)) : "inf";
}

std::string figure_text(double value) {
  return value >= 999.5 && value < 1e6 ? fmt::format("{:.0f}", value)
                                       : fmt::format("{:.3g}", value);
}

/// A fraction and not a percentage, since an indicator's yes is often rare.
std::string indicator_text(const SettingDigest& digest, std::size_t extra) {
  const std::string text = spread_text(digest.extras[extra], [](double share) {
    return figure_text(share < 1 ? std::min(share, 0.999) : share);
  });
  const std::size_t runs = digest.extra_runs[extra];
  return runs > 0 && runs < digest.runs ? fmt::format("{} of {}", text, runs) : text;
}

}  // namespace

std::string SettingDigest::others() const {
  std::string text;
  for (std::size_t i = 0; i < statuses.size(); ++i)
    if (statuses[i] > 0 && static_cast<Status>(i) != Status::converged)
      text += fmt::format("{}{} {}", text.empty() ? "" : ", ", statuses[i], status_names[i]);
  return text;
}

Digest Digest::read(const std::filesystem::path& folder) {
  Digest digest{Grid::read(folder / "sweep.json")};
  ResultReader reader(folder / "sweep.csv");
  const std::size_t status = reader.need("status");
  const std::size_t expect = reader.need("expect");
  const std::size_t remarks = reader.need("remarks");
  std::array<std::size_t, digested_columns.size()> columns{};
  for (std::size_t i = 0; i < columns.size(); ++i)
    columns[i] = reader.need(digested_columns[i]);
  std::ranges::copy(std::span(reader.columns()).subspan(remarks + 1),
                    std::back_inserter(digest.extra_columns));

  std::map<Setting, Sample> samples;
  while (reader.next()) {
    const auto run = digest.grid.run_of(reader);
    const auto* const ending = std::ranges::find(status_names, reader.text(status));
    if (!run || ending == status_names.end())
      reader.fail("the row is not a run of the sweep in sweep.json");
    Sample& sample = samples[run->setting];
    ++sample.statuses[ending - status_names.begin()];
    if (*ending == name_of(Status::converged) &&
        reader.text(remarks).find(saddle_remark) != std::string::npos)
      ++sample.saddles;
    for (std::size_t i = 0; i < columns.size(); ++i)
      sample.columns[i].push_back(reader.number(columns[i]).value_or(no_figure));
    sample.extras.resize(digest.extra_columns.size());
    for (std::size_t i = 0; i < sample.extras.size(); ++i)
      if (const auto value = plain_number(reader.text(remarks + 1 + i)))
        sample.extras[i].push_back(*value);
    ++digest.runs;
    if (!reader.text(expect).empty() && reader.text(expect) != *ending)
      ++digest.unexpected;
  }
  for (const auto& [setting, sample] : samples)
    digest.settings.push_back(digest_of(setting, sample, digest));
  return digest;
}

bool Digest::is_indicator(std::size_t extra) const {
  return std::ranges::count(grid.indicators, extra_columns[extra]) > 0;
}

std::string Digest::to_text() const {
  const auto gap =
      static_cast<std::size_t>(std::ranges::find(extra_columns, "gap") - extra_columns.begin());
  const bool any_rmse = std::ranges::any_of(
      settings, [](const SettingDigest& digest) { return digest.figures[3].has_value(); });
  const bool with_gap = gap < extra_columns.size() && !any_rmse;
  const bool with_accuracy = any_rmse || with_gap || grid.indicators.empty();
  const bool any_saddle =
      std::ranges::any_of(settings, [](const SettingDigest& digest) { return digest.saddles > 0; });

  std::vector<std::vector<std::string>> rows{{"method"}};
  for (const Axis& axis : grid.axes)
    rows[0].push_back(axis.key);
  rows[0].insert(rows[0].end(), {"runs", "converged"});
  if (any_saddle)
    rows[0].emplace_back("saddle or maximum");
  for (std::size_t i = 0; i < extra_columns.size(); ++i)
    if (is_indicator(i))
      rows[0].push_back(extra_columns[i]);
  rows[0].insert(rows[0].end(), {"rounds", "time_s", "packets"});
  if (with_accuracy)
    rows[0].emplace_back(with_gap ? "gap" : "rmse");
  rows[0].emplace_back("not converged");

  for (const SettingDigest& digest : settings) {
    auto& row = rows.emplace_back(1, grid.methods[digest.setting.method]);
    for (std::size_t i = 0; i < grid.axes.size(); ++i)
      row.push_back(grid.axes[i].values[digest.setting.values[i]]);
    const Spread& share = digest.converged;
    // Rounding must not turn "all but one" into "all", nor "one" into "none".
    const double percent = share.middle > 0 && share.middle < 1
                               ? std::clamp(100 * share.middle, 1.0, 99.0)
                               : 100 * share.middle;
    row.push_back(std::to_string(digest.runs));
    row.push_back(
        fmt::format("{:3.0f}% [{:.0f}, {:.0f}]", percent, 100 * share.low, 100 * share.high));
    if (any_saddle)
      row.push_back(std::to_string(digest.saddles));
    for (std::size_t i = 0; i < extra_columns.size(); ++i)
      if (is_indicator(i))
        row.push_back(indicator_text(digest, i));
    row.insert(row.end(), {spread_text(digest.figures[0], count_text),
                           spread_text(digest.figures[1], figure_text),
                           spread_text(digest.figures[2], count_text)});
    if (with_accuracy)
      row.push_back(spread_text(with_gap ? digest.extras[gap] : digest.figures[3], figure_text));
    row.push_back(digest.others());
  }
  return aligned(rows, rows[0].size()) +
         "\nIn brackets: the 95% interval of the share, and the quartiles about each median.\n"
         "Every run counts, at the round where it ended.\n";
}

std::string Digest::to_csv() const {
  std::string text = grid.columns() + "runs";
  for (const std::string_view status : status_names)
    text += fmt::format(",{}", status);
  text += ",share,share_low,share_high";
  for (const std::string_view column : digested_columns)
    text += fmt::format(",{0}_median,{0}_q1,{0}_q3", column);
  text += ",saddles";
  for (std::size_t i = 0; i < extra_columns.size(); ++i)
    for (const char* part : is_indicator(i)
                                ? std::vector{"_share", "_share_low", "_share_high", "_runs"}
                                : std::vector{"_median", "_q1", "_q3"})
      append_csv(extra_columns[i] + part, text += ',');
  text += '\n';

  const auto add = [&](const std::optional<Spread>& spread) {
    for (const auto part : {&Spread::middle, &Spread::low, &Spread::high})
      append_csv(spread ? Cell((*spread).*part) : Cell(), text += ',');
  };
  for (const SettingDigest& digest : settings) {
    text += grid.cells_of(digest.setting) + std::to_string(digest.runs);
    for (const std::size_t count : digest.statuses)
      text += fmt::format(",{}", count);
    add(digest.converged);
    std::ranges::for_each(digest.figures, add);
    text += fmt::format(",{}", digest.saddles);
    for (std::size_t i = 0; i < digest.extras.size(); ++i) {
      add(digest.extras[i]);
      if (is_indicator(i))
        text += fmt::format(",{}", digest.extra_runs[i]);
    }
    text += '\n';
  }
  return text;
}

}  // namespace adlm
