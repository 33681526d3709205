#include "adlm_actors/troupe.hpp"

#include <thread>

namespace adlm {

Troupe::Troupe(caf::actor_system& system, const World& world, std::vector<Part> parts,
               std::vector<std::uint32_t> part_of, std::uint32_t first_part,
               const MakeLead& make_lead)
    : parts_(std::move(parts)), directory_{world, std::move(part_of)} {
  const NodeId nodes = world.method.problem().graph().size();
  directory_.part_of.resize(nodes);
  directory_.seat_of.resize(nodes);
  directory_.first_part = first_part;
  for (const Part& members : parts_) {
    const auto part = static_cast<std::uint32_t>(first_part + hubs_.size());
    for (const NodeId node : members)
      directory_.part_of[node] = part;
    hubs_.push_back(spawn_hub(lanes_.emplace_back(system), directory_, part, members));
    directory_.hubs.push_back(address_of(hubs_.back()));
  }
  lead_ = make_lead(lanes_.front(), *this);
  directory_.lead = address_of(lead_);
}

void Troupe::perform() {
  tell(directory_.lead, Begin{});
  std::vector<std::jthread> threads;
  try {
    for (Lane& lane : lanes_)
      if (&lane != &lanes_.front())
        threads.emplace_back([&lane] { lane.run(); });
    lanes_.front().run();
  } catch (...) {
    stop();
    throw;
  }
}

void Troupe::stop() {
  for (Lane& lane : lanes_)
    lane.stop();
}

Lead::Lead(caf::actor_config& config, Lane* lane, Troupe* troupe)
    : Actor(config, lane), troupe_(troupe) {}

caf::behavior Lead::make_behavior() {
  return {
      [this](const Shipment& shipment) { take(shipment); },
      [this](Tally& part) {
        if (tally_)
          tally_->add(part);
        else
          tally_ = std::move(part);
        if (all_are_in())
          take(*std::exchange(tally_, std::nullopt));
      },
      [this](Answers& part) {
        if (answers_.empty())
          answers_ = std::move(part.answers);
        else
          std::ranges::move(part.answers, std::back_inserter(answers_));
        if (all_are_in())
          take(std::exchange(answers_, {}));
      },
      [this](Begin) {
        for (const Address hub : directory().hubs)
          tell(hub, Begin{});
        begin();
      },
      [this](const Breakdown& breakdown) { take(breakdown); },
  };
}

bool Lead::all_are_in() {
  heard_ = (heard_ + 1) % directory().hubs.size();
  return heard_ == 0;
}

}  // namespace adlm
