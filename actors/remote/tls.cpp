#include "adlm_actors/remote/tls.hpp"

#include <caf/io/middleman.hpp>
#include <caf/io/network/default_multiplexer.hpp>
#include <caf/io/network/stream_impl.hpp>
#include <caf/openssl/manager.hpp>
#include <caf/openssl/session.hpp>
#include <openssl/err.h>

#include "adlm/core/error.hpp"
#include "adlm_actors/remote/caf_io_adapter.hpp"

namespace adlm {
namespace {

namespace net = caf::io::network;

/// Also empties this thread's list of errors, which would otherwise fail the next call on any
/// other connection.
std::string take_tls_error() {
  const char* reason = ERR_reason_error_string(ERR_peek_error());
  ERR_clear_error();
  return reason == nullptr ? "" : reason;
}

class TlsPolicy {
 public:
  TlsPolicy(caf::openssl::session_ptr session, std::shared_ptr<std::string> trouble)
      : session_(std::move(session)), trouble_(std::move(trouble)) {}

  net::rw_state read_some(std::size_t& done, int socket, void* bytes, std::size_t count) {
    return noted(session_->read_some(done, socket, bytes, count));
  }
  net::rw_state write_some(std::size_t& done, int socket, const void* bytes, std::size_t count) {
    // OpenSSL counts in an int, and a long write would hold up the heartbeats.
    return noted(session_->write_some(done, socket, bytes, std::min<std::size_t>(count, 1 << 20)));
  }
  bool must_read_more(int socket, std::size_t threshold) {
    return session_->must_read_more(socket, threshold);
  }

 private:
  net::rw_state noted(net::rw_state state) {
    if (state == net::rw_state::failure)
      if (std::string reason = take_tls_error(); trouble_->empty())
        *trouble_ = std::move(reason);
    return state;
  }

  caf::openssl::session_ptr session_;
  std::shared_ptr<std::string> trouble_;
};

class TlsScribe final : public caf::io::scribe {
 public:
  TlsScribe(net::default_multiplexer& backend, int socket, TlsPolicy policy)
      : scribe(net::conn_hdl_from_socket(socket)), stream_(backend, socket, std::move(policy)) {}

  void configure_read(caf::io::receive_policy::config config) override {
    stream_.configure_read(config);
    stream_.start(this);
    stream_.force_empty_write(this);  // moves the handshake on
  }
  void graceful_shutdown() override {
    stream_.graceful_shutdown();
    detach(&stream_.backend(), false);
  }
  void ack_writes(bool enable) override { stream_.ack_writes(enable); }
  portable::Buffer& wr_buf() override { return stream_.wr_buf(); }
  portable::Buffer& rd_buf() override { return stream_.rd_buf(); }
  void flush() override { stream_.flush(this); }
  void add_to_loop() override { stream_.activate(this); }
  void remove_from_loop() override { stream_.passivate(); }

  std::string addr() const override {
    const auto address = net::remote_addr_of_fd(stream_.fd());
    return address ? *address : "";
  }
  std::uint16_t port() const override {
    const auto port = net::remote_port_of_fd(stream_.fd());
    return port ? *port : 0;
  }

 private:
  net::stream_impl<TlsPolicy> stream_;
};

}  // namespace

void configure_tls(const TlsFiles& files, caf::actor_system_config& config) {
  if (!files.enabled())
    return;
  portable::name_tls_files(files, config);
  config.load<caf::openssl::manager>();
}

void check_tls(const TlsFiles& files) {
  if (!files.enabled())
    return;
  const std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)> trial(SSL_CTX_new(TLS_method()),
                                                                SSL_CTX_free);
  const auto need = [](int result, const char* flag, const std::string& file, const char* what) {
    if (result != 1)
      throw InputError({flag}, "cannot use " + file + " (" + take_tls_error() + "); give " + what);
  };
  // A key with a passphrase would be asked for at every connection.
  SSL_CTX_set_default_passwd_cb(trial.get(), [](char*, int, int, void*) { return -1; });
  need(SSL_CTX_use_certificate_chain_file(trial.get(), files.certificate.c_str()), "--tls-cert",
       files.certificate, "a certificate in PEM format");
  need(SSL_CTX_use_PrivateKey_file(trial.get(), files.key.c_str(), SSL_FILETYPE_PEM), "--tls-key",
       files.key, "the key of --tls-cert in PEM format, with no passphrase");
  need(SSL_CTX_load_verify_locations(trial.get(), files.authority.c_str(), nullptr), "--tls-ca",
       files.authority, "the authority's certificate in PEM format");
}

caf::io::scribe_ptr make_stream(caf::actor_system& system, Socket socket, bool accepted,
                                const std::shared_ptr<std::string>& trouble) {
  auto& backend = static_cast<net::default_multiplexer&>(system.middleman().backend());
  if (!system.has_openssl_manager())
    return backend.new_scribe(socket.release());
  net::nonblocking(socket.get(), true);
  auto session = caf::openssl::make_session(system, socket.get(), accepted);
  if (session == nullptr)
    throw std::runtime_error("failed the TLS handshake: " + take_tls_error());
  return caf::make_counted<TlsScribe>(backend, socket.release(),
                                      TlsPolicy(std::move(session), trouble));
}

}  // namespace adlm
