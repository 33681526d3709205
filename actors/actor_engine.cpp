#include "adlm_actors/actor_engine.hpp"

#include <caf/actor_system_config.hpp>
#include <caf/scoped_actor.hpp>
#include <caf/send.hpp>

#include "adlm/run/placement.hpp"
#include "adlm_actors/actor.hpp"

namespace adlm {
namespace {

constexpr std::size_t nodes_in_a_hub = 256;

/// Owns the actors of one run, and stops them however the run ends.
class Troupe {
 public:
  explicit Troupe(caf::actor_system& system) : system_(&system) {}
  Troupe(const Troupe&) = delete;
  Troupe& operator=(const Troupe&) = delete;

  ~Troupe() {
    // Watchers were made last and go first, so that they do not hear of every other death.
    for (auto actor = actors_.rbegin(); actor != actors_.rend(); ++actor)
      caf::anon_send_exit(*actor, caf::exit_reason::kill);
    system_->await_all_actors_done();
  }

  Address add(caf::actor actor) { return address_of(actors_.emplace_back(std::move(actor))); }

 private:
  caf::actor_system* system_;
  std::vector<caf::actor> actors_;
};

class ActorEngine final : public Engine {
 public:
  explicit ActorEngine(const EngineOptions& options) : threads_(std::max(options.threads, 1)) {}

  void run(const World& world, Coordinator& coordinator) override {
    caf::actor_system_config config;
    config.set("scheduler.max-threads", threads_);
    // One shared queue is the fastest on one thread, and the slowest on several.
    config.set("scheduler.policy", threads_ == 1 ? caf::atom("sharing") : caf::atom("stealing"));
    caf::actor_system system(config);

    const std::vector<NodeId> order = local_order(world.method.problem().graph());
    Directory directory{world, std::vector<Address>(order.size())};
    directory.chains = threads_;
    Troupe troupe(system);
    for (std::size_t i = 0; i < order.size(); ++i)
      directory.nodes[order[i]] =
          troupe.add(spawn_node(system, directory, order[i], i / nodes_in_a_hub));
    for (std::size_t first = 0; first < order.size(); first += nodes_in_a_hub) {
      const auto members =
          std::span(order).subspan(first, std::min(nodes_in_a_hub, order.size() - first));
      directory.hubs.push_back(
          troupe.add(spawn_hub(system, directory, directory.hubs.size(), members)));
    }
    directory.coordinator = troupe.add(spawn_coordinator(system, directory, coordinator));

    const caf::scoped_actor self(system);
    self->monitor(caf::actor_cast<caf::actor>(directory.coordinator));
    tell(directory.coordinator, Begin{});
    self->receive([&](const caf::down_msg& down) {
      if (down.reason)
        coordinator.abandon("the coordinator died: " + cause_of(down));
    });
  }

 private:
  int threads_;
};

}  // namespace

std::unique_ptr<Engine> make_actor_engine(const EngineOptions& options) {
  return std::make_unique<ActorEngine>(options);
}

}  // namespace adlm
