#include "adlm/study/pool.hpp"

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <optional>
#include <system_error>
#include <utility>
#include <vector>

#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sched.h>
#include <sys/prctl.h>
#endif

namespace adlm {
namespace {

/// What a child sends before the text of a result, or of an error.
struct ReplyHead {
  std::size_t size = 0;
  std::size_t failed = 0;
};

/// Repeats a read or a write until `size` bytes have passed. False if the other end is gone.
template <class Transfer>
bool transfer_all(std::size_t size, const Transfer& transfer) {
  for (std::size_t done = 0; done < size;) {
    const ssize_t count = transfer(done);
    if (count > 0)
      done += count;
    else if (count == 0 || errno != EINTR)
      return false;
  }
  return true;
}

bool send_bytes(int socket, const void* bytes, std::size_t size) {
  return transfer_all(size, [&](std::size_t done) {
    return ::send(socket, static_cast<const char*>(bytes) + done, size - done, MSG_NOSIGNAL);
  });
}

bool receive_bytes(int socket, void* bytes, std::size_t size) {
  return transfer_all(size, [&](std::size_t done) {
    return ::read(socket, static_cast<char*>(bytes) + done, size - done);
  });
}

[[noreturn]] void serve_jobs(Jobs& jobs, int socket) noexcept {
  // Ctrl-C reaches the whole process group, and it is for the parent to act on.
  std::signal(SIGINT, SIG_IGN);
#ifdef __linux__
  // Elsewhere the child of a killed parent ends after its job, when it finds the socket closed.
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
  jobs.enter_child();
  for (std::size_t job = 0; receive_bytes(socket, &job, sizeof job);) {
    ReplyHead head;
    std::string text;
    try {
      text = jobs.work(job);
    } catch (const std::exception& error) {
      text = error.what();
      head.failed = 1;
    }
    head.size = text.size();
    if (!send_bytes(socket, &head, sizeof head) || !send_bytes(socket, text.data(), text.size()))
      break;
  }
  // Destructors and buffered output are the parent's, and must not run twice.
  ::_exit(0);
}

class Children {
 public:
  explicit Children(Jobs& jobs) : jobs_(&jobs) {}
  Children(const Children&) = delete;
  Children& operator=(const Children&) = delete;

  ~Children() {
    for (Child& child : children_) {
      end(child);
      ::close(child.socket);
    }
  }

  void start(const std::function<int()>& fork) {
    std::array<int, 2> ends{};
    if (::socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0)
      fail_to_start(errno);
    Child& child = children_.emplace_back(Child{ends[0]});
    child.id = fork ? fork() : ::fork();
    const int error = errno;
    if (child.id == 0) {
      for (const Child& other : children_)
        ::close(other.socket);
      serve_jobs(*jobs_, ends[1]);
    }
    ::close(ends[1]);
    if (child.id < 0)
      fail_to_start(error);
  }

  /// Gives each idle child the next job. False once every child is idle for good.
  bool assign(std::size_t count) {
    bool busy = false;
    for (Child& child : children_) {
      if (!child.job && next_ < count) {
        child.job = next_;
        // A child that is dead shows when its reply is read.
        send_bytes(child.socket, &next_, sizeof next_);
        ++next_;
      }
      busy = busy || child.job;
    }
    return busy;
  }

  void collect_replies() {
    std::vector<pollfd> sockets;
    sockets.reserve(children_.size());
    for (const Child& child : children_)
      sockets.push_back({child.job ? child.socket : -1, POLLIN, 0});
    if (::poll(sockets.data(), sockets.size(), 100) <= 0)
      return;
    for (std::size_t i = 0; i < sockets.size(); ++i)
      if (sockets[i].revents != 0)
        collect_reply(children_[i]);
  }

 private:
  struct Child {
    int socket;
    pid_t id = -1;
    std::optional<std::size_t> job;
  };

  [[noreturn]] static void fail_to_start(int error) {
    throw std::system_error(error, std::generic_category(),
                            "cannot start another process (try fewer --jobs)");
  }

  /// Returns how it ended. A child owns no file, so nothing is lost with it.
  static std::string end(Child& child) {
    int status = 0;
    if (const pid_t id = std::exchange(child.id, -1); id > 0) {
      ::kill(id, SIGKILL);
      while (::waitpid(id, &status, 0) < 0 && errno == EINTR) {
      }
    }
    return WIFSIGNALED(status) ? ::strsignal(WTERMSIG(status))
                               : "exit code " + std::to_string(WEXITSTATUS(status));
  }

  void collect_reply(Child& child) {
    const std::size_t job = std::exchange(child.job, std::nullopt).value_or(0);
    ReplyHead head;
    const bool alive = receive_bytes(child.socket, &head, sizeof head);
    std::string text(alive ? head.size : 0, '\0');
    if (!alive || !receive_bytes(child.socket, text.data(), text.size()))
      throw std::runtime_error(jobs_->describe(job) + ": its process died (" + end(child) + ")");
    if (head.failed != 0)
      throw std::runtime_error(jobs_->describe(job) + ": " + text);
    jobs_->collect(job, std::move(text));
  }

  Jobs* jobs_;
  std::vector<Child> children_;
  std::size_t next_ = 0;
};

}  // namespace

void run_in_children(Jobs& jobs, std::size_t count, std::size_t processes,
                     const std::function<int()>& fork) {
  Children children(jobs);
  for (std::size_t i = 0; i < std::min(count, processes); ++i)
    children.start(fork);
  while (!jobs.should_stop() && children.assign(count))
    children.collect_replies();
}

std::size_t usable_cores() {
#ifdef __linux__
  if (cpu_set_t cores; ::sched_getaffinity(0, sizeof cores, &cores) == 0)
    return CPU_COUNT(&cores);
#endif
  return std::max(::sysconf(_SC_NPROCESSORS_ONLN), 1L);
}

}  // namespace adlm
