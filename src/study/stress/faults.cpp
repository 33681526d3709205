#include "adlm/study/stress/faults.hpp"

#include <fmt/format.h>

#include "adlm/core/text.hpp"
#include "adlm/network/link_model.hpp"

namespace adlm::stress {
namespace {

std::string shown_value(const Value& value) {
  return value.is<std::string>() ? std::get<std::string>(value.data) : to_inline_toml(value);
}

std::span<const Value> members_of(const Value& table) {
  return std::get<Value::Table>(table.data).members;
}

/// The slot that a key of [network] or [schedule] belongs to, if it is a fault.
std::string slot_of(const std::string& table, const std::string& key) {
  const std::string slot = key == "jitter" || key == "distribution" ? "network.delay"
                           : key == "queue"                         ? "network.rate"
                                                                    : table + "." + key;
  return std::ranges::count(fault_slots, slot) > 0 ? slot : "";
}

/// A saved scenario has every default written out.
bool is_default_setting(const Value& setting) {
  const std::string text = shown_value(setting);
  if (setting.key == "queue" || setting.key == "quantize")
    return text ==
           std::to_string(setting.key == "queue" ? LinkModel::default_queue : LinkModel::exact);
  const auto amount = amount_of(setting);
  return amount ? amount->value == 0 : text == "normal" || text == "unlimited";
}

void add_names(const Value& value, std::vector<std::string>& names) {
  if (const auto* list = std::get_if<Value::List>(&value.data))
    for (const Value& item : list->items)
      add_names(item, names);
  else
    names.push_back(shown_value(value));
}

bool loses_state(const Fault& crash) {
  const Value* keep = crash.find("keep_state");
  return keep != nullptr && shown_value(*keep) == "false";
}

std::string settings_text(const Fault& fault) {
  std::vector<std::string> parts;
  for (const Value& member : members_of(fault.keys))
    if (member.key != "at" && member.key != "until")
      parts.push_back(member.key + " " + shown_value(member));
  return listed(parts, parts.size());
}

std::string event_text(const Fault& event) {
  const std::vector<std::string> nodes = nodes_of(event);
  const std::string who = (nodes.size() == 1 ? "node " : "nodes ") + listed(nodes);
  if (event.find("crash") != nullptr && event.find("until") == nullptr)
    return "a crash of " + who;
  if (event.find("crash") != nullptr)
    return fmt::format("a crash of {} with state {}", who, loses_state(event) ? "lost" : "kept");
  if (event.find("partition") != nullptr)
    return "a partition that cuts off " + who;
  if (event.find("cut") == nullptr)
    return settings_text(event);
  std::vector<std::string> links;
  for (std::size_t i = 0; i + 1 < nodes.size(); i += 2)
    links.push_back(nodes[i] + " -> " + nodes[i + 1]);
  return "a one-way cut of " + listed(links);
}

}  // namespace

const Value* Fault::find(std::string_view key) const {
  const auto members = members_of(keys);
  const auto found = std::ranges::find(members, key, &Value::key);
  return found == members.end() ? nullptr : &*found;
}

std::string Fault::name() const {
  if (find("crash") != nullptr)
    return loses_state(*this) ? "a crash with state lost" : "a crash with state kept";
  if (slot == "event")
    return find("partition") != nullptr ? "a partition"
           : find("cut") != nullptr     ? "a one-way cut"
                                        : "a timed override";
  if (const Value* loss = find("loss"))
    return loss->is<Value::Table>() ? "bursts of loss" : "loss";
  if (slot == "network.delay")
    return find("jitter") != nullptr ? "delay with jitter" : "delay";
  if (slot == "schedule.drift")
    return find("drift") != nullptr ? "clock drift" : "unaligned clocks";
  static const std::map<std::string, std::string> names{
      {"network.duplicate", "duplicates"},    {"network.rate", "a limited rate"},
      {"network.quantize", "quantization"},   {"network.links", "the table of links"},
      {"schedule.stragglers", "a straggler"}, {"schedule.compute", "compute time"}};
  return names.at(slot);
}

std::string Fault::describe() const {
  const auto text = [&](std::string_view key) { return shown_value(*find(key)); };
  if (slot == "event")
    return event_text(*this) + " from " + text("at") +
           (find("until") != nullptr ? " to " + text("until") : " on");
  if (const Value* loss = find("loss")) {
    if (loss->is<Value::Table>())
      return "bursts of loss (" + settings_text({slot, *loss}) + ")";
    return Amount{amount_of(*loss).value_or(Amount{}).value, Unit::share}.text() + " loss";
  }
  if (find("delay") != nullptr)
    return "a delay of " + text("delay") +
           (find("jitter") != nullptr ? " ± " + text("jitter") : "");
  if (slot == "schedule.drift")
    return find("drift") != nullptr ? "clocks that drift by up to " + text("drift") : name();
  if (const Value* stragglers = find("stragglers")) {
    std::vector<std::string> parts;
    for (const Value& node : members_of(*stragglers))
      parts.push_back(fmt::format("node {} taking {}", node.key, shown_value(node)));
    return (parts.size() <= 3 ? joined_by_and(parts) : listed(parts)) + " to compute";
  }
  return settings_text(*this);
}

SplitScenario::SplitScenario(Value scenario) {
  const auto take = [&](const std::string& table, const Value& setting) {
    const std::string slot = slot_of(table, setting.key);
    if (slot.empty()) {
      schedule.set(setting.key, setting.data);
    } else if (!is_default_setting(setting) && to_inline_toml(setting) != "{ }") {
      const auto known = std::ranges::find(faults, slot, &Fault::slot);
      Fault& fault = known != faults.end() ? *known : faults.emplace_back(Fault{slot});
      fault.keys.set(setting.key, setting.data);
    }
  };
  for (const std::string name : {"network", "schedule"})
    if (const Value* table = scenario.find(name))
      for (const Value& setting : members_of(*table))
        take(name, setting);
  if (const Value* events = scenario.find("event")) {
    const auto* list = std::get_if<Value::List>(&events->data);
    for (const Value& event : list != nullptr ? std::span(list->items) : std::span(events, 1))
      faults.push_back({"event", {event.data}});
  }
}

Changes SplitScenario::with(const FaultPlan& plan) const {
  Value network;
  Value timing = schedule;
  Value::List events;
  for (const Fault& fault : plan) {
    if (fault.slot == "event")
      events.items.push_back(fault.keys);
    else
      for (const Value& setting : members_of(fault.keys))
        (fault.slot.starts_with("network") ? network : timing).set(setting.key, setting.data);
  }
  return {"network=" + to_inline_toml(network), "schedule=" + to_inline_toml(timing),
          "event=" + to_inline_toml({events})};
}

bool is_fault_key(std::string_view key) {
  return key.starts_with("network.") ||
         std::ranges::any_of(fault_slots, [&](auto slot) { return key.starts_with(slot); });
}

std::optional<Amount> amount_of(const Value& value) {
  if (value.is<Value::Table>() || value.is<Value::List>())
    return std::nullopt;
  try {
    return parse_amount(shown_value(value), {});
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::vector<std::string> nodes_of(const Fault& fault) {
  std::vector<std::string> names;
  for (const char* key : {"crash", "partition", "cut"})
    if (const Value* nodes = fault.find(key))
      add_names(*nodes, names);
  if (const Value* stragglers = fault.find("stragglers"))
    for (const Value& node : members_of(*stragglers))
      names.push_back(node.key);
  return names;
}

std::string joined_by_and(std::span<const std::string> items) {
  std::string text;
  for (std::size_t i = 0; i < items.size(); ++i)
    text += (i == 0 ? "" : i + 1 < items.size() ? ", " : " and ") + items[i];
  return text;
}

}  // namespace adlm::stress
