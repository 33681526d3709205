#pragma once

#include <memory>
#include <string>

#include <caf/actor_system_config.hpp>
#include <caf/io/scribe.hpp>

#include "adlm_actors/remote/socket.hpp"

// CAF's OpenSSL module serves only its own protocol, in which a peer may spawn actors and send
// messages of any size. These put its sessions under a plain stream of bytes instead.
namespace adlm {

/// Loads the module if there are files. Without them it would connect with no authentication.
void configure_tls(const TlsFiles& files, caf::actor_system_config& config);

/// Throws an InputError if the files cannot be used.
void check_tls(const TlsFiles& files);

/// A stream on a connected socket, under mutual TLS if the system has it. If TLS fails, OpenSSL's
/// reason is left in `trouble`. Call on the multiplexer's thread.
caf::io::scribe_ptr make_stream(caf::actor_system& system, Socket socket, bool accepted,
                                const std::shared_ptr<std::string>& trouble);

}  // namespace adlm
