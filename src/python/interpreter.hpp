#pragma once

#include <atomic>

#include <pybind11/pybind11.h>
#include <unistd.h>

#include "adlm/cli/host.hpp"

namespace adlm::python {

namespace py = pybind11;

/// Python, as one command sees it. The command runs without the GIL, and takes it through here.
class Interpreter {
 public:
  /// `session` is an adlm._session.Session, which must outlive this.
  explicit Interpreter(py::handle session) : session_(session) {}

  /// Call with the GIL.
  ExitCode run(std::vector<std::string> arguments, Catalog catalog);

  /// Runs the user's code with the GIL. What it raises is noted with the node and the round, and
  /// ends the command.
  template <class Code>
  auto call(const std::string& node, const Code& code) {
    const py::gil_scoped_acquire lock;
    if (failed_)
      throw std::runtime_error("the command was stopped by an exception");
    try {
      try {
        return code();
      } catch (const py::builtin_exception& error) {
        error.set_error();
        throw py::error_already_set();
      }
    } catch (const py::error_already_set& error) {
      fail(error, node);
    }
  }

 private:
  class Output;
  class WatchedEngine;

  [[noreturn]] void fail(const py::error_already_set& error, const std::string& node);
  /// Runs code of the session, in which a signal's handler may raise.
  void ask_session(const std::function<void()>& code);
  void handle_signals();

  py::handle session_;
  pid_t process_ = ::getpid();
  const Coordinator* coordinator_ = nullptr;  ///< of the run that is under way
  std::atomic<bool> stopping_ = false;
  bool failed_ = false;  ///< so no more of the user's code is to run; the GIL guards it
};

/// A Python object in a C++ one, which may be destroyed without the GIL.
class Owned {
 public:
  Owned() = default;
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  // NOLINTNEXTLINE(bugprone-exception-escape): taking the GIL fails only if Python is gone
  ~Owned() {
    const py::gil_scoped_acquire lock;
    object.release().dec_ref();
  }

  py::object object;
};

}  // namespace adlm::python
