#pragma once

#include <optional>

#include "adlm/core/bytes.hpp"

namespace adlm {

/// What a coordinator (C) and a worker (W) say to each other. Add to these, and never renumber.
enum class Topic : std::uint32_t {
  heartbeat = 0,   ///< both ways, every second
  hello = 1,       ///< C opens with it, and W answers with its own
  failure = 2,     ///< W gives up, and says why
  assignment = 3,  ///< C: a method, and W's part of the problem
  grant = 4,       ///< C: run a round
  shipment = 5,    ///< both ways: packets for another worker's part
  tally = 6,       ///< W: the round is done
  collect = 7,     ///< C: the run is over
  answers = 8,     ///< W: its nodes' last values
};

struct Frame {
  Topic topic = Topic::heartbeat;
  Bytes body;
};

void append_frame(const Frame& frame, Bytes& stream);

/// Cuts a stream of bytes into frames. It refuses a frame by its header, before taking any memory.
class FrameSplitter {
 public:
  /// Takes bytes from the front until a frame is whole or none are left. Throws Garbled.
  std::optional<Frame> take(std::span<const char>& bytes);

  /// Whether anything but heartbeats has come. Until then only a few bytes are accepted.
  bool greeted() const { return greeted_; }

 private:
  void open_frame();

  Bytes header_;
  Frame frame_;
  std::uint64_t size_ = 0;
  bool greeted_ = false;
};

}  // namespace adlm
