#include "adlm/scenario/scenario.hpp"

#include <fmt/core.h>

#include "adlm/core/limits.hpp"
#include "adlm/run/reasons.hpp"
#include "adlm/scenario/read_network.hpp"
#include "adlm/scenario/table/text_file.hpp"

namespace adlm {
namespace {

/// The reader that `field` names.
template <class Reader>
const Reader& pick_reader(const Field& field, const std::map<std::string, Reader>& readers) {
  std::vector<std::string> names;
  names.reserve(readers.size());
  for (const auto& [name, reader] : readers)
    names.push_back(name);
  return readers.at(names[field.choice(names)]);
}

std::vector<Field> method_tables(const Field& root) {
  const Field methods = root.table("method");
  if (methods.is_table())
    methods.value().data = Value::List{{Value(methods.value())}};
  if (methods.items().empty())
    methods.fail("is empty; add a [[method]], or remove the key");
  return methods.items();
}

std::vector<MethodEntry> read_methods(const Field& root, const Problem& problem,
                                      const Catalog& catalog, ReadContext& context) {
  std::vector<MethodEntry> entries;
  const auto is_taken = [&](const std::string& name) {
    return std::ranges::find(entries, name, &MethodEntry::name) != entries.end();
  };
  for (const Field& table : method_tables(root)) {
    const Field algorithm = table.get("algorithm", "auto");
    MethodEntry entry{"", pick_reader(algorithm, catalog.algorithms)(table, problem, context)};
    std::string fallback = algorithm.text();
    for (int n = 2; is_taken(fallback); ++n)
      fallback = fmt::format("{}-{}", algorithm.text(), n);
    const Field name = table.get("name", fallback);
    entry.name = name.id();
    if (entry.name.empty() || is_taken(entry.name))
      name.fail("is empty, or that of an earlier method; give each method a name of its own");
    if (const auto expect = table.find("expect"))
      entry.expect =
          static_cast<Status>(expect->choice({status_names.begin(), status_names.end()}));
    entries.push_back(std::move(entry));
  }
  return entries;
}

StopRule read_stop(const Field& table, const Tolerances& defaults) {
  table.allow({"max_rounds", "max_time", "consensus", "stationarity"});
  StopRule stop;
  stop.max_rounds = table.get("max_rounds", stop.max_rounds).whole(1, limits::rounds);
  const Field max_time = table.get("max_time", "never");
  if (!max_time.is_text() || max_time.text() != "never")
    stop.max_time = max_time.duration();
  stop.tolerances = {table.get("consensus", defaults.consensus).non_negative(),
                     table.get("stationarity", defaults.stationarity).non_negative()};
  return stop;
}

void warn_of_the_network(Scenario& scenario) {
  const Network& network = scenario.network;
  const Schedule& schedule = network.schedule();
  const Where where{scenario.file.string()};
  const auto dead = dead_links(network, scenario.problem->graph(), network.faults().last_change());
  if (!dead.empty())
    scenario.warnings.push_back(where.say(fmt::format(
        "{} can {} carry a packet ({}), so {}", counted(std::ssize(dead), "directed link"),
        network.settings().events.empty() ? "never" : "in the end never",
        listed(link_names(dead, *scenario.problem), 3),
        schedule.forget_after == never
            ? "the copies at their ends cannot agree; set schedule.forget_after to leave them out"
            : "their pairs will be left out")));
  const double budget_s =
      std::min(seconds(scenario.stop.max_time),
               seconds(schedule.period) * static_cast<double>(scenario.stop.max_rounds));
  if (schedule.mode != Mode::sync && seconds(network.faults().last_change()) >= budget_s &&
      !network.settings().events.empty())
    scenario.warnings.push_back(
        where.say(fmt::format("the events last until {}, but the budget ends at {:g}s, so no run "
                              "can converge; raise it in [stop]",
                              to_text(network.faults().last_change()), budget_s)));
}

}  // namespace

World Scenario::world(const MethodEntry& entry, bool trace) const {
  static const Network perfect;
  return {*entry.method, entry.method->uses_network() ? network : perfect, trace};
}

Scenario load_scenario(const std::filesystem::path& file, std::span<const std::string> overrides,
                       const Catalog& catalog) {
  Scenario scenario{file, nullptr, {}, Network()};
  scenario.resolved = parse_toml(read_text_file(file, limits::scenario_bytes), file.string());
  for (const std::string& assignment : overrides)
    apply_override(scenario.resolved, assignment);
  const Field root(scenario.resolved);
  root.allow({"seed", "problem", "method", "network", "schedule", "event", "stop"});
  if (!root.find("problem"))
    root.fail("there is no [problem] table; add one, which alone makes the shortest scenario");

  InputFiles inputs(file.parent_path());
  const auto seed =
      root.get("seed", std::int64_t{1}).whole(0, std::numeric_limits<std::int64_t>::max());
  ReadContext context{static_cast<std::uint64_t>(seed), inputs, scenario.warnings};
  const Field problem = root.table("problem");
  // These keys show that the default kind is not the one meant.
  if (problem.find("variables") || problem.find("x"))
    problem.need("kind", problem.find("x") ? "\"two-block\"" : "\"consensus\"");
  scenario.problem =
      pick_reader(problem.get("kind", "localization"), catalog.kinds)(problem, context);
  scenario.methods = read_methods(root, *scenario.problem, catalog, context);
  int phases = 1;
  for (const MethodEntry& entry : scenario.methods)
    phases = std::max(phases, entry.method->phases());
  scenario.network = Network(read_network(root, *scenario.problem, phases, context));
  scenario.stop = read_stop(root.table("stop"), scenario.problem->default_tolerances());
  for (MethodEntry& entry : scenario.methods)
    entry.tolerances = scenario.stop.tolerances;
  scenario.inputs = inputs.files();
  warn_of_the_network(scenario);
  return scenario;
}

}  // namespace adlm
