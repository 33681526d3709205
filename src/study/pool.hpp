#pragma once

#include <cstddef>
#include <functional>
#include <string>

namespace adlm {

/// Numbered jobs, each of which gives a text.
class Jobs {
 public:
  virtual ~Jobs() = default;

  /// In a child: called once, before its first job.
  virtual void enter_child() {}
  /// In a child.
  virtual std::string work(std::size_t job) = 0;

  /// In the parent, in the order in which the jobs end.
  virtual void collect(std::size_t job, std::string result) = 0;
  /// In the parent, at least ten times a second. True abandons the jobs that are left.
  virtual bool should_stop() = 0;
  /// Names a job in the message that says it failed.
  virtual std::string describe(std::size_t job) const = 0;
};

/// Does jobs 0 to `count` − 1 in child processes, and throws if one throws or dies.
///
/// Processes, and not threads: a run that crashes then takes no other with it, and can be named.
/// The caller must have no other threads, or give a `fork` that allows for them.
void run_in_children(Jobs& jobs, std::size_t count, std::size_t processes,
                     const std::function<int()>& fork = {});

/// The cores that this process may run on.
std::size_t usable_cores();

}  // namespace adlm
