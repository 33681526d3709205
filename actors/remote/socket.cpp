#include "adlm_actors/remote/socket.hpp"

#include <array>
#include <memory>
#include <system_error>

#include <arpa/inet.h>
#include <netdb.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "adlm/core/error.hpp"

namespace adlm {
namespace {

constexpr int connect_timeout_ms = 5000;

using Addresses = std::unique_ptr<addrinfo, decltype(&freeaddrinfo)>;

Addresses resolve(const Endpoint& endpoint, const std::string& flag) {
  addrinfo wanted{};
  wanted.ai_socktype = SOCK_STREAM;
  wanted.ai_flags = AI_NUMERICSERV;
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(endpoint.host.c_str(), std::to_string(endpoint.port).c_str(),
                                    &wanted, &found))
    throw InputError({flag}, "cannot find the host \"" + endpoint.host + "\": " +
                                 gai_strerror(error) + "; check its name, or give its address");
  return {found, freeaddrinfo};
}

bool is_loopback(const sockaddr* address) {
  if (address->sa_family == AF_INET)
    return ntohl(reinterpret_cast<const sockaddr_in*>(address)->sin_addr.s_addr) >> 24 == 127;
  return address->sa_family == AF_INET6 &&
         IN6_IS_ADDR_LOOPBACK(&reinterpret_cast<const sockaddr_in6*>(address)->sin6_addr);
}

Socket socket_for(const addrinfo& address) {
  return Socket(socket(address.ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
}

/// Returns 0, or the error.
int connect_in_time(const Socket& socket, const addrinfo& address) {
  if (connect(socket.get(), address.ai_addr, address.ai_addrlen) == 0)
    return 0;
  if (errno != EINPROGRESS)
    return errno;
  pollfd writable{socket.get(), POLLOUT, 0};
  if (const int ready = poll(&writable, 1, connect_timeout_ms); ready <= 0)
    return ready == 0 ? ETIMEDOUT : errno;
  int error = 0;
  socklen_t size = sizeof error;
  return getsockopt(socket.get(), SOL_SOCKET, SO_ERROR, &error, &size) == 0 ? error : errno;
}

}  // namespace

Socket::~Socket() {
  if (descriptor_ >= 0)
    close(descriptor_);
}

Endpoint Socket::local_end() const {
  sockaddr_storage storage{};
  auto* address = reinterpret_cast<sockaddr*>(&storage);
  socklen_t size = sizeof storage;
  std::array<char, NI_MAXHOST> host{};
  std::array<char, NI_MAXSERV> port{};
  if (getsockname(descriptor_, address, &size) != 0 ||
      getnameinfo(address, size, host.data(), host.size(), port.data(), port.size(),
                  NI_NUMERICHOST | NI_NUMERICSERV) != 0)
    throw std::runtime_error("a socket has no address");
  return {host.data(), static_cast<std::uint16_t>(std::stoi(port.data()))};
}

bool Socket::has_peer_on_loopback() const {
  sockaddr_storage storage{};
  auto* address = reinterpret_cast<sockaddr*>(&storage);
  socklen_t size = sizeof storage;
  return getpeername(descriptor_, address, &size) == 0 && is_loopback(address);
}

Socket listen_on(const Endpoint& endpoint, bool beyond_loopback) {
  const Addresses addresses = resolve(endpoint, "--listen");
  int error = 0;
  for (const addrinfo* address = addresses.get(); address != nullptr; address = address->ai_next) {
    if (!beyond_loopback && !is_loopback(address->ai_addr))
      throw InputError({"--listen"}, endpoint.text() +
                                         " can be reached from other machines; give --tls-cert, "
                                         "--tls-key and --tls-ca, or --insecure to let anyone in");
    Socket socket = socket_for(*address);
    const int yes = 1;
    if (socket.get() >= 0 &&
        setsockopt(socket.get(), SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) == 0 &&
        bind(socket.get(), address->ai_addr, address->ai_addrlen) == 0 &&
        listen(socket.get(), SOMAXCONN) == 0)
      return socket;
    error = errno;
  }
  throw std::system_error(error, std::generic_category(), "cannot listen on " + endpoint.text());
}

Socket connect_to(const Endpoint& endpoint) {
  const Addresses addresses = resolve(endpoint, "--workers");
  int error = 0;
  for (const addrinfo* address = addresses.get(); address != nullptr; address = address->ai_next) {
    Socket socket = socket_for(*address);
    error = socket.get() < 0 ? errno : connect_in_time(socket, *address);
    if (error == 0)
      return socket;
  }
  throw std::runtime_error("cannot reach worker " + endpoint.text() + ": " +
                           std::generic_category().message(error) +
                           "; is `adlm worker --listen` running there?");
}

std::pair<Socket, Socket> socket_pair() {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot make a pair of sockets");
  return {Socket(ends[0]), Socket(ends[1])};
}

}  // namespace adlm
