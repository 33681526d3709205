#pragma once

#include <map>

#include "adlm_actors/troupe.hpp"

namespace adlm {

class NodeActor;

/// A packet as CAF carries it.
using Letter = portable::Envelope<Packet>;
using LetterPtr = std::unique_ptr<Letter>;

inline Packet& packet_in(Letter& letter) {
  return portable::content<Packet>(letter);
}

/// What the nodes of one lane share: letters to use again, parcels for the other lanes, and a tray
/// for their reports.
class PostOffice final : public Post {
 public:
  /// The observer's channel. The hub empties it when every node has put something in.
  struct Tray {
    Tally tally;
    Answers answers;
    std::size_t count = 0;
  };

  PostOffice(Directory& directory, std::uint32_t part, Lane& lane);

  /// Names the node that is running, whose links `post` counts.
  void serve(NodeActor& node) { customer_ = &node; }
  void post(LinkId link) override;
  void recycle(LetterPtr letter) { spare_.push_back(std::move(letter)); }

  /// Delivers the packets that another part sent.
  void open(const Parcel& parcel);

  /// Sends off every parcel, however small.
  void ship_all();

  /// One behavior serves all the nodes, since each would take 200 bytes.
  const caf::behavior& node_behavior() const { return node_behavior_; }
  Tray& tray() { return tray_; }
  const Directory& directory() const { return *directory_; }

  /// Each node of the part has a seat, which is half the size of a pointer. Seat 0 is empty, and
  /// stands for the nodes of other parts.
  void give_seat(NodeActor& node);
  NodeActor* seated(std::uint32_t seat) const { return seats_[seat]; }
  std::uint32_t seat_of(NodeId node) const {
    return directory_->part_of[node] == part_ ? directory_->seat_of[node] : 0;
  }

 private:
  LetterPtr take_draft();
  void post_abroad(LinkId link);
  void ship(std::uint32_t part, Parcel& parcel);

  NodeActor* customer_ = nullptr;
  std::vector<NodeActor*> seats_{nullptr};
  std::uint32_t part_;
  LetterPtr letter_;  ///< holds the draft
  std::vector<LetterPtr> spare_;
  std::map<std::uint32_t, Parcel> parcels_;  ///< by part
  Directory* directory_;
  Lane* lane_;
  Grant grant_;  ///< of this round, which all stations refer to
  caf::behavior node_behavior_;
  Tray tray_;
};

/// One sensor, anchor or block. It sends its packets straight to its neighbours' mailboxes.
///
/// Packets are nearly all the traffic, so they take a short cut through CAF: they wake the actor
/// only once it has all that its next step needs, and are read without matching their type.
class NodeActor final : public Actor {
 public:
  NodeActor(caf::actor_config& config, Lane* lane, PostOffice* office, NodeId id);

  /// Call once every node of the part exists. `next` was made right after this one, or is null.
  void settle_in(const NodeActor* next);

  void take(const Grant& grant) { station_->grant(grant); }
  void take(Collect collect);

  /// Only from the actor's own lane.
  void deliver(LetterPtr letter) {
    const bool settles = packet_in(*letter).settles(awaited_);
    letters().push_back(letter.release());
    if (settles && --missing_ == 0)
      wake(&awaited_);
  }

  resume_result resume(portable::Context* lane, std::size_t most) override;

  NodeId node_id() const { return id_; }
  /// Null for a neighbour in another part.
  NodeActor* peer(LinkId link) const { return office_->seated(peers_[link]); }

 private:
  void report_death(const std::string& cause) override;
  void read_packets();
  void advance();

  // A copy of what the station waits for, which lies where a sender finds it at once.
  Time awaited_{};  ///< 0 between rounds, which no packet settles
  std::uint32_t missing_ = 0;

  NodeId id_;
  PostOffice* office_;
  std::vector<std::uint32_t> peers_;  ///< their seats, by link
  std::optional<Station> station_;  ///< gone once it has answered, which makes room for the answer
};

}  // namespace adlm
