// The same traffic on ns-3, with no arithmetic. `packets` hands real packets straight to a channel
// that finds the receiver at once, and the lightest device that ns-3 has takes them in: no IP stack
// and no transmit queue. `events` uses nothing but the event queue.
// usage: ns3_peer NODES ROUNDS packets|events SCHEDULER
#include <cstdlib>
#include <cstring>

#include <ns3/node.h>
#include <ns3/object-factory.h>
#include <ns3/packet.h>
#include <ns3/simple-channel.h>
#include <ns3/simple-net-device.h>
#include <ns3/simulator.h>

#include "benchmark/contest.hpp"

namespace adlm::benchmark {
namespace {

using ns3::Simulator;

ns3::Mac48Address address_of(std::uint32_t node) {
  std::array<std::uint8_t, 6> bytes{};
  std::memcpy(&bytes[2], &node, sizeof node);
  ns3::Mac48Address address;
  address.CopyFrom(bytes.data());
  return address;
}

class LossyChannel final : public ns3::SimpleChannel {
 public:
  void Add(ns3::Ptr<ns3::SimpleNetDevice> device) override { devices_.push_back(device); }

  void Send(ns3::Ptr<ns3::Packet> packet, std::uint16_t protocol, ns3::Mac48Address to,
            ns3::Mac48Address from, ns3::Ptr<ns3::SimpleNetDevice> /*sender*/) override {
    std::array<std::uint8_t, 6> bytes{};
    to.CopyTo(bytes.data());
    std::uint32_t node = 0;
    std::memcpy(&node, &bytes[2], sizeof node);
    if (const std::int64_t delay = weather_.next_delay(); delay >= 0)
      Simulator::ScheduleWithContext(node, ns3::NanoSeconds(delay), &ns3::SimpleNetDevice::Receive,
                                     devices_[node], packet, protocol, to, from);
  }

 private:
  std::vector<ns3::Ptr<ns3::SimpleNetDevice>> devices_;
  Weather weather_;
};

class Traffic {
 public:
  Traffic(Field field, std::int64_t rounds, bool packets)
      : field_(std::move(field)), heard_(field_.size()), watch_(rounds, phases * arcs_of(field_)) {
    if (packets)
      build_devices();
    Simulator::ScheduleNow(&Traffic::begin_round, this, 1);
    for (std::uint32_t node = 0; node < field_.size(); ++node)
      Simulator::ScheduleWithContext(node, ns3::NanoSeconds(1), &Traffic::wake, this, node);
  }

  /// A check that the traffic really flowed.
  bool most_arrived() const { return arrived_ > sent_ * 8 / 10; }

 private:
  void build_devices() {
    channel_ = ns3::CreateObject<LossyChannel>();
    for (std::uint32_t node = 0; node < field_.size(); ++node) {
      const auto device = ns3::CreateObject<ns3::SimpleNetDevice>();
      device->SetAddress(address_of(node));
      device->SetChannel(channel_);
      ns3::CreateObject<ns3::Node>()->AddDevice(device);
      device->SetReceiveCallback(ns3::MakeCallback(&Traffic::read_packet, this));
    }
  }

  void begin_round(std::int64_t round) {
    if (!watch_.begin_round(round))
      Simulator::Stop();
    Simulator::Schedule(ns3::Seconds(phases * phase_s), &Traffic::begin_round, this, round + 1);
  }

  void wake(std::uint32_t node) {
    const Cargo cargo{};
    for (const std::uint32_t peer : field_[node]) {
      ++sent_;
      if (channel_) {
        const auto* bytes = reinterpret_cast<const std::uint8_t*>(cargo.data());
        channel_->Send(ns3::Create<ns3::Packet>(bytes, sizeof cargo), 0, address_of(peer),
                       address_of(node), nullptr);
      } else if (const std::int64_t delay = weather_.next_delay(); delay >= 0) {
        Simulator::Schedule(ns3::NanoSeconds(delay), &Traffic::read_event, this, peer, cargo);
      }
    }
    Simulator::Schedule(phase_, &Traffic::wake, this, node);
  }

  void read_event(std::uint32_t node, const Cargo& cargo) {
    heard_[node] = cargo;
    ++arrived_;
  }

  // NOLINTNEXTLINE(performance-unnecessary-value-param): ns-3 fixes the signature
  bool read_packet(ns3::Ptr<ns3::NetDevice> /*device*/, ns3::Ptr<const ns3::Packet> packet,
                   std::uint16_t /*protocol*/, const ns3::Address& /*from*/) {
    Cargo& cargo = heard_[Simulator::GetContext()];
    packet->CopyData(reinterpret_cast<std::uint8_t*>(cargo.data()), sizeof cargo);
    ++arrived_;
    return true;
  }

  Field field_;
  std::vector<Cargo> heard_;
  Stopwatch watch_;
  Weather weather_;
  ns3::Time phase_ = ns3::Seconds(phase_s);
  ns3::Ptr<LossyChannel> channel_;
  std::int64_t sent_ = 0;
  std::int64_t arrived_ = 0;
};

}  // namespace
}  // namespace adlm::benchmark

int main(int argc, char** argv) {
  using namespace adlm::benchmark;
  if (argc != 5)
    return 2;
  Simulator::SetScheduler(ns3::ObjectFactory(std::string("ns3::") + argv[4] + "Scheduler"));
  Traffic traffic(make_field(std::strtoul(argv[1], nullptr, 10)), std::strtol(argv[2], nullptr, 10),
                  std::string(argv[3]) == "packets");
  Simulator::Run();
  std::_Exit(traffic.most_arrived() ? 0 : 1);
}
