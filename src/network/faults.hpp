#pragma once

#include <set>
#include <unordered_map>

#include "adlm/network/event.hpp"

namespace adlm {

/// Answers who is down and what is cut at any time. Every node can ask, so none has to be told.
class Faults {
 public:
  struct Outage {
    Time at;
    Time until;
    bool keep_state;
  };

  explicit Faults(std::span<const Event> events);

  std::span<const Outage> outages(NodeId node) const;

  /// The first time from `time` on at which the node is up; `never` if it stays down.
  Time up_again(NodeId node, Time time) const;
  bool is_down(NodeId node, Time time) const {
    return !outages_.empty() && up_again(node, time) != time;
  }
  bool is_cut(NodeId from, NodeId to, Time time) const {
    return !barriers_.empty() && crosses_barrier(from, to, time);
  }

  /// The last time at which any event begins or ends.
  Time last_change() const { return last_change_; }

 private:
  struct Barrier {
    Time at;
    Time until;
    std::unordered_map<NodeId, std::size_t> group;  ///< from 1; the unnamed nodes are group 0
    std::set<NodePair> cuts;
  };

  bool crosses_barrier(NodeId from, NodeId to, Time time) const;

  std::unordered_map<NodeId, std::vector<Outage>> outages_;
  std::vector<Barrier> barriers_;
  Time last_change_{};
};

}  // namespace adlm
