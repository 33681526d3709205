#pragma once

#include <caf/actor_cast.hpp>
#include <caf/actor_system.hpp>
#include <caf/event_based_actor.hpp>
#include <caf/logger.hpp>

#include "adlm/run/coordinator.hpp"
#include "adlm_actors/messages.hpp"

namespace adlm {

/// An actor's address, without a share in its life. The engine keeps every actor of a run alive
/// until all have stopped, so neighbours can point at each other and form no cycle of handles.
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

/// The actors of one run. Filled in before the first message, and read-only from then on.
struct Directory {
  const World& world;
  std::vector<Address> nodes;  ///< by NodeId
  std::vector<Address> hubs;
  Address coordinator = nullptr;
  std::size_t chains = 1;  ///< hub i passes each grant on to hub i + 1 of its chain

  std::size_t chain_length() const { return (hubs.size() + chains - 1) / chains; }
};

/// What all our actors share: they die quietly, with the reason in their exit status.
class Actor : public caf::event_based_actor {
 public:
  explicit Actor(caf::actor_config& config) : caf::event_based_actor(config) {
    set_exception_handler([](std::exception_ptr& thrown) -> caf::error {
      try {
        std::rethrow_exception(thrown);
      } catch (const std::exception& error) {
        return caf::make_error(caf::sec::runtime_error, std::string(error.what()));
      } catch (...) {
        return caf::make_error(caf::sec::runtime_error, std::string("an unknown exception"));
      }
    });
  }

 protected:
  template <class Message>
  void tell(Address to, Message&& message) {
    adlm::tell(to, std::forward<Message>(message), context());
  }
};

inline std::string cause_of(const caf::down_msg& down) {
  const caf::message& details = down.reason.context();
  return details.match_elements<std::string>() ? details.get_as<std::string>(0) : "it was stopped";
}

// Each kind of actor is private to its file, and made by one of these.
caf::actor spawn_node(caf::actor_system& system, const Directory& directory, NodeId id,
                      std::size_t hub);
caf::actor spawn_hub(caf::actor_system& system, const Directory& directory, std::size_t index,
                     std::span<const NodeId> members);
caf::actor spawn_coordinator(caf::actor_system& system, const Directory& directory,
                             Coordinator& coordinator);

}  // namespace adlm
