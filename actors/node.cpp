#include "adlm_actors/node.hpp"

namespace adlm {

NodeActor::NodeActor(caf::actor_config& config, Lane* lane, PostOffice* office, NodeId id)
    : Actor(config, lane),
      id_(id),
      office_(office),
      peers_(office->directory().world.method.problem().graph().neighbours(id).size()),
      station_(std::in_place, office->directory().world, id) {
  footprint_bytes_ = sizeof *this;
  become(office->node_behavior());
}

void NodeActor::settle_in(const NodeActor* next) {
  const Graph& graph = office_->directory().world.method.problem().graph();
  std::ranges::transform(graph.neighbours(id_), peers_.begin(),
                         [&](NodeId peer) { return office_->seat_of(peer); });
  // What is allocated in a row mostly lies in a row, so all that this node owns ends at the next.
  constexpr std::size_t most_bytes = 16 << 10;
  const auto gap = reinterpret_cast<std::uintptr_t>(next) - reinterpret_cast<std::uintptr_t>(this);
  if (gap <= most_bytes)
    footprint_bytes_ = static_cast<std::uint32_t>(gap);
}

void NodeActor::take(Collect collect) {
  PostOffice::Tray& tray = office_->tray();
  tray.answers.answers.push_back(station_->answer(collect.last_round_counts));
  ++tray.count;
  station_.reset();
}

Actor::resume_result NodeActor::resume(portable::Context* lane, std::size_t most) {
  office_->serve(*this);
  for (const std::uint32_t seat : peers_)
    if (NodeActor* peer = office_->seated(seat)) {
      __builtin_prefetch(&peer->awaited_);
      __builtin_prefetch(&peer->letters());
    }
  try {
    if (!station_)
      throw std::logic_error("it was sent mail after its run");
    read_packets();
    const bool has_orders = !mailbox().blocked();
    if (has_orders && Actor::resume(lane, most) == done)
      return done;
    if (station_)
      advance();
  } catch (...) {
    die_of(std::current_exception());
    return done;
  }
  awake_ = false;
  return awaiting_message;
}

void NodeActor::read_packets() {
  while (caf::mailbox_element_ptr mail = take_letter()) {
    LetterPtr letter(static_cast<Letter*>(mail.release()));
    station_->receive(packet_in(*letter));
    office_->recycle(std::move(letter));
  }
}

void NodeActor::advance() {
  Station& station = *station_;
  while (station.ready()) {
    if (station.has_step()) {
      station.step(*office_);
    } else {
      office_->tray().tally.add(station.report());
      ++office_->tray().count;
    }
  }
  awaited_ = station.granted() ? station.receiver().awaited() : Time{};
  missing_ = station.receiver().missing();
}

void NodeActor::report_death(const std::string& cause) {
  const Directory& directory = office_->directory();
  tell(directory.lead,
       Breakdown{"the actor of node " + directory.world.method.problem().names()[id_] +
                 " died: " + cause});
}

}  // namespace adlm
