#include <set>

#include <fmt/format.h>

#include "adlm/simulation/scenario/read_network.hpp"

namespace adlm {
namespace {

std::vector<Field> named_nodes(const Field& list) {
  return list.is_list() ? list.items() : std::vector{list};
}

std::vector<NodeId> read_node_list(const Field& list, NodeNames& names) {
  std::vector<NodeId> nodes;
  for (const Field& item : named_nodes(list))
    std::ranges::copy(names.find_all(item.id(), item), std::back_inserter(nodes));
  if (nodes.empty())
    list.fail("names no node; list at least one");
  return nodes;
}

std::string node_list_text(const Field& list) {
  std::vector<std::string> shown;
  for (const Field& item : named_nodes(list))
    shown.push_back(item.id());
  return listed(shown);
}

std::vector<Field> inner_lists(const Field& lists) {
  std::vector<Field> inner = lists.items();
  if (inner.empty() || !std::ranges::all_of(inner, &Field::is_list))
    lists.fail(R"(takes a list of lists; write [["1", "2"]])");
  return inner;
}

void read_crash(const Field& table, const Field& nodes, NodeNames& names, Event& event) {
  const Crash crash{read_node_list(nodes, names), table.get("keep_state", true).flag()};
  const std::string who = node_list_text(nodes);
  event.what = crash;
  event.begins = "crash of " + who;
  event.ends = fmt::format("restart of {}, state {}", who, crash.keep_state ? "kept" : "lost");
}

void read_partition(const Field& groups, NodeNames& names, Event& event) {
  Partition partition;
  std::set<NodeId> grouped;
  std::vector<std::string> shown;
  for (const Field& group : inner_lists(groups)) {
    partition.groups.push_back(read_node_list(group, names));
    for (const NodeId node : partition.groups.back())
      if (!grouped.insert(node).second)
        group.fail(fmt::format("node \"{}\" is named twice; put it in one group", names[node]));
    shown.push_back("{" + node_list_text(group) + "}");
  }
  event.what = partition;
  event.begins = "partition of " + listed(shown);
  event.ends = "repair of the " + event.begins;
}

void read_cut(const Field& pairs, const Graph& graph, NodeNames& names, Event& event) {
  Cut cut;
  std::vector<std::string> shown;
  for (const Field& pair : inner_lists(pairs)) {
    const std::vector<Field> ends = pair.items();
    if (ends.size() != 2)
      pair.fail(R"(a cut has two ends; write [["from", "to"]])");
    shown.push_back(ends[0].id() + " -> " + ends[1].id());
    const std::vector<NodeId> from = read_node_list(ends[0], names);
    const std::vector<NodePair> links = links_between(graph, from, read_node_list(ends[1], names));
    if (links.empty())
      pair.fail(fmt::format("there is no link {}; name two neighbours", shown.back()));
    cut.links.insert(cut.links.end(), links.begin(), links.end());
  }
  event.what = cut;
  event.begins = "cut of " + listed(shown);
  event.ends = "repair of the " + event.begins;
}

}  // namespace

Event read_event(const Field& event, const Graph& graph, NodeNames& names,
                 const LinkSettings& defaults) {
  std::vector<std::string> keys = link_keys();
  keys.insert(keys.begin(), {"at", "until", "crash", "keep_state", "partition", "cut"});
  event.allow(keys);
  Event result{event.need("at", "\"5s\"").duration()};
  if (const auto until = event.find("until")) {
    result.until = until->duration();
    if (result.until <= result.at)
      until->fail("is not after `at`; write a later time, or leave it out for good");
  }
  std::vector<std::string> overrides;
  for (const std::string& key : link_keys())
    if (const auto setting = event.find(key))
      overrides.push_back(
          key + " " + (setting->is_text() ? setting->text() : to_inline_toml(setting->value())));
  const auto crash = event.find("crash");
  const auto partition = event.find("partition");
  const auto cut = event.find("cut");
  if (std::ranges::count(
          std::array{crash.has_value(), partition.has_value(), cut.has_value(), !overrides.empty()},
          true) != 1)
    event.fail(
        "an event takes exactly one of crash, partition, cut, or keys of [network]; "
        "write one [[event]] for each");
  if (const auto keep = event.find("keep_state"); keep && !crash)
    keep->fail("belongs to a crash; remove it");

  if (crash) {
    read_crash(event, *crash, names, result);
  } else if (partition) {
    read_partition(*partition, names, result);
  } else if (cut) {
    read_cut(*cut, graph, names, result);
  } else {
    result.what = read_link_settings(event, defaults);
    result.begins = "override of " + listed(overrides, overrides.size());
    result.ends = "end of the " + result.begins;
  }
  return result;
}

}  // namespace adlm
