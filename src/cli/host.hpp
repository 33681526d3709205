#pragma once

#include <functional>
#include <ostream>

#include "adlm/run/engine.hpp"
#include "adlm/scenario/catalog.hpp"

namespace adlm {

struct Scenario;

struct EngineOptions {
  int threads = 0;                     ///< 0 leaves the choice to the engine
  const Scenario* scenario = nullptr;  ///< for an engine that runs parts of it elsewhere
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
};

enum class ExitCode {
  ok = 0,
  failure = 1,
  bad_input = 2,
  unexpected_status = 3,
  interrupted = 130
};

/// Runs a command line, given without the program's name. Returns the exit code, and never throws.
int run_command_line(std::vector<std::string> arguments, const Host& host);

}  // namespace adlm
