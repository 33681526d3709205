#include "adlm_actors/actor.hpp"

namespace adlm {
namespace {

/// One sensor, anchor or block. It sends its packets straight to its neighbours' actors.
class NodeActor final : public Actor, private Post {
 public:
  NodeActor(caf::actor_config& config, const Directory* directory, NodeId id, std::size_t hub)
      : Actor(config),
        station_(directory->world, id),
        peers_(directory->world.method.problem().graph().neighbours(id).size()),
        directory_(directory),
        id_(id),
        hub_index_(hub) {}

  caf::behavior make_behavior() override {
    return {
        [this](Packet& packet) {
          station_.receive(std::move(packet));
          advance();
        },
        [this](const Grant& grant) {
          // Otherwise CAF takes a global lock each time that it resumes an actor.
          caf::logger::set_current_actor_system(nullptr);
          if (hub_ == nullptr)
            look_up_addresses();
          station_.grant(grant);
          advance();
        },
        [this](Collect collect) {
          tell(hub_, Answers{{station_.answer(collect.last_round_counts)}});
        },
    };
  }

 private:
  void look_up_addresses() {
    hub_ = directory_->hubs[hub_index_];
    std::ranges::transform(directory_->world.method.problem().graph().neighbours(id_),
                           peers_.begin(), [&](NodeId peer) { return directory_->nodes[peer]; });
  }

  void advance() {
    while (station_.ready()) {
      if (station_.has_step())
        station_.step(*this);
      else
        tell(hub_, station_.report());
    }
  }

  void post(LinkId link, Packet&& packet) override { tell(peers_[link], std::move(packet)); }

  Station station_;
  std::vector<Address> peers_;
  Address hub_ = nullptr;
  const Directory* directory_;
  NodeId id_;
  std::size_t hub_index_;
};

}  // namespace

caf::actor spawn_node(caf::actor_system& system, const Directory& directory, NodeId id,
                      std::size_t hub) {
  return system.spawn<NodeActor, caf::lazy_init>(&directory, id, hub);
}

}  // namespace adlm
