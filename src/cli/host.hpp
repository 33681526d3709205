#pragma once

#include <functional>
#include <ostream>

#include "adlm/model/catalog.hpp"
#include "adlm/simulation/engine.hpp"
#include "adlm/simulation/remote/endpoint.hpp"

namespace adlm {

struct Scenario;

enum class EngineKind { actors, direct };

struct EngineOptions {
  int threads = 0;                     ///< 0 leaves the choice to the engine
  const Scenario* scenario = nullptr;  ///< for an engine that runs parts of it elsewhere
  int processes = 0;                   ///< local workers to start
  std::vector<Endpoint> workers;
  TlsFiles tls;
  bool insecure = false;
  EngineKind kind = EngineKind::actors;

  bool uses_workers() const { return processes > 0 || !workers.empty(); }
};

struct WorkerOptions {
  Endpoint listen;
  int threads = 0;  ///< to offer; 0 for one on each core
  TlsFiles tls;
  bool insecure = false;
  std::optional<double> idle_exit_s;
  bool attached = false;  ///< started by --processes, which reads the port from its standard input
};

enum class ExitCode {
  ok = 0,
  failure = 1,
  bad_input = 2,
  unexpected_status = 3,
  interrupted = 130
};

/// What the commands need from the world outside. Tests hand in their own.
struct Host {
  std::ostream& out;
  std::ostream& err;
  bool err_is_terminal = false;
  std::function<std::unique_ptr<Engine>(const EngineOptions&)> make_engine;
  std::function<double()> wall_s;  ///< a steady clock, in seconds
  std::function<bool()> interrupted;
  Catalog catalog = Catalog::standard();
  std::function<ExitCode(const WorkerOptions&, const Host&)> serve;  ///< `adlm worker`
  /// Stands in for fork(2), for an interpreter that must prepare for one. Empty for fork(2) itself.
  std::function<int()> fork;
};

/// Runs a command line, given without the program's name. Returns the exit code, and never throws.
int run_command_line(std::vector<std::string> arguments, const Host& host);

/// The same, but an error is thrown and not printed.
ExitCode run_or_throw(std::vector<std::string> arguments, const Host& host);

}  // namespace adlm
