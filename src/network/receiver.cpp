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

void Receiver::accept(const Packet& packet, Time first_look) {
  // A duplicate goes ahead of its original, and has no news for the bookkeeping.
  const bool original = packet.fate != Fate::duplicate;
  if (original) {
    missing_ -= packet.settles(awaited_) ? 1 : 0;
    next_wake_[packet.link] = packet.next;
    counted_[packet.link] = packet.counts_you ? 1 : 0;
    if (packet.fate == Fate::blank)
      return;
    if (packet.phase + 1U == shelves_.size() && packet.fate != Fate::sender_down)
      truth_.put(packet, true);
    if (waits_) {
      latest_[packet.phase] = std::max(latest_[packet.phase], packet.arrival);
      if (!arrives(packet.fate))
        shelves_[packet.phase].entries()[packet.link].given_up = true;
    }
  }
  if (!arrives(packet.fate))
    return;
  if (waits_ ? original : is_due(packet.sent, packet.arrival, first_look)) {
    count_delivery(packet.sent, packet.arrival);
    shelves_[packet.phase].put(packet);
  } else {
    hold(packet);
  }
}

void Receiver::hold(const Packet& packet) {
  on_the_way_.push_back(
      {Shelf::entry_of(packet), packet.arrival, packet.link, packet.phase, packet.quantize});
  for (const double value : packet.payload.values())
    held_values_.push_back(value);
}

void Receiver::release(int phase, Time time) {
  std::size_t kept = 0;
  double* kept_values = held_values_.data();
  const double* values = held_values_.data();
  for (const Held& held : on_the_way_) {
    const std::size_t size = held.entry.size;
    if (is_due(held.entry.sent, held.arrival, time) &&
        (phase == any_phase || phase == held.phase)) {
      count_delivery(held.entry.sent, held.arrival);
      shelves_[held.phase].put(held.link, held.entry, values, held.quantize);
    } else {
      if (kept_values != values)
        copy_numbers({values, size}, kept_values);
      kept_values += size;
      on_the_way_[kept++] = held;
    }
    values += size;
  }
  on_the_way_.resize(kept);
  held_values_.resize(kept_values - held_values_.data());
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
