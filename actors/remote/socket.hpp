#pragma once

#include <utility>

#include "adlm/remote/endpoint.hpp"

// Sockets are opened here and then handed to CAF, which has no timeout for a connection and cannot
// tell before it listens whether an address is private to this machine.
namespace adlm {

/// Owns a descriptor.
class Socket {
 public:
  explicit Socket(int descriptor = -1) : descriptor_(descriptor) {}
  Socket(Socket&& other) noexcept : descriptor_(other.release()) {}
  Socket& operator=(Socket&&) = delete;
  ~Socket();

  int get() const { return descriptor_; }
  int release() { return std::exchange(descriptor_, -1); }

  /// The address that it is bound to.
  Endpoint local_end() const;
  bool has_peer_on_loopback() const;

 private:
  int descriptor_;
};

/// Throws an InputError if the address is not loopback and `beyond_loopback` is false.
Socket listen_on(const Endpoint& endpoint, bool beyond_loopback);

/// Gives up after a few seconds.
Socket connect_to(const Endpoint& endpoint);

/// Two sockets that are connected to each other, and that no one else can reach.
std::pair<Socket, Socket> socket_pair();

}  // namespace adlm
