#pragma once

#include <caf/actor_system.hpp>
#include <caf/actor_system_config.hpp>
#include <caf/allowed_unsafe_message_type.hpp>
#include <caf/event_based_actor.hpp>
#include <caf/logger.hpp>

// Where the cores of CAF 0.17 and 1.x differ. Only 1.x defines CAF_VERSION_MAJOR.
#ifdef CAF_VERSION_MAJOR
#include <caf/init_global_meta_objects.hpp>
#include <caf/intrusive/linked_list.hpp>
#include <caf/scheduler.hpp>

#define ADLM_BEGIN_MESSAGES(block, offset) \
  CAF_BEGIN_TYPE_ID_BLOCK(block, first_custom_type_id + (offset))
#define ADLM_MESSAGE(block, type) CAF_ADD_TYPE_ID(block, (type)) CAF_ALLOW_UNSAFE_MESSAGE_TYPE(type)
#define ADLM_END_MESSAGES(block) CAF_END_TYPE_ID_BLOCK(block)
#else
#include <caf/execution_unit.hpp>

#define ADLM_BEGIN_MESSAGES(block, offset)
#define ADLM_MESSAGE(block, type) CAF_ALLOW_UNSAFE_MESSAGE_TYPE(type)
#define ADLM_END_MESSAGES(block)
#endif

namespace adlm::portable {

#ifdef CAF_VERSION_MAJOR

using Context = caf::scheduler;
using Enqueued = bool;

class ExecutionUnit : public Context {
 public:
  explicit ExecutionUnit(caf::actor_system* system) : system_(system) {}

  caf::actor_system& system() const { return *system_; }
  virtual void exec_later(caf::resumable* job) = 0;

 private:
  void schedule(caf::resumable* job) override { exec_later(job); }
  void delay(caf::resumable* job) override { exec_later(job); }
  void start() override {}

  caf::actor_system* system_;
};

template <class Message>
using Envelope = caf::mailbox_element;

template <class Message>
std::unique_ptr<Envelope<Message>> envelope(Message message) {
  return caf::make_mailbox_element(nullptr, caf::make_message_id(), std::move(message));
}

template <class Message>
Message& content(Envelope<Message>& mail) {
  return mail.payload.template get_mutable_as<Message>(0);
}

/// This CAF keeps its mailbox's queues to itself, so the letters lie beside it.
class ActorBase : public caf::event_based_actor {
 public:
  using caf::event_based_actor::event_based_actor;

 protected:
  auto& letters() { return letters_; }
  std::size_t letter_count() { return letters_.size(); }
  caf::mailbox_element_ptr take_letter() { return letters_.pop_front(); }

 private:
  caf::intrusive::linked_list<caf::mailbox_element> letters_;
};

inline void leave_logger() {
  caf::logger::current_logger(nullptr);
}

#else

using Context = caf::execution_unit;
using Enqueued = void;
using ExecutionUnit = Context;

template <class Message>
using Envelope = caf::mailbox_element_vals<Message>;

template <class Message>
std::unique_ptr<Envelope<Message>> envelope(Message message) {
  return std::make_unique<Envelope<Message>>(nullptr, caf::make_message_id(),
                                             caf::mailbox_element::forwarding_stack{},
                                             std::move(message));
}

template <class Message>
Message& content(Envelope<Message>& mail) {
  return std::get<0>(mail.data());
}

class ActorBase : public caf::event_based_actor {
 public:
  using caf::event_based_actor::event_based_actor;

 protected:
  /// The part of the mailbox that a sender in the same lane may write to without atomic operations.
  auto& letters() { return std::get<normal_queue_index>(mailbox().queue().queues()); }
  std::size_t letter_count() { return letters().total_task_size(); }
  caf::mailbox_element_ptr take_letter() { return letters().take_front(); }
};

inline void leave_logger() {
  caf::logger::set_current_actor_system(nullptr);
}

#endif

/// Sets a system up for actors that all run in lanes, with as few threads of its own as it allows.
caf::actor_system_config& for_lanes(caf::actor_system_config& config);

/// Leaves CAF's own servers one thread, which sleeps and does not poll.
void use_one_thread(caf::actor_system_config& config);

}  // namespace adlm::portable
