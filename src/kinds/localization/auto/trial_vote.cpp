#include "adlm/kinds/localization/auto/trial_vote.hpp"

#include <algorithm>

namespace adlm::automatic {

TrialVote::TrialVote(NodeId id, std::size_t links, bool moved, double change, double margin,
                     double preference)
    : heard_(links),
      own_{static_cast<double>(id), 0, change, moved},
      change_(change),
      preference_(preference),
      margin_(margin) {}

void TrialVote::hear(LinkId link, const Message& message) {
  if (own_.moved || message.moved)
    heard_[link] = message;
}

bool TrialVote::count() {
  const Message before = own_;
  own_.change = change_;
  own_.preference = preference_;
  for (LinkId link = 0; link < heard_.size(); ++link) {
    const auto& message = heard_[link];
    if (message &&
        std::pair(message->leader, message->depth + 1) < std::pair(own_.leader, own_.depth)) {
      own_.leader = message->leader;
      own_.depth = message->depth + 1;
      parent_ = link;
    }
  }
  bool in_region = own_.moved;
  for (const auto& message : heard_) {
    in_region = in_region || message;
    if (message && message->to_parent && message->leader == own_.leader &&
        message->depth > own_.depth) {
      own_.change += message->change;
      own_.preference += message->preference;
    }
  }
  own_.accepts = parent_ ? heard_[*parent_]->accepts
                         : in_region && own_.change < (own_.preference > 0 ? margin_ : -margin_);
  return own_.change == before.change && own_.depth == before.depth &&
         own_.accepts == before.accepts && std::ranges::all_of(heard_, [&](const auto& message) {
           return !message || (message->leader == own_.leader && message->accepts == own_.accepts);
         });
}

TrialVote::Message TrialVote::message_for(LinkId link) const {
  Message message = own_;
  message.to_parent = parent_ == link;
  return message;
}

}  // namespace adlm::automatic
