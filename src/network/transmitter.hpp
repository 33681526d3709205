#pragma once

#include <optional>

#include "adlm/network/network.hpp"
#include "adlm/network/packet.hpp"

namespace adlm {

/// What became of one packet.
struct Passage {
  Fate fate = Fate::blank;
  std::uint8_t quantize = LinkModel::exact;
  Time arrival{};
  Time echo = never;  ///< when its duplicate arrives, which is never earlier
};

/// The sending ends of one node's links. It decides each packet's fate, and counts it.
class Transmitter {
 public:
  Transmitter(const Network& network, NodeId node, std::span<const NodeId> neighbours, bool trace);

  /// One attempt, handed to the link at `time`.
  Passage send(LinkId link, Time time, int phase, std::size_t numbers);

  /// Tries again every `timeout` until the packet arrives. It gives up after `patience`, or once
  /// there is no hope, and `arrival` is then the time at which it did.
  Passage insist(LinkId link, Time time, int phase, std::size_t numbers, Time timeout,
                 Time patience);

  const Traffic& traffic() const { return traffic_; }
  std::vector<TraceRow> take_trace() { return std::exchange(trace_, {}); }

 private:
  struct Line {
    Time busy_until{};
    NodeId peer = 0;
    std::uint32_t link_class = 0;
    std::uint32_t attempts = 0;
    bool bad = false;  ///< the state of its burst loss
  };

  Passage cross(Line& line, const LinkModel& model, Time time, std::int64_t bytes);

  const Network* network_;
  NodeId node_;
  bool tracing_;
  std::vector<Line> lines_;
  Traffic traffic_;
  std::vector<TraceRow> trace_;
};

}  // namespace adlm
