#pragma once

#include "adlm/network/schedule.hpp"
#include "adlm/network/shelf.hpp"

namespace adlm {

/// Which of a node's links are in use. With `forget_after`, a link that is silent in either
/// direction drops out at both ends, since every packet says whether its sender hears the receiver.
class Contacts {
 public:
  Contacts(const Schedule& schedule, std::size_t links);

  /// Takes note of what is fresh on the shelf that the node is about to read.
  void update(const Shelf& shelf, Time now);

  std::span<const std::uint8_t> live() const { return live_; }
  bool hears(LinkId link) const { return contacts_.empty() || contacts_[link].hears; }

 private:
  struct Contact {
    Time last_heard{};
    bool hears = true;
    bool is_heard = true;
  };

  const Schedule* schedule_;
  std::vector<std::uint8_t> live_;
  std::vector<Contact> contacts_;  ///< empty if nothing is ever forgotten
};

}  // namespace adlm
