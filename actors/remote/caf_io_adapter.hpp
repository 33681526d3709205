#pragma once

#include <caf/io/middleman.hpp>
#include <caf/openssl/manager.hpp>
#include <caf/send.hpp>

#include "adlm/remote/frames.hpp"
#include "adlm_actors/caf_adapter.hpp"
#include "adlm_actors/remote/socket.hpp"

#ifdef CAF_VERSION_MAJOR
#include <mutex>

#include <caf/anon_mail.hpp>

/// Call before a system is made that has the messages of this block.
#define ADLM_REGISTER_MESSAGES(block) adlm::portable::register_with_io<caf::id_block::block>()
#else
#define ADLM_REGISTER_MESSAGES(block)
#endif

// Where the I/O and OpenSSL modules of CAF 0.17 and 1.x differ.
namespace adlm::portable {

#ifdef CAF_VERSION_MAJOR

using Buffer = caf::byte_buffer;

template <class Block>
void register_with_io() {
  static std::once_flag once;
  std::call_once(once, [] {
    caf::io::middleman::init_global_meta_objects();
    caf::openssl::manager::init_global_meta_objects();
    caf::init_global_meta_objects<Block>();
  });
}

template <class Message>
void send_in_a_second(const caf::actor& to, Message message) {
  caf::anon_mail(std::move(message)).delay(std::chrono::seconds(1)).send(to);
}

inline void append(const Frame& frame, Buffer& buffer) {
  Bytes bytes;
  append_frame(frame, bytes);
  const auto* first = reinterpret_cast<const std::byte*>(bytes.data());
  buffer.insert(buffer.end(), first, first + bytes.size());
}

inline void name_tls_files(const TlsFiles& files, caf::actor_system_config& config) {
  caf::put(config.content, "caf.openssl.certificate", files.certificate);
  caf::put(config.content, "caf.openssl.key", files.key);
  caf::put(config.content, "caf.openssl.cafile", files.authority);
}

#else

using Buffer = Bytes;

template <class Message>
void send_in_a_second(const caf::actor& to, Message message) {
  caf::delayed_anon_send(to, std::chrono::seconds(1), std::move(message));
}

inline void append(const Frame& frame, Buffer& buffer) {
  append_frame(frame, buffer);
}

inline void name_tls_files(const TlsFiles& files, caf::actor_system_config& config) {
  config.openssl_certificate = files.certificate;
  config.openssl_key = files.key;
  config.openssl_cafile = files.authority;
}

#endif

}  // namespace adlm::portable
