#include "adlm/network/faults.hpp"

#include <algorithm>

namespace adlm {

Faults::Faults(std::span<const Event> events) {
  for (const Event& event : events) {
    last_change_ = std::max(last_change_, event.until == never ? event.at : event.until);
    if (const auto* crash = std::get_if<Crash>(&event.what)) {
      for (const NodeId node : crash->nodes)
        outages_[node].push_back({event.at, event.until, crash->keep_state});
    } else if (const auto* cut = std::get_if<Cut>(&event.what)) {
      barriers_.push_back({event.at, event.until, {}, {cut->links.begin(), cut->links.end()}});
    } else if (const auto* partition = std::get_if<Partition>(&event.what)) {
      Barrier& barrier = barriers_.emplace_back(Barrier{event.at, event.until});
      for (std::size_t i = 0; i < partition->groups.size(); ++i)
        for (const NodeId node : partition->groups[i])
          barrier.group[node] = i + 1;
    }
  }
  for (auto& [node, outages] : outages_)
    std::stable_sort(outages.begin(), outages.end(),
                     [](const Outage& a, const Outage& b) { return a.at < b.at; });
}

std::span<const Faults::Outage> Faults::outages(NodeId node) const {
  const auto found = outages_.find(node);
  return found == outages_.end() ? std::span<const Outage>() : found->second;
}

Time Faults::up_again(NodeId node, Time time) const {
  for (const Outage& outage : outages(node))
    if (outage.at <= time && time < outage.until)
      time = outage.until;
  return time;
}

bool Faults::crosses_barrier(NodeId from, NodeId to, Time time) const {
  return std::ranges::any_of(barriers_, [&](const Barrier& barrier) {
    const auto group_of = [&](NodeId node) {
      const auto found = barrier.group.find(node);
      return found == barrier.group.end() ? 0 : found->second;
    };
    return barrier.at <= time && time < barrier.until &&
           (group_of(from) != group_of(to) || barrier.cuts.contains({from, to}));
  });
}

}  // namespace adlm
