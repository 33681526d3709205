#include "adlm/python/interpreter.hpp"

#include <future>
#include <sstream>

#include "adlm/simulation/direct_engine.hpp"
#include "adlm_actors/actor_engine.hpp"

namespace adlm::python {
namespace {

/// Taking the GIL in every round would make a run wait for Python's other threads.
constexpr std::chrono::duration<double> signal_period = std::chrono::milliseconds(50);

double steady_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// As os.fork does it, so that the child can run Python.
int fork_interpreter() {
  const py::gil_scoped_acquire lock;
  PyOS_BeforeFork();
  const pid_t child = ::fork();
  const int error = errno;
  if (child == 0)
    PyOS_AfterFork_Child();
  else
    PyOS_AfterFork_Parent();
  errno = error;
  return child;
}

/// Python 3.12 leaves the traceback on the exception, and earlier ones beside it.
py::object with_traceback(const py::error_already_set& error) {
  return error.trace() ? error.value().attr("with_traceback")(error.trace()) : error.value();
}

}  // namespace

/// A stream to a method of the session.
class Interpreter::Output final : private std::stringbuf {
 public:
  Output(Interpreter& python, const char* method) : python_(&python), method_(method) {
    stream << std::unitbuf;
  }

  std::ostream stream{this};

 private:
  int sync() override {
    python_->ask_session([&] { python_->session_.attr(method_)(py::bytes(str())); });
    str("");
    return 0;
  }

  Interpreter* python_;
  const char* method_;
};

class Interpreter::WatchedEngine final : public Engine {
 public:
  WatchedEngine(Interpreter& python, const EngineOptions& options)
      : python_(&python),
        actors_(options.kind == EngineKind::actors ? make_actor_engine(options) : nullptr) {}

  void run(const World& world, Coordinator& coordinator) override {
    python_->coordinator_ = &coordinator;
    const auto forget = [](Interpreter* python) { python->coordinator_ = nullptr; };
    const std::unique_ptr<Interpreter, decltype(forget)> at_the_end(python_, forget);
    if (!actors_)
      return DirectEngine().run(world, coordinator);
    // Python handles signals on its main thread alone, which the actors would leave asleep.
    auto done = std::async(std::launch::async, [&] { actors_->run(world, coordinator); });
    while (done.wait_for(signal_period) != std::future_status::ready)
      python_->handle_signals();
    done.get();
  }

 private:
  Interpreter* python_;
  std::unique_ptr<Engine> actors_;
};

ExitCode Interpreter::run(std::vector<std::string> arguments, Catalog catalog) {
  Output out(*this, "write_out");
  Output err(*this, "write_err");
  double checked_s = 0;
  const auto interrupted = [&] {
    if (const double now = steady_seconds(); now - checked_s > signal_period.count()) {
      checked_s = now;
      handle_signals();
    }
    return stopping_.load();
  };
  const Host host{.out = out.stream,
                  .err = err.stream,
                  .err_is_terminal = session_.attr("terminal").cast<bool>(),
                  .make_engine =
                      [this](const EngineOptions& options) {
                        return std::make_unique<WatchedEngine>(*this, options);
                      },
                  .wall_s = steady_seconds,
                  .interrupted = interrupted,
                  .catalog = std::move(catalog),
                  .fork = fork_interpreter};
  const py::gil_scoped_release unlocked;
  return run_or_throw(std::move(arguments), host);
}

void Interpreter::fail(const py::error_already_set& error, const std::string& node) {
  // In a stress test's child, an exception ends only that run.
  if (::getpid() == process_)
    stopping_ = failed_ = true;
  const std::int64_t round = coordinator_ != nullptr ? coordinator_->round() : 0;
  throw std::runtime_error(py::str(session_.attr("fail")(with_traceback(error), node, round)));
}

void Interpreter::ask_session(const std::function<void()>& code) {
  const py::gil_scoped_acquire lock;
  try {
    code();
  } catch (const py::error_already_set& error) {
    stopping_ = failed_ = true;
    session_.attr("abort")(with_traceback(error));
  }
}

void Interpreter::handle_signals() {
  ask_session([&] {
    if (PyErr_CheckSignals() != 0)
      throw py::error_already_set();
    if (session_.attr("stopping").cast<bool>())
      stopping_ = true;
  });
}

}  // namespace adlm::python
