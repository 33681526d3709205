#include "adlm_actors/node.hpp"

namespace adlm {
namespace {

/// Large enough that a message's fixed cost is nothing, and small enough to stay in the cache.
constexpr std::size_t full_parcel_bytes = std::size_t{48} << 10;

}  // namespace

PostOffice::PostOffice(Directory& directory, std::uint32_t part, Lane& lane)
    : part_(part),
      letter_(portable::envelope(Packet{})),
      directory_(&directory),
      lane_(&lane),
      node_behavior_([this](const Grant& grant) { customer_->take(grant_ = grant); },
                     [this](Collect collect) { customer_->take(collect); }) {
  draft_ = &packet_in(*letter_);
}

void PostOffice::give_seat(NodeActor& node) {
  directory_->seat_of[node.node_id()] = static_cast<std::uint32_t>(seats_.size());
  seats_.push_back(&node);
}

inline LetterPtr PostOffice::take_draft() {
  if (spare_.empty()) [[unlikely]]
    spare_.push_back(portable::envelope(Packet{}));
  LetterPtr written = std::exchange(letter_, std::move(spare_.back()));
  spare_.pop_back();
  draft_ = &packet_in(*letter_);
  return written;
}

void PostOffice::post(LinkId link) {
  if (NodeActor* neighbour = customer_->peer(link)) [[likely]]
    neighbour->deliver(take_draft());
  else
    post_abroad(link);
}

void PostOffice::post_abroad(LinkId link) {
  const NodeId sender = customer_->node_id();
  const NodeId peer = directory_->world.method.problem().graph().neighbours(sender)[link];
  const std::uint32_t part = directory_->part_of[peer];
  Parcel& parcel = parcels_[part];
  pack({sender, peer}, draft(), parcel);
  if (parcel.bytes.size() >= full_parcel_bytes)
    ship(part, parcel);
}

void PostOffice::open(const Parcel& parcel) {
  const Method& method = directory_->world.method;
  for (ByteReader bytes(parcel.bytes); !bytes.empty();) {
    const NodePair ends = unpack(bytes, method.problem().graph(), method.phases(), draft());
    NodeActor* receiver = seated(seat_of(ends.second));
    if (receiver == nullptr)
      throw Garbled("a packet is for a node in another part");
    receiver->deliver(take_draft());
  }
}

void PostOffice::ship_all() {
  for (auto& [part, parcel] : parcels_)
    if (!parcel.bytes.empty())
      ship(part, parcel);
}

void PostOffice::ship(std::uint32_t part, Parcel& parcel) {
  const Address hub = directory_->hub_of(part);
  tell(hub != nullptr ? hub : directory_->lead, Shipment{part, parcel}, lane_);
  parcel.bytes.clear();
}

}  // namespace adlm
