#include <variant>

#include "adlm_actors/node.hpp"

namespace adlm {
namespace {

/// Few nodes are started at a time, so that few packets are in flight and they stay cached.
constexpr std::size_t nodes_started_together = 6;

/// Stands between the lead and the nodes of one lane: makes them, fans grants out, and hands in the
/// fold of their reports.
class HubActor final : public Actor, private Lane::Feeder {
 public:
  HubActor(caf::actor_config& config, Lane* lane, Directory* directory, std::uint32_t part,
           std::span<const NodeId> members)
      : Actor(config, lane),
        directory_(directory),
        members_(members),
        office_(*directory, part, *lane),
        started_(members.size()) {}

  caf::behavior make_behavior() override {
    spawn_members();
    lane_->set_feeder(this);
    return {
        [this](const Shipment& shipment) { office_.open(shipment.parcel); },
        [this](const Grant& grant) { begin(grant); },
        [this](Collect collect) {
          office_.tray().answers.answers.reserve(nodes_.size());
          begin(collect);
        },
        [](Begin) {},
    };
  }

 private:
  using Order = std::variant<Grant, Collect>;

  void spawn_members() {
    nodes_.reserve(members_.size());
    HugePageAdvisor advisor;
    for (const NodeId member : members_) {
      nodes_.push_back(spawn_in<NodeActor>(*lane_, &office_, member));
      NodeActor* latest = node(nodes_.size() - 1);
      office_.give_seat(*latest);
      advisor.note_allocation(latest);
    }
    for (std::size_t i = 0; i < nodes_.size(); ++i)
      node(i)->settle_in(i + 1 < nodes_.size() ? node(i + 1) : nullptr);
  }

  NodeActor* node(std::size_t index) const {
    return static_cast<NodeActor*>(address_of(nodes_[index]));
  }

  void begin(const Order& order) {
    order_ = order;
    started_ = 0;
    at_work_ = true;
  }

  void feed() override {
    try {
      if (started_ < nodes_.size())
        start_some();
      else
        hand_over();
    } catch (...) {
      die_of(std::current_exception());
    }
  }

  void start_some() {
    const std::size_t end = std::min(started_ + nodes_started_together, nodes_.size());
    for (; started_ < end; ++started_)
      std::visit([&](const auto& order) { tell(node(started_), order); }, order_);
  }

  /// Sends out what others wait for, now that this lane can do no more without them.
  void hand_over() {
    office_.ship_all();
    PostOffice::Tray& tray = office_.tray();
    if (!at_work_ || tray.count < nodes_.size())
      return;
    at_work_ = false;
    tray.count = 0;
    if (std::holds_alternative<Grant>(order_))
      tell(directory_->lead, std::exchange(tray.tally, {}));
    else
      tell(directory_->lead, std::exchange(tray.answers, {}));
  }

  void report_death(const std::string& cause) override {
    lane_->set_feeder(nullptr);
    tell(directory_->lead, Breakdown{"a hub actor died: " + cause});
  }

  Directory* directory_;
  std::span<const NodeId> members_;
  PostOffice office_;
  std::vector<caf::actor> nodes_;
  Order order_;
  std::size_t started_;
  bool at_work_ = false;
};

}  // namespace

caf::actor spawn_hub(Lane& lane, Directory& directory, std::uint32_t part,
                     std::span<const NodeId> members) {
  return spawn_in<HubActor>(lane, &directory, part, members);
}

}  // namespace adlm
