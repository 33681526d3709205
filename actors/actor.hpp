#pragma once

#include <caf/actor_cast.hpp>
#include <caf/actor_system.hpp>
#include <caf/event_based_actor.hpp>

#include "adlm_actors/lane.hpp"
#include "adlm_actors/messages.hpp"

namespace adlm {

/// An actor's address, without a share in its life. Every actor of a run is kept alive until all
/// lanes have stopped, so neighbours can point at each other and form no cycle of handles.
using Address = caf::abstract_actor*;

inline Address address_of(const caf::actor& handle) {
  return caf::actor_cast<caf::abstract_actor*>(handle);
}

/// Sends with no sender, which saves two atomic counts a message. Nothing here is ever replied to.
template <class Message>
void tell(Address to, Message&& message, caf::execution_unit* context = nullptr) {
  to->enqueue(caf::make_mailbox_element(nullptr, caf::make_message_id(), {},
                                        std::forward<Message>(message)),
              context);
}

/// What all our actors share: they run in one lane, and say so if they die, since a round
/// would wait for them for ever.
class Actor : public caf::event_based_actor {
 public:
  Actor(caf::actor_config& config, Lane* lane);

  using caf::event_based_actor::enqueue;
  void enqueue(caf::mailbox_element_ptr mail, caf::execution_unit* from) override;
  resume_result resume(caf::execution_unit* lane, std::size_t most) override;

 protected:
  template <class Message>
  void tell(Address to, Message&& message) {
    adlm::tell(to, std::forward<Message>(message), lane_);
  }

  /// `first_used` is where in the actor the memory begins that this turn will need.
  void wake(const void* first_used) {
    if (std::exchange(awake_, true))
      return;
    const auto* first = static_cast<const char*>(first_used);
    const char* end = reinterpret_cast<const char*>(this) + footprint_bytes_;
    lane_->schedule({this,
                     {first, static_cast<std::size_t>(end - first)},
                     letters().peek(),
                     letters().total_task_size()});
  }

  /// The part of the mailbox that a sender in the same lane may write to without atomic operations.
  normal_queue& letters() { return std::get<normal_queue_index>(mailbox().queue().queues()); }

  /// Ends the actor as an exception in a handler does.
  void die_of(const std::exception_ptr& thrown);
  virtual void report_death(const std::string& cause) = 0;

  Lane* lane_;
  std::uint32_t footprint_bytes_ = 0;
  bool awake_ = false;  ///< it is waiting for its lane, or running
};

/// Makes an actor that first runs when it gets a message, and that the system does not wait for.
template <class Kind, class... Arguments>
caf::actor spawn_in(Lane& lane, Arguments&&... arguments) {
  auto actor = lane.system().spawn<Kind, caf::lazy_init + caf::hidden>(
      &lane, std::forward<Arguments>(arguments)...);
  // Spawning gives this thread a share in the logger, and the system cannot end while it has one.
  caf::logger::set_current_actor_system(nullptr);
  return actor;
}

std::string text_of(const std::exception_ptr& thrown);

}  // namespace adlm
