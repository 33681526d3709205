#include "adlm/study/sweep_data.hpp"

#include <fmt/format.h>

#include "adlm/input/table/numbers.hpp"
#include "adlm/study/bands.hpp"
#include "adlm/study/digest.hpp"

namespace adlm {
namespace {

constexpr std::size_t setting_bytes_on_a_page = 3'500'000;
constexpr std::size_t bytes_of_a_setting = 700;
constexpr std::size_t bytes_of_an_extra = 75;  ///< for each setting
// A point takes at most about 130 bytes.
constexpr std::size_t band_points_on_a_page = 8'000;

PageJson spread_json(const std::optional<Spread>& spread) {
  if (!spread)
    return nullptr;
  return {page_number(spread->low), page_number(spread->middle), page_number(spread->high)};
}

/// To four digits, since these are only drawn.
PageJson bands_json(const std::vector<BandPoint>& points,
                    std::span<const std::string_view> columns) {
  const auto brief = [](double value) {
    return plain_number(fmt::format("{:.3e}", value)).value_or(value);
  };
  PageJson json{{"round", PageJson::array()}};
  for (const BandPoint& point : points) {
    json["round"].push_back(point.round);
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const Spread& spread = point.figures[i];
      json[std::string(columns[i])].push_back(
          spread_json(Spread{brief(spread.low), brief(spread.middle), brief(spread.high)}));
    }
  }
  return json;
}

}  // namespace

PageJson sweep_data(const std::filesystem::path& folder) {
  const Digest digest = Digest::read(folder);
  const Grid& grid = digest.grid;
  PageJson keys = PageJson::array();
  keys.push_back({{"key", "method"}, {"values", grid.methods}});
  for (const Axis& axis : grid.axes)
    keys.push_back({{"key", axis.key}, {"values", axis.values}});

  std::map<Setting, std::vector<BandPoint>> bands;
  if (std::filesystem::exists(folder / "sweep_curves.csv"))
    bands = read_bands(folder, grid);
  std::size_t band_points = 0;
  for (const auto& [setting, points] : bands)
    band_points += points.size();
  if (band_points > band_points_on_a_page)
    bands.clear();

  const std::size_t extra_count = std::min(digest.extra_columns.size(), extra_columns_on_a_page);
  PageJson extra_columns = PageJson::array();
  PageJson is_indicator = PageJson::array();
  for (std::size_t i = 0; i < extra_count; ++i) {
    extra_columns.push_back(page_text(digest.extra_columns[i]));
    is_indicator.push_back(digest.is_indicator(i));
  }
  const std::size_t settings_on_a_page =
      setting_bytes_on_a_page / (bytes_of_a_setting + extra_count * bytes_of_an_extra);

  PageJson settings = PageJson::array();
  for (const SettingDigest& setting : digest.settings) {
    if (settings.size() == settings_on_a_page)
      break;
    std::vector<std::size_t> at = setting.setting.values;
    at.insert(at.begin(), setting.setting.method);
    PageJson figures{{"converged", spread_json(setting.converged)}};
    for (std::size_t i = 0; i < digested_columns.size(); ++i)
      figures[std::string(digested_columns[i])] = spread_json(setting.figures[i]);
    // By position, since a column may have any name.
    for (std::size_t i = 0; i < extra_count; ++i)
      figures[fmt::format("extra-{}", i)] = spread_json(setting.extras[i]);
    settings.push_back(
        {{"at", at},
         {"runs", setting.runs},
         {"others", setting.others()},
         {"diverged", setting.statuses[static_cast<std::size_t>(Status::diverged)]},
         {"saddles", setting.saddles},
         {"bands", bands_json(bands[setting.setting], sampled_columns_with(digest.extra_columns))},
         {"figures", std::move(figures)}});
    for (std::size_t i = 0; i < extra_count; ++i)
      if (digest.is_indicator(i) && setting.extra_runs[i] < setting.runs)
        settings.back()["fewer_runs"][fmt::format("extra-{}", i)] = setting.extra_runs[i];
  }
  return {{"kind", "sweep"},
          {"problem", grid.problem},
          {"seeds", grid.seeds.size()},
          {"planned", grid.runs},
          {"done", digest.runs},
          {"setting_count", digest.settings.size()},
          {"extra_columns", std::move(extra_columns)},
          {"is_indicator", std::move(is_indicator)},
          {"extra_count", digest.extra_columns.size()},
          {"keys", std::move(keys)},
          {"cells", std::move(settings)}};
}

}  // namespace adlm
