#pragma once

#include "adlm_actors/troupe.hpp"

namespace adlm {

/// A packet as CAF carries it.
using Letter = caf::mailbox_element_vals<Packet>;
using LetterPtr = std::unique_ptr<Letter>;

inline Packet& packet_in(Letter& letter) {
  return std::get<0>(letter.data());
}

/// What the nodes of one lane share: letters to use again, and parcels for the other lanes.
class PostOffice final : public Post {
 public:
  PostOffice(const Directory& directory, std::uint32_t part, Lane& lane);

  /// Names the node whose links `post` counts.
  void serve(NodeId node, NodeActor* const* peers) {
    sender_ = node;
    peers_ = peers;
  }
  void post(LinkId link) override;
  void recycle(LetterPtr letter) { spare_.push_back(std::move(letter)); }

  /// Delivers the packets that another part sent.
  void open(const Parcel& parcel);

  /// Sends off every parcel, however small.
  void ship_all();

  const Directory& directory() const { return *directory_; }
  Address hub() const { return directory_->hub_of(part_); }
  /// Null if the node is in another part.
  NodeActor* find(NodeId node) const {
    return directory_->part_of[node] == part_ ? directory_->nodes[node] : nullptr;
  }

 private:
  LetterPtr take_draft();
  void ship(std::uint32_t part, Parcel& parcel);

  NodeActor* const* peers_ = nullptr;
  NodeId sender_ = 0;
  std::uint32_t part_;
  LetterPtr letter_;  ///< holds the draft
  std::vector<LetterPtr> spare_;
  std::map<std::uint32_t, Parcel> parcels_;  ///< by part
  const Directory* directory_;
  Lane* lane_;
};

/// One sensor, anchor or block. It sends its packets straight to its neighbours' mailboxes.
///
/// Packets are nearly all the traffic, so they take a short cut through CAF: they wake the actor
/// only once it has all that its next step needs, and are read without matching their type.
class NodeActor final : public Actor {
 public:
  NodeActor(caf::actor_config& config, Lane* lane, PostOffice* office, NodeId id);

  /// Call once every node of the part exists.
  void look_up_peers();

  /// From the actor's own lane.
  void deliver(LetterPtr letter) {
    const bool settles = packet_in(*letter).settles(awaited_);
    mailbox().push_back(letter.release());
    if (settles && --missing_ == 0)
      wake();
  }

  caf::behavior make_behavior() override;
  resume_result resume(caf::execution_unit* lane, std::size_t most) override;

 private:
  void read_packets();
  void advance();

  // A copy of what the station waits for, which lies where a sender finds it at once.
  std::uint32_t missing_ = 0;
  Time awaited_{};  ///< 0 between rounds, which no packet settles

  NodeId id_;
  PostOffice* office_;
  std::vector<NodeActor*> peers_;  ///< by link; null for one in another part
  Station station_;
};

}  // namespace adlm
