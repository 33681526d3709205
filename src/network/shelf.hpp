#pragma once

#include "adlm/network/link_model.hpp"
#include "adlm/network/packet.hpp"

namespace adlm {

/// The newest value that a node has from one neighbour in one phase.
struct Heard {
  std::span<const double> values;  ///< empty until something has arrived
  std::uint32_t tag = 0;
  bool fresh = false;  ///< it arrived since the node last looked
};

/// The last heard packet of one phase, for every link of a node.
///
/// Only the newest is kept, so the order in which packets are put in makes no difference.
class Shelf {
 public:
  struct Entry {
    Time sent{-1};
    std::uint32_t tag = 0;
    std::uint32_t size : 29 = 0;
    bool fresh : 1 = false;
    bool hears_you : 1 = true;
    bool given_up : 1 = false;  ///< under `sync`: the sender stopped trying
  };

  explicit Shelf(std::size_t links) : entries_(links) {}

  /// Keeps the packet's numbers as they arrive, or with `exact` as they were sent.
  void put(const Packet& packet, bool exact = false) {
    put(packet.link, entry_of(packet), packet.payload.values().data(),
        exact ? LinkModel::exact : packet.quantize);
  }

  void put(LinkId link, const Entry& entry, const double* values, int quantize) {
    if (entry.sent <= entries_[link].sent)
      return;
    if (entry.size > stride_) [[unlikely]]
      widen(entry.size);
    entries_[link] = entry;
    const std::span kept(values_.data() + link * stride_, entry.size);
    copy_numbers({values, kept.size()}, kept.data());
    if (quantize < LinkModel::exact) [[unlikely]]
      for (double& value : kept)
        value = quantized(value, quantize);
  }

  static Entry entry_of(const Packet& packet) {
    return {packet.sent, packet.tag, static_cast<std::uint32_t>(packet.payload.values().size()),
            true, packet.hears_you};
  }

  Heard operator[](LinkId link) const {
    const Entry& entry = entries_[link];
    return {{values_.data() + link * stride_, entry.size}, entry.tag, entry.fresh};
  }

  std::span<Entry> entries() { return entries_; }
  std::span<const Entry> entries() const { return entries_; }
  void mark_read();

  /// Drops what was sent before that time, and refuses it from now on.
  void forget_before(Time time);

 private:
  void widen(std::size_t stride);

  std::vector<Entry> entries_;
  std::vector<double> values_;
  std::size_t stride_ = 0;
};

}  // namespace adlm
