#include "adlm/network/receiver.hpp"

namespace adlm {

Receiver::Receiver(const Network& network, std::span<const NodeId> neighbours, int phases)
    : waits_(network.schedule().mode == Mode::sync),
      on_time_(waits_ ? never : network.schedule().period / phases),
      counted_(neighbours.size(), 1),
      shelves_(phases, Shelf(neighbours.size())),
      truth_(neighbours.size()),
      latest_(waits_ ? phases : 0) {
  next_wake_.reserve(neighbours.size());
  for (const NodeId peer : neighbours)
    next_wake_.push_back(first_wake(network.schedule(), network.seed(), peer));
}

void Receiver::accept(Packet&& packet, Time first_look) {
  // A duplicate goes ahead of its original, and has no news for the bookkeeping.
  if (packet.fate != Fate::duplicate) {
    Time& wake = next_wake_[packet.link];
    if (wake < awaited_ && packet.next >= awaited_)
      --missing_;
    wake = packet.next;
    counted_[packet.link] = packet.counts_you ? 1 : 0;
    if (packet.fate == Fate::blank)
      return;
    if (packet.phase + 1U == shelves_.size() && packet.fate != Fate::sender_down)
      truth_.put(packet, true);
    if (waits_) {
      latest_[packet.phase] = std::max(latest_[packet.phase], packet.arrival);
      if (arrives(packet.fate))
        deliver(packet);
      else
        shelves_[packet.phase].entries()[packet.link].given_up = true;
      return;
    }
  }
  if (!arrives(packet.fate))
    return;
  if (!waits_ && is_due(packet, first_look))
    deliver(packet);
  else
    on_the_way_.push_back(std::move(packet));
}

void Receiver::deliver(const Packet& packet) {
  ++delivered_;
  late_ += packet.arrival - packet.sent > on_time_ ? 1 : 0;
  shelves_[packet.phase].put(packet);
}

void Receiver::release(int phase, Time time) {
  for (std::size_t i = 0; i < on_the_way_.size();) {
    Packet& packet = on_the_way_[i];
    if (!is_due(packet, time) || (phase != any_phase && phase != packet.phase)) {
      ++i;
      continue;
    }
    deliver(packet);
    if (&packet != &on_the_way_.back())
      packet = std::move(on_the_way_.back());
    on_the_way_.pop_back();
  }
}

void Receiver::await(Time time) {
  awaited_ = time;
  missing_ = static_cast<std::uint32_t>(
      std::ranges::count_if(next_wake_, [&](Time wake) { return wake < time; }));
}

void Receiver::count(Traffic& traffic) const {
  traffic.delivered += delivered_;
  traffic.late += late_;
  traffic.in_flight += std::ssize(on_the_way_);
}

}  // namespace adlm
