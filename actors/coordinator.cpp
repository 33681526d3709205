#include "adlm_actors/actor.hpp"

namespace adlm {
namespace {

/// Runs the Coordinator's rounds through the hubs, and quits when the run is over.
class CoordinatorActor final : public Actor {
 public:
  CoordinatorActor(caf::actor_config& config, const Directory* directory, Coordinator* coordinator)
      : Actor(config), directory_(directory), coordinator_(coordinator) {}

  caf::behavior make_behavior() override {
    for (const Address hub : directory_->hubs)
      monitor(caf::actor_cast<caf::actor>(hub));
    set_down_handler(
        [this](const caf::down_msg& down) { abandon("a hub actor died: " + cause_of(down)); });
    return {
        [this](const Tally& part) {
          tally_.add(part);
          if (--awaited_ > 0)
            return;
          coordinator_->take(std::exchange(tally_, {}));
          proceed();
        },
        [this](Begin) { proceed(); },
        [this](Answers& part) {
          for (Answer& answer : part.answers)
            coordinator_->collect(std::move(answer));
          if (--awaited_ == 0)
            quit();
        },
        [this](const Breakdown& breakdown) { abandon(breakdown.reason); },
    };
  }

 private:
  void proceed() {
    const auto& hubs = directory_->hubs;
    awaited_ = hubs.size();
    if (coordinator_->finished()) {
      for (const Address hub : hubs)
        tell(hub, Collect{coordinator_->last_round_counts()});
      return;
    }
    const Grant grant = coordinator_->grant();
    for (std::size_t first = 0; first < hubs.size(); first += directory_->chain_length())
      tell(hubs[first], grant);
  }

  void abandon(const std::string& reason) {
    coordinator_->abandon(reason);
    quit();
  }

  const Directory* directory_;
  Coordinator* coordinator_;
  std::size_t awaited_ = 0;
  Tally tally_;
};

}  // namespace

caf::actor spawn_coordinator(caf::actor_system& system, const Directory& directory,
                             Coordinator& coordinator) {
  return system.spawn<CoordinatorActor, caf::lazy_init>(&directory, &coordinator);
}

}  // namespace adlm
