#pragma once

#include "adlm/cli/host.hpp"

namespace adlm {

/// The engine whose nodes run on `options.workers`, or in `options.processes` copies of this
/// program. It connects at once, and throws if a worker cannot be had.
std::unique_ptr<Engine> make_remote_engine(const EngineOptions& options, std::ostream& warnings);

/// `adlm worker`: serves one coordinator after another, until it is interrupted or idle.
ExitCode serve_as_worker(const WorkerOptions& options, const Host& host);

}  // namespace adlm
