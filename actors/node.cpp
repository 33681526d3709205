#include "adlm_actors/node.hpp"

namespace adlm {

NodeActor::NodeActor(caf::actor_config& config, Lane* lane, PostOffice* office, NodeId id)
    : Actor(config, lane),
      id_(id),
      office_(office),
      peers_(office->directory().world.method.problem().graph().neighbours(id).size()),
      station_(office->directory().world, id) {}

void NodeActor::look_up_peers() {
  const Graph& graph = office_->directory().world.method.problem().graph();
  std::ranges::transform(graph.neighbours(id_), peers_.begin(),
                         [&](NodeId peer) { return office_->find(peer); });
}

caf::behavior NodeActor::make_behavior() {
  return {
      [this](const Grant& grant) { station_.grant(grant); },
      [this](Collect collect) { tell(office_->hub(), station_.answer(collect.last_round_counts)); },
  };
}

Actor::resume_result NodeActor::resume(caf::execution_unit* lane, std::size_t most) {
  try {
    mailbox().fetch_more();
    read_packets();
    const bool has_orders = !std::get<urgent_queue_index>(mailbox().queue().queues()).empty();
    if (has_orders && Actor::resume(lane, most) == done)
      return done;
    advance();
  } catch (...) {
    die_of(std::current_exception());
    return done;
  }
  awake_ = false;
  return awaiting_message;
}

void NodeActor::read_packets() {
  auto& letters = std::get<normal_queue_index>(mailbox().queue().queues());
  while (caf::mailbox_element_ptr mail = letters.take_front()) {
    LetterPtr letter(static_cast<Letter*>(mail.release()));
    station_.receive(packet_in(*letter));
    office_->recycle(std::move(letter));
  }
}

void NodeActor::advance() {
  office_->serve(id_, peers_.data());
  while (station_.ready()) {
    if (station_.has_step())
      station_.step(*office_);
    else
      tell(office_->hub(), station_.report());
  }
  awaited_ = station_.granted() ? station_.receiver().awaited() : Time{};
  missing_ = station_.receiver().missing();
}

}  // namespace adlm
