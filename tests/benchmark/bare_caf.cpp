// The floor: the same messages between stock CAF actors, with no arithmetic and no network model.
// It is tuned as far as CAF's own scheduler goes: one shared queue, no senders, no logger, hubs
// that start in a chain, and tcmalloc.
// usage: bare_caf NODES ROUNDS
#include <cstdlib>

#include <caf/actor_system.hpp>
#include <caf/actor_system_config.hpp>
#include <caf/allowed_unsafe_message_type.hpp>
#include <caf/event_based_actor.hpp>

#include "benchmark/contest.hpp"

namespace adlm::benchmark {

struct Message {
  int phase;
  Cargo cargo;
};
struct Go {};
struct Done {};

}  // namespace adlm::benchmark

CAF_ALLOW_UNSAFE_MESSAGE_TYPE(adlm::benchmark::Message)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(adlm::benchmark::Go)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(adlm::benchmark::Done)

namespace adlm::benchmark {
namespace {

constexpr std::size_t hub_size = 256;

struct Cast {
  Field field;
  std::vector<caf::actor> nodes;
  std::vector<caf::actor> hubs;
  caf::actor coordinator;
};

template <class Content>
void post(const caf::actor& to, Content content, caf::execution_unit* context) {
  to->enqueue(caf::make_mailbox_element(nullptr, caf::make_message_id(), {}, content), context);
}

class BareNode final : public caf::event_based_actor {
 public:
  BareNode(caf::actor_config& config, const Cast* cast, std::size_t id)
      : caf::event_based_actor(config), cast_(cast), id_(id) {}

  caf::behavior make_behavior() override {
    return {[this](const Message& message) {
              ++heard_[message.phase];
              advance();
            },
            [this](Go) {
              caf::logger::set_current_actor_system(nullptr);
              speak(0);
              advance();
            }};
  }

 private:
  void speak(int phase) {
    phase_ = phase;
    for (const std::uint32_t peer : cast_->field[id_])
      post(cast_->nodes[peer], Message{phase}, context());
  }

  void advance() {
    while (phase_ < phases && heard_[phase_] == cast_->field[id_].size()) {
      heard_[phase_] = 0;
      if (++phase_ < phases)
        speak(phase_);
      else
        post(cast_->hubs[id_ / hub_size], Done{}, context());
    }
  }

  const Cast* cast_;
  std::size_t id_;
  int phase_ = phases;
  std::array<std::size_t, phases> heard_{};
};

caf::behavior hub(caf::event_based_actor* self, const Cast* cast, std::size_t index) {
  const std::size_t first = index * hub_size;
  const std::size_t count = std::min(hub_size, cast->nodes.size() - first);
  return {[=, heard = std::size_t{0}](Done) mutable {
            if (++heard % count == 0)
              post(cast->coordinator, Done{}, self->context());
          },
          [=](Go) {
            for (std::size_t i = first; i < first + count; ++i)
              post(cast->nodes[i], Go{}, self->context());
            if (index + 1 < cast->hubs.size())
              post(cast->hubs[index + 1], Go{}, self->context());
          }};
}

caf::behavior coordinator(caf::event_based_actor* self, const Cast* cast, Stopwatch* watch) {
  return {[=, heard = std::size_t{0}](Done) mutable {
    if (++heard % cast->hubs.size() != 0)
      return;
    if (!watch->begin_round(static_cast<std::int64_t>(heard / cast->hubs.size()) + 1))
      std::_Exit(0);
    post(cast->hubs.front(), Go{}, self->context());
  }};
}

}  // namespace
}  // namespace adlm::benchmark

int main(int argc, char** argv) {
  using namespace adlm::benchmark;
  if (argc != 3)
    return 2;
  Cast cast{make_field(std::strtoul(argv[1], nullptr, 10))};
  Stopwatch watch(std::strtol(argv[2], nullptr, 10), phases * arcs_of(cast.field));
  caf::actor_system_config config;
  config.set("scheduler.max-threads", 1).set("scheduler.policy", caf::atom("sharing"));
  caf::actor_system system(config);
  for (std::size_t id = 0; id < cast.field.size(); ++id)
    cast.nodes.push_back(system.spawn<BareNode, caf::lazy_init>(&cast, id));
  for (std::size_t index = 0; index * hub_size < cast.nodes.size(); ++index)
    cast.hubs.push_back(system.spawn<caf::lazy_init>(hub, &cast, index));
  cast.coordinator = system.spawn<caf::lazy_init>(coordinator, &cast, &watch);
  post(cast.hubs.front(), Go{}, nullptr);
  system.await_all_actors_done();
}
