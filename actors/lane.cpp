#include "adlm_actors/lane.hpp"

#include <chrono>
#include <limits>
#include <span>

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

}  // namespace

Stage::Stage() : system_(portable::for_lanes(config_)) {
  // The system cannot end while a thread has a share in its logger.
  portable::leave_logger();
}

void Lane::run() {
  // Otherwise CAF takes a global lock each time that it resumes an actor.
  portable::leave_logger();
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
