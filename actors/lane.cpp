#include "adlm_actors/lane.hpp"

#include <chrono>
#include <limits>
#include <span>

#include <caf/detail/test_actor_clock.hpp>
#include <caf/logger.hpp>
#include <caf/scheduler/abstract_coordinator.hpp>
#include <caf/scoped_execution_unit.hpp>

namespace adlm {
namespace {

constexpr std::size_t all_mail = std::numeric_limits<std::size_t>::max();

/// Another lane often answers sooner than a sleeping thread could be woken.
constexpr std::chrono::microseconds time_to_spin{40};

constexpr std::size_t lists_at_once = 12;

/// A list that has left the cache is read one miss at a time. Walked side by side, several lists
/// have their misses together.
void prefetch_mail(std::span<Lane::Task> tasks) {
  constexpr std::size_t bytes_of_a_letter = 192;
  for (bool more = true; more;) {
    more = false;
    for (Lane::Task& task : tasks) {
      if (task.mail_count == 0)
        continue;
      Footprint{task.mail, bytes_of_a_letter}.prefetch();
      task.mail = task.mail->next;
      more = --task.mail_count > 0 || more;
    }
  }
}

/// Stands in for CAF's scheduler. Only CAF's own servers come here, once, to be told to exit.
class IdleScheduler final : public caf::scheduler::abstract_coordinator {
 public:
  using abstract_coordinator::abstract_coordinator;

  void start() override {}
  void stop() override {}
  caf::actor_clock& clock() noexcept override { return clock_; }

  void enqueue(caf::resumable* job) override {
    caf::scoped_execution_unit here(&system());
    job->resume(&here, all_mail);
    intrusive_ptr_release(job);
  }

 private:
  /// Time is simulated, so CAF's clock may stand still. It is read after every third message.
  caf::detail::test_actor_clock clock_;
};

caf::actor_system_config& without_threads(caf::actor_system_config& config) {
  config.module_factories.emplace_back(
      [](caf::actor_system& system) { return new IdleScheduler(system); });
  return config;
}

}  // namespace

Stage::Stage() : system_(without_threads(config_)) {
  // The system cannot end while a thread has a share in its logger.
  caf::logger::set_current_actor_system(nullptr);
}

void Lane::run() {
  // Otherwise CAF takes a global lock each time that it resumes an actor.
  caf::logger::set_current_actor_system(nullptr);
  for (;;) {
    if (has_news_.load(std::memory_order_relaxed) && !take_news())
      return;
    if (ready_.empty() && feeder_ != nullptr)
      feeder_->feed();
    if (ready_.empty())
      await_news();
    else
      resume_ready();
  }
}

void Lane::resume_ready() {
  running_.swap(ready_);
  running_.front().state.prefetch();
  for (std::size_t i = 0; i < running_.size(); ++i) {
    if (i % lists_at_once == 0)
      prefetch_mail(std::span(running_).subspan(i, std::min(lists_at_once, running_.size() - i)));
    if (i + 1 < running_.size())
      running_[i + 1].state.prefetch();
    running_[i].job->resume(this, all_mail);
  }
  running_.clear();
}

void Lane::hand_in(caf::abstract_actor* to, caf::mailbox_element_ptr mail) {
  const std::lock_guard guard(lock_);
  outside_.push_back({to, std::move(mail)});
  has_news_ = true;
  news_.notify_one();
}

void Lane::stop() {
  const std::lock_guard guard(lock_);
  stopped_ = true;
  has_news_ = true;
  news_.notify_one();
}

void Lane::await_news() {
  const auto tired = std::chrono::steady_clock::now() + time_to_spin;
  while (std::chrono::steady_clock::now() < tired)
    if (has_news_.load(std::memory_order_relaxed))
      return;
  std::unique_lock guard(lock_);
  news_.wait(guard, [&] { return has_news_.load(); });
}

/// Returns false once the lane is stopped.
bool Lane::take_news() {
  std::vector<Delivery> deliveries;
  {
    const std::lock_guard guard(lock_);
    if (stopped_)
      return false;
    deliveries.swap(outside_);
    has_news_ = false;
  }
  for (Delivery& delivery : deliveries)
    delivery.to->enqueue(std::move(delivery.mail), this);
  return true;
}

}  // namespace adlm
