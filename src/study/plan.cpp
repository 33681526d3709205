#include "adlm/study/plan.hpp"

#include <set>

#include <fmt/format.h>

#include "adlm/core/limits.hpp"
#include "adlm/input/table/text_file.hpp"
#include "adlm/output/extra_columns.hpp"

namespace adlm {
namespace {

/// FNV-1a. It has only to notice an edit.
class Fingerprint {
 public:
  void add(std::string_view bytes) {
    for (const unsigned char byte : bytes)
      hash_ = (hash_ ^ byte) * 0x100000001b3;
  }

  void add_file(const std::filesystem::path& file) {
    std::ifstream stream(file, std::ios::binary);
    std::string block(1 << 16, '\0');
    while (stream.read(block.data(), std::ssize(block)).gcount() > 0)
      add(std::string_view(block).substr(0, stream.gcount()));
  }

  std::string text() const { return fmt::format("{:016x}", hash_); }

 private:
  std::uint64_t hash_ = 0xcbf29ce484222325;
};

void check_size(const Grid& grid, std::size_t methods) {
  auto runs = static_cast<double>(methods * std::max<std::size_t>(grid.seeds.size(), 1));
  for (const Axis& axis : grid.axes)
    runs *= static_cast<double>(axis.values.size());
  if (runs > most_sweep_runs)
    throw InputError({"adlm sweep"},
                     fmt::format("that is {:.0f} runs or more, and the limit is {}; split it", runs,
                                 most_sweep_runs));
}

/// Counts like an odometer, with the last axis fastest. False after the last combination.
bool next_combination(const std::vector<Axis>& axes, std::vector<std::size_t>& values) {
  for (std::size_t i = axes.size(); i-- > 0; values[i] = 0)
    if (++values[i] < axes[i].values.size())
      return true;
  return false;
}

Scenario load_varied(const std::filesystem::path& file, std::vector<std::string> overrides,
                     const std::vector<std::string>& varied, const Catalog& catalog) {
  overrides.insert(overrides.end(), varied.begin(), varied.end());
  try {
    return load_scenario(file, overrides, catalog);
  } catch (const InputError& error) {
    const std::string message = error.what();
    for (const std::string& assignment : varied)
      if (const std::string flag = "--set " + assignment + ": "; message.starts_with(flag))
        throw InputError({"--vary " + assignment}, message.substr(flag.size()));
    throw;
  }
}

/// Runs read the scenario's copy, so a varied table is named by its copy too.
void name_copies(Value& value, const Scenario& scenario, InputFiles& tables) {
  if (auto* table = std::get_if<Value::Table>(&value.data)) {
    for (Value& member : table->members)
      name_copies(member, scenario, tables);
  } else if (auto* list = std::get_if<Value::List>(&value.data)) {
    for (Value& item : list->items)
      name_copies(item, scenario, tables);
  } else if (auto* text = std::get_if<std::string>(&value.data)) {
    // As InputFiles looks: beside the scenario, and then in the working directory.
    std::string slashed = *text;
    std::ranges::replace(slashed, '\\', '/');
    const std::filesystem::path folder = scenario.file.parent_path();
    for (const std::filesystem::path& path :
         {(folder / *text).lexically_normal(), (folder / slashed).lexically_normal(), {slashed}})
      if (std::ranges::count(scenario.inputs, path, &InputFiles::File::original) > 0) {
        *text = tables.add(path);
        return;
      }
  }
}

std::string naming_copies(const std::string& assignment, const Scenario& scenario,
                          InputFiles& tables) {
  const std::size_t equals = assignment.find('=');
  Value holder;
  apply_override(holder, "value" + assignment.substr(equals));
  const std::string before = to_inline_toml(*holder.find("value"));
  name_copies(holder, scenario, tables);
  const std::string after = to_inline_toml(*holder.find("value"));
  return after == before ? assignment : assignment.substr(0, equals + 1) + after;
}

/// Takes the names of the tables' copies from the resolved scenario, and nothing else.
void point_at_copies(Value& written, Value& resolved, const std::vector<InputFiles::File>& inputs) {
  if (written.is<Value::Table>() && resolved.is<Value::Table>()) {
    for (Value& member : std::get<Value::Table>(written.data).members)
      if (Value* twin = resolved.find(member.key))
        point_at_copies(member, *twin, inputs);
  } else if (auto* list = std::get_if<Value::List>(&resolved.data)) {
    auto* own = std::get_if<Value::List>(&written.data);
    const auto items = own != nullptr ? std::span(own->items) : std::span(&written, 1);
    for (std::size_t i = 0; i < std::min(items.size(), list->items.size()); ++i)
      point_at_copies(items[i], list->items[i], inputs);
  } else if (const auto* text = std::get_if<std::string>(&resolved.data)) {
    if (std::ranges::find(inputs, *text, &InputFiles::File::copy) != inputs.end())
      written.data = *text;
  }
}

void adopt_first(Plan& plan, Scenario& scenario, Value written,
                 const std::vector<std::string>& overrides) {
  apply_overrides(written, overrides);
  point_at_copies(written, scenario.resolved, scenario.inputs);
  plan.scenario = to_toml(written);
  plan.grid.problem = scenario.problem->describe();
  if (plan.grid.seeds.empty())
    plan.grid.seeds = {std::get<std::int64_t>(scenario.resolved.find("seed")->data)};
}

/// A method that gets another algorithm from a --set may lose its name in the scenario's copy.
/// So where a varied key picks it by the name that the file has, runs pick it by its number.
std::string picking_by_number(const std::string& assignment, Value& file,
                              const Scenario& scenario) {
  Value* methods = file.find("method");
  auto* list = methods != nullptr ? std::get_if<Value::List>(&methods->data) : nullptr;
  for (std::size_t i = 0;
       list != nullptr && i < std::min(list->items.size(), scenario.methods.size()); ++i) {
    const Value* name = list->items[i].is<Value::Table>() ? list->items[i].find("name") : nullptr;
    const auto* old = name != nullptr ? std::get_if<std::string>(&name->data) : nullptr;
    if (old != nullptr && assignment.starts_with("method." + *old + ".") &&
        *old != scenario.methods[i].name)
      return fmt::format("method.{}{}", i + 1,
                         assignment.substr(assignment.find('.') + 1 + old->size()));
  }
  return assignment;
}

template <class T>
std::size_t add_once(std::vector<T>& items, const T& item) {
  const std::size_t position = std::ranges::find(items, item) - items.begin();
  if (position == items.size())
    items.push_back(item);
  return position;
}

}  // namespace

Plan make_plan(const std::filesystem::path& file, const std::vector<std::string>& overrides,
               std::vector<Axis> axes, std::vector<std::int64_t> seeds, const Catalog& catalog) {
  Plan plan{{.axes = std::move(axes), .seeds = std::move(seeds)}};
  Grid& grid = plan.grid;
  Fingerprint fingerprint;
  std::set<std::string> keys;
  for (const Axis& axis : grid.axes) {
    if (!keys.insert(axis.key).second)
      throw InputError({"--vary " + axis.key}, "is given twice; put all its values in one list");
    fingerprint.add(axis.key + "\n");
  }
  check_size(grid, 1);

  std::vector<std::string> fixed = overrides;
  if (!grid.seeds.empty())
    fixed.push_back(fmt::format("seed={}", grid.seeds.front()));
  Value written = parse_toml(read_text_file(file, limits::scenario_bytes), file.string());
  InputFiles tables(file.parent_path());
  std::vector<std::size_t> values(grid.axes.size());
  do {
    std::vector<std::string> varied;
    for (std::size_t i = 0; i < values.size(); ++i)
      varied.push_back(grid.axes[i].key + "=" + grid.axes[i].values[values[i]]);
    Scenario scenario = load_varied(file, fixed, varied, catalog);
    if (plan.settings.empty())
      adopt_first(plan, scenario, written, overrides);
    check_size(grid, scenario.methods.size());
    for (const InputFiles::File& input : scenario.inputs)
      tables.add(input.original);
    for (std::string& assignment : varied)
      assignment =
          naming_copies(picking_by_number(assignment, written, scenario), scenario, tables);
    for (const MethodEntry& entry : scenario.methods)
      plan.settings[{add_once(grid.methods, entry.name), values}] = varied;
    for (const std::string& warning : scenario.warnings)
      add_once(plan.warnings, warning);
    for (const std::string& column : extra_columns_of(scenario))
      add_once(plan.extra_columns, column);
    for (const std::string& column : scenario.problem->indicator_columns())
      add_once(grid.indicators, column);
  } while (next_combination(grid.axes, values));

  grid.runs = plan.settings.size() * grid.seeds.size();
  fingerprint.add(ADLM_VERSION + plan.scenario);
  plan.inputs = tables.files();
  for (const InputFiles::File& input : plan.inputs)
    fingerprint.add_file(input.original);
  grid.fingerprint = fingerprint.text();
  return plan;
}

}  // namespace adlm
