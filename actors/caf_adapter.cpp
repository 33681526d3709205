#include "adlm_actors/caf_adapter.hpp"

#ifdef CAF_VERSION_MAJOR

#include <mutex>

#include "adlm_actors/messages.hpp"

namespace adlm::portable {

void use_one_thread(caf::actor_system_config& config) {
  static std::once_flag once;
  std::call_once(once, [] {
    caf::core::init_global_meta_objects();
    caf::init_global_meta_objects<caf::id_block::adlm_run>();
  });
  config.set("caf.scheduler.policy", "sharing");
  config.set("caf.scheduler.max-threads", 1);
}

caf::actor_system_config& for_lanes(caf::actor_system_config& config) {
  use_one_thread(config);
  return config;
}

}  // namespace adlm::portable

#else

#include <caf/detail/test_actor_clock.hpp>
#include <caf/scheduler/abstract_coordinator.hpp>
#include <caf/scoped_execution_unit.hpp>

namespace adlm::portable {
namespace {

/// Stands in for CAF's scheduler. Only CAF's own servers come here, once, to be told to exit.
class IdleScheduler final : public caf::scheduler::abstract_coordinator {
 public:
  using abstract_coordinator::abstract_coordinator;

  void start() override {}
  void stop() override {}
  caf::actor_clock& clock() noexcept override { return clock_; }

  void enqueue(caf::resumable* job) override {
    caf::scoped_execution_unit here(&system());
    job->resume(&here, std::numeric_limits<std::size_t>::max());
    intrusive_ptr_release(job);
  }

 private:
  /// Time is simulated, so CAF's clock may stand still. It is read after every third message.
  caf::detail::test_actor_clock clock_;
};

}  // namespace

void use_one_thread(caf::actor_system_config& config) {
  config.set("scheduler.policy", caf::atom("sharing"));
  config.set("scheduler.max-threads", 1);
}

caf::actor_system_config& for_lanes(caf::actor_system_config& config) {
  config.module_factories.emplace_back(
      [](caf::actor_system& system) { return new IdleScheduler(system); });
  return config;
}

}  // namespace adlm::portable

#endif
