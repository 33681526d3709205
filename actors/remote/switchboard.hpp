#pragma once

#include <chrono>
#include <memory>

#include "adlm/remote/frames.hpp"
#include "adlm_actors/remote/socket.hpp"

namespace adlm {

/// Names a connection, and is never used for another.
using LineId = std::uint64_t;

/// A frame, or the end of a connection.
struct News {
  LineId line = 0;
  std::string peer;            ///< its address, if it called us
  std::optional<Frame> frame;  ///< missing at the end
  std::string ending;          ///< what the peer did, such as "closed the connection"
};

/// The connections of one process, served by a CAF broker on a thread of its own. So heartbeats go
/// on however long the nodes compute, and a peer that falls silent is noticed. Safe on any thread.
class Switchboard {
 public:
  /// Throws an InputError if the files cannot be used.
  explicit Switchboard(const TlsFiles& tls);
  Switchboard(const Switchboard&) = delete;
  Switchboard& operator=(const Switchboard&) = delete;
  ~Switchboard();

  void accept_on(Socket listener);
  LineId attach(Socket connected);

  /// Does nothing if the line has ended.
  void send(LineId line, Frame frame);

  /// Ends the line once what was sent has had time to leave. No more news of it is made.
  void hang_up(LineId line);

  std::optional<News> next(std::chrono::milliseconds patience);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace adlm
