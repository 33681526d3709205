#include "adlm_actors/actor_engine.hpp"

#include <thread>

#include <sched.h>

#include "adlm_actors/troupe.hpp"

namespace adlm {
namespace {

/// Runs the Coordinator's rounds through the hubs, and quits when the run is over.
class CoordinatorActor final : public Lead {
 public:
  CoordinatorActor(caf::actor_config& config, Lane* lane, Troupe* troupe, Coordinator* coordinator)
      : Lead(config, lane, troupe), coordinator_(coordinator) {}

 private:
  void begin() override {
    if (coordinator_->finished())
      tell_hubs(Collect{coordinator_->last_round_counts()});
    else
      tell_hubs(coordinator_->grant());
  }

  void take(Tally tally) override {
    coordinator_->take(std::move(tally));
    begin();
  }

  void take(std::vector<Answer> answers) override {
    for (Answer& answer : answers)
      coordinator_->collect(std::move(answer));
    quit();
  }

  void take(const Breakdown& breakdown) override {
    coordinator_->abandon(breakdown.reason);
    quit();
  }

  template <class Message>
  void tell_hubs(const Message& message) {
    for (const Address hub : directory().hubs)
      tell(hub, message);
  }

  Coordinator* coordinator_;
};

class ActorEngine final : public Engine {
 public:
  explicit ActorEngine(const EngineOptions& options) : threads_(options.threads) {}

  void run(const World& world, Coordinator& coordinator) override {
    const Graph& graph = world.method.problem().graph();
    const std::size_t threads =
        threads_ > 0 ? threads_ : threads_for(2 * graph.edge_count(), available_cores());
    Troupe troupe(stage_.system(), world,
                  split_graph(graph, std::clamp<std::size_t>(graph.size(), 1, threads)), {}, 0,
                  [&](Lane& lane, Troupe& all) {
                    return spawn_in<CoordinatorActor>(lane, &all, &coordinator);
                  });
    troupe.perform();
  }

 private:
  int threads_;
  Stage stage_;
};

}  // namespace

int available_cores() {
#ifdef __linux__
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    return CPU_COUNT(&allowed);
#endif
  return static_cast<int>(std::max(std::thread::hardware_concurrency(), 1U));
}

std::unique_ptr<Engine> make_actor_engine(const EngineOptions& options) {
  if (options.uses_workers())
    throw std::invalid_argument("this engine runs in one process; use make_remote_engine");
  return std::make_unique<ActorEngine>(options);
}

}  // namespace adlm
