// The same traffic on SimGrid's actors, with no arithmetic, in its quickest set-up: the constant
// network model, which has no jitter, raw contexts with small stacks, and asynchronous sends to
// permanent receivers. Detached sends would take time in proportion to the packets in flight.
// usage: simgrid_peer NODES ROUNDS
#include <cstdlib>

#include <simgrid/s4u.hpp>

#include "benchmark/contest.hpp"

namespace adlm::benchmark {
namespace {

namespace s4u = simgrid::s4u;

struct Stage {
  Field field;
  std::vector<s4u::Mailbox*> mailboxes;
  Weather weather;
  std::int64_t sent = 0;
  std::int64_t arrived = 0;
};

[[noreturn]] void play_node(Stage& stage, std::size_t node) {
  s4u::Mailbox* own = stage.mailboxes[node];
  Cargo cargo{};
  std::vector<s4u::CommPtr> sends;
  for (;;) {
    for (const std::uint32_t peer : stage.field[node]) {
      ++stage.sent;
      if (stage.weather.next_delay() >= 0)
        sends.push_back(stage.mailboxes[peer]->put_async(&cargo, sizeof cargo));
    }
    s4u::this_actor::sleep_for(phase_s);
    for (const s4u::CommPtr& send : sends)
      send->wait();
    sends.clear();
    for (; own->ready(); ++stage.arrived)
      cargo = *own->get<Cargo>();
  }
}

[[noreturn]] void keep_time(const Stage& stage, Stopwatch watch) {
  for (std::int64_t round = 1; watch.begin_round(round); ++round)
    s4u::this_actor::sleep_for(phases * phase_s);
  // A check that the traffic really flowed. The last phase's packets are not yet read.
  std::_Exit(stage.arrived > stage.sent / 2 ? 0 : 1);
}

}  // namespace
}  // namespace adlm::benchmark

int main(int argc, char** argv) {
  using namespace adlm::benchmark;
  if (argc != 3)
    return 2;
  Stage stage{make_field(std::strtoul(argv[1], nullptr, 10))};
  const Stopwatch watch(std::strtol(argv[2], nullptr, 10), phases * arcs_of(stage.field));
  s4u::Engine engine(&argc, argv);
  xbt_log_control_set("root.threshold:warning");
  for (const char* setting : {"network/model:Constant", "contexts/factory:raw",
                              "contexts/stack-size:32", "contexts/guard-size:0"})
    s4u::Engine::set_config(setting);
  s4u::Engine::set_config("network/latency-factor:" + std::to_string(delay_s));
  s4u::NetZone* zone = s4u::create_empty_zone("field");
  std::vector<s4u::Host*> hosts;
  for (std::size_t node = 0; node < stage.field.size(); ++node) {
    hosts.push_back(zone->create_host(std::to_string(node), 1e9));
    stage.mailboxes.push_back(s4u::Mailbox::by_name(std::to_string(node)));
  }
  zone->seal();
  for (std::size_t node = 0; node < hosts.size(); ++node)
    stage.mailboxes[node]->set_receiver(
        s4u::Actor::create("node", hosts[node], [&stage, node] { play_node(stage, node); }));
  s4u::Actor::create("stopwatch", hosts.front(), [&] { keep_time(stage, watch); });
  engine.run();
  return 1;
}
