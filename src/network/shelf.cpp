#include "adlm/network/shelf.hpp"

namespace adlm {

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
