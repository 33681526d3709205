#include "adlm/network/shelf.hpp"

#include "adlm/network/link_model.hpp"

namespace adlm {

void Shelf::put(const Packet& packet, bool exact) {
  Entry& entry = entries_[packet.link];
  if (packet.sent <= entry.sent)
    return;
  const auto values = packet.payload.values();
  if (values.size() > stride_)
    widen(values.size());
  entry = {packet.sent, packet.tag, static_cast<std::uint32_t>(values.size()), true,
           packet.hears_you};
  double* kept = values_.data() + packet.link * stride_;
  const bool rounded = !exact && packet.quantize < LinkModel::exact;
  for (const double value : values)
    *kept++ = rounded ? quantized(value, packet.quantize) : value;
}

void Shelf::widen(std::size_t stride) {
  std::vector<double> wider(entries_.size() * stride);
  for (LinkId link = 0; link < entries_.size(); ++link)
    std::ranges::copy((*this)[link].values, wider.data() + link * stride);
  values_ = std::move(wider);
  stride_ = stride;
}

void Shelf::mark_read() {
  for (Entry& entry : entries_)
    entry.fresh = entry.given_up = false;
}

void Shelf::forget_before(Time time) {
  for (Entry& entry : entries_)
    if (entry.sent < time)
      entry = {.sent = time - Time{1}, .given_up = entry.given_up};
}

}  // namespace adlm
