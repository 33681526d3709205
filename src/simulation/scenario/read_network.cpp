#include "adlm/simulation/scenario/read_network.hpp"

#include <fmt/format.h>

#include "adlm/simulation/scenario/read_links.hpp"

namespace adlm {
namespace {

Loss read_loss(const Field& loss) {
  if (!loss.is_table())
    return {.good = loss.probability()};
  loss.allow({"enter", "leave", "bad", "good"});
  const double enter = loss.need("enter", "\"2%\"").probability();
  const double leave = loss.need("leave", "\"20%\"").probability();
  const double bad = loss.get("bad", "100%").probability();
  return {loss.get("good", "0%").probability(), bad, enter, leave};
}

void read_link_table(const Field& file, const Problem& problem, NetworkSettings& settings,
                     ReadContext& context) {
  const auto path = context.inputs.open(file);
  for (const LinkRow& row :
       read_links_table(path, problem.graph(), problem.names(), context.warnings)) {
    LinkSettings& link = settings.links[{row.from, row.to}];
    link = {.delay = row.delay, .jitter = row.jitter};
    if (row.loss)
      link.loss = Loss{.good = *row.loss};
  }
}

/// "5ms", or { mean = "5ms", jitter = "2ms", distribution = "pareto" }.
Delay read_compute_time(const Field& time) {
  if (!time.is_table())
    return {time.duration(), {}, Distribution::normal};
  time.allow({"mean", "jitter", "distribution"});
  const LinkSettings mean{.delay = time.need("mean", "\"5ms\"").duration()};
  return LinkModel(read_link_settings(time, mean).over(mean)).delay;
}

/// A limit on silence or age. One within a period would trip on a perfect network.
Time read_timeout(const Field& limit, Time period) {
  if (limit.is_text() && limit.text() == "never")
    return never;
  if (limit.duration() < period)
    limit.fail(fmt::format("is shorter than the period, {}; write several periods, such as \"{}\"",
                           to_text(period), to_text(20 * period)));
  return limit.duration();
}

void read_schedule(const Field& table, NodeNames& names, const PeriodRule& rule,
                   NetworkSettings& settings, Warnings& warnings) {
  table.allow({"mode", "period", "drift", "phase", "compute", "stragglers", "forget_after",
               "max_staleness"});
  Schedule& schedule = settings.schedule;
  schedule.mode =
      static_cast<Mode>(table.get("mode", "deadline").choice({"deadline", "sync", "async"}));
  schedule.compute = read_compute_time(table.get("compute", "0s"));
  if (const auto stragglers = table.find("stragglers"))
    for (const Field& straggler : stragglers->members()) {
      const Delay compute = read_compute_time(straggler);
      // A part's own entry holds, wherever that of the whole node stands.
      for (const NodeId node : names.find_all(straggler.key(), straggler))
        if (names[node] == straggler.key() || !schedule.stragglers.contains(node))
          schedule.stragglers[node] = compute;
    }

  const Field period = table.get("period", "auto");
  if (period.is_text() && period.text() == "auto")
    period.value().data = to_text(rule(settings));
  schedule.period = period.duration();
  if (schedule.period < std::chrono::microseconds(1))
    period.fail("is too short; write \"1us\" or more");
  const Field drift = table.get("drift", "0%");
  schedule.drift = drift.probability();
  if (schedule.drift > 0.9)
    drift.fail("would all but stop some clocks; write \"90%\" or less");
  if (schedule.drift > 0 && schedule.mode != Mode::async)
    warnings.push_back(drift.say("has no effect unless mode = \"async\""));
  schedule.random_phase = table.get("phase", "random").choice({"random", "aligned"}) == 0;
  schedule.forget_after = read_timeout(table.get("forget_after", "never"), schedule.period);
  schedule.max_staleness = read_timeout(table.get("max_staleness", "never"), schedule.period);
}

}  // namespace

std::vector<std::string> link_keys() {
  return {"delay", "jitter", "distribution", "loss", "duplicate", "rate", "queue", "quantize"};
}

LinkSettings read_link_settings(const Field& table, const LinkSettings& below) {
  LinkSettings link;
  if (const auto delay = table.find("delay"))
    link.delay = delay->duration();
  if (const auto jitter = table.find("jitter")) {
    link.jitter = jitter->duration();
    const auto mean = link.over(below).delay;
    if (*link.jitter > Time{} && mean == Time{})
      jitter->fail("needs a mean above 0, since no delay is negative; set the delay too");
  }
  if (const auto distribution = table.find("distribution"))
    link.distribution = static_cast<Distribution>(
        distribution->choice({"uniform", "normal", "exponential", "lognormal", "pareto"}));
  if (const auto loss = table.find("loss"))
    link.loss = read_loss(*loss);
  if (const auto duplicate = table.find("duplicate"))
    link.duplicate = duplicate->probability();
  if (const auto rate = table.find("rate"))
    link.rate = rate->is_text() && rate->text() == "unlimited" ? 0 : rate->bit_rate();
  if (const auto queue = table.find("queue"))
    link.queue = queue->whole(0, 100'000'000);
  if (const auto quantize = table.find("quantize"))
    link.quantize = static_cast<int>(quantize->whole(13, LinkModel::exact));
  return link;
}

NetworkSettings read_network(const Field& root, const Problem& problem, int phases,
                             ReadContext& context) {
  const auto rule = [&](const NetworkSettings& links) { return default_period(links, phases); };
  return read_network(root, problem, rule, context);
}

NetworkSettings read_network(const Field& root, const Problem& problem, const PeriodRule& rule,
                             ReadContext& context) {
  const Field network = root.table("network");
  std::vector<std::string> keys = link_keys();
  keys.emplace_back("links");
  network.allow(keys);
  const std::array<std::pair<const char*, Value::Data>, 8> defaults{
      {{"delay", "0s"},
       {"jitter", "0s"},
       {"distribution", "normal"},
       {"loss", "0%"},
       {"duplicate", "0%"},
       {"rate", "unlimited"},
       {"queue", LinkModel::default_queue},
       {"quantize", std::int64_t{LinkModel::exact}}}};
  // With a links table, the delays that the jitter applies to may all be in its rows.
  const auto table = network.find("links");
  const bool delays_in_table = table && !network.find("delay");
  for (const auto& [key, value] : std::span(defaults).subspan(delays_in_table ? 1 : 0))
    network.get(key, value);

  NetworkSettings settings{context.seed, read_link_settings(network, {})};
  if (table)
    read_link_table(*table, problem, settings, context);
  NodeNames names(problem.names());
  read_schedule(root.table("schedule"), names, rule, settings, context.warnings);
  if (const auto events = root.find("event"))
    for (const Field& event : events->is_table() ? std::vector{*events} : events->items())
      settings.events.push_back(read_event(event, problem.graph(), names, settings.defaults));
  return settings;
}

}  // namespace adlm
