#include "adlm/study/grid.hpp"

#include <charconv>

#include <nlohmann/json.hpp>

#include "adlm/input/table/numbers.hpp"
#include "adlm/output/output_file.hpp"

namespace adlm {
namespace {

constexpr int sweep_format = 1;

std::optional<std::size_t> position_of(const std::string& cell,
                                       const std::vector<std::string>& names) {
  // A name may itself begin with the mark that the reader takes off.
  for (const std::string& name : {cell, "'" + cell})
    if (const auto found = std::ranges::find(names, name); found != names.end())
      return found - names.begin();
  return std::nullopt;
}

void append_label(const std::string& text, std::string& row) {
  // As text, "-1e-3" would be marked as a formula.
  if (plain_number(text))
    row += text;
  else
    append_csv(text, row);
  row += ',';
}

}  // namespace

std::optional<SweepRun> Grid::run_of(const ResultReader& row) const {
  const auto method = position_of(row.text(0), methods);
  if (!method || row.columns().size() <= axes.size() + 1)
    return std::nullopt;
  Setting setting{*method};
  for (std::size_t i = 0; i < axes.size(); ++i) {
    const auto value = position_of(row.text(i + 1), axes[i].values);
    if (!value || row.columns()[i + 1] != axes[i].key)
      return std::nullopt;
    setting.values.push_back(*value);
  }
  const std::string& text = row.text(axes.size() + 1);
  std::int64_t seed = -1;
  std::from_chars(text.data(), text.data() + text.size(), seed);
  if (!std::ranges::binary_search(seeds, seed))
    return std::nullopt;
  return SweepRun{setting, seed};
}

std::string Grid::cells_of(const Setting& setting) const {
  std::string row;
  append_label(methods[setting.method], row);
  for (std::size_t i = 0; i < axes.size(); ++i)
    append_label(axes[i].values[setting.values[i]], row);
  return row;
}

std::string Grid::columns() const {
  std::string row = "method,";
  for (const Axis& axis : axes)
    append_label(axis.key, row);
  return row;
}

std::string Grid::to_json() const {
  using Json = nlohmann::ordered_json;
  Json vary = Json::array();
  for (const Axis& axis : axes)
    vary.push_back({{"key", axis.key}, {"values", axis.values}});
  Json json{{"format", sweep_format}, {"problem", problem}, {"fingerprint", fingerprint},
            {"runs", runs},           {"methods", methods}, {"vary", vary},
            {"seeds", seeds}};
  if (!indicators.empty())
    json["indicators"] = indicators;
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

Grid Grid::read(const std::filesystem::path& file) {
  using Json = nlohmann::ordered_json;
  try {
    const Json json = Json::parse(std::ifstream(file));
    if (json.at("format") != sweep_format)
      throw InputError({file.string()}, "is in a newer format; use the adlm that wrote it");
    Grid grid;
    json.at("problem").get_to(grid.problem);
    json.at("fingerprint").get_to(grid.fingerprint);
    json.at("runs").get_to(grid.runs);
    json.at("methods").get_to(grid.methods);
    json.at("seeds").get_to(grid.seeds);
    grid.indicators = json.value("indicators", grid.indicators);
    for (const Json& axis : json.at("vary"))
      grid.axes.push_back(
          {axis.at("key").get<std::string>(), axis.at("values").get<std::vector<std::string>>()});
    return grid;
  } catch (const Json::exception& error) {
    throw InputError({file.string()}, std::string("is not as adlm wrote it (") + error.what() +
                                          "); restore it, or sweep into another folder");
  }
}

}  // namespace adlm
