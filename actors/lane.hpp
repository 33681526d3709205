#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <vector>

#include "adlm_actors/caf_adapter.hpp"
#include "adlm_actors/memory.hpp"

namespace adlm {

/// An actor system for actors that all run in lanes.
class Stage {
 public:
  Stage();

  caf::actor_system& system() { return system_; }

 private:
  caf::actor_system_config config_;
  caf::actor_system system_;
};

/// A CAF execution unit: one thread, and the actors that never run anywhere else.
///
/// CAF's schedulers move actors between cores, and take locks to do so. Here an actor's state stays
/// in one core's cache, and waking a neighbour is a push on a plain queue. A lane holds no share in
/// its actors' lives, so they must outlast `run`.
class Lane final : public portable::ExecutionUnit {
 public:
  /// Has more work for the lane whenever it runs dry.
  class Feeder {
   public:
    /// If this wakes no actor, the lane sleeps until mail comes from outside.
    virtual void feed() = 0;

   protected:
    ~Feeder() = default;
  };

  /// An actor to resume, and what it will read.
  struct Task {
    caf::resumable* job;
    Footprint state;
    const caf::mailbox_element::node_type* mail = nullptr;  ///< the first of a list
    std::size_t mail_count = 0;
  };

  explicit Lane(caf::actor_system& system) : portable::ExecutionUnit(&system) {}

  /// Resumes actors on the calling thread until `stop`.
  void run();

  // From the lane's own thread.
  void exec_later(caf::resumable* job) override { add({job}); }
  void add(const Task& task) { ready_.push_back(task); }
  void set_feeder(Feeder* feeder) { feeder_ = feeder; }

  // From any thread.
  void hand_in(caf::abstract_actor* to, caf::mailbox_element_ptr mail);
  void stop();

 private:
  struct Delivery {
    caf::abstract_actor* to;
    caf::mailbox_element_ptr mail;
  };

  void resume_ready();
  void await_news();
  bool take_news();

  std::vector<Task> ready_;
  std::vector<Task> running_;
  Feeder* feeder_ = nullptr;

  alignas(64) std::atomic<bool> has_news_ = false;  ///< `outside_` or `stopped_` has changed
  std::mutex lock_;
  std::condition_variable news_;
  std::vector<Delivery> outside_;
  bool stopped_ = false;
};

}  // namespace adlm
