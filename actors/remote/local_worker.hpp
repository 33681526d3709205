#pragma once

#include "adlm_actors/remote/socket.hpp"

namespace adlm {

/// This very program, started again as a worker. It has no port: it talks through `socket`, and
/// ends when that is closed or at the end of this scope.
class LocalWorker {
 public:
  LocalWorker(const Socket& socket, int threads);
  LocalWorker(const LocalWorker&) = delete;
  LocalWorker& operator=(const LocalWorker&) = delete;
  ~LocalWorker();

  int process_id() const { return id_; }

 private:
  int id_ = 0;
};

}  // namespace adlm
