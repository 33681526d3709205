#include <variant>

#include "adlm_actors/node.hpp"

namespace adlm {
namespace {

/// Few nodes are started at a time, so that few packets are in flight and they stay cached.
constexpr std::size_t nodes_started_together = 8;

/// Stands between the lead and the nodes of one lane: makes them, fans grants out, folds reports
/// in, and watches for a node that dies, since a round would wait for it for ever.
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
    set_down_handler([this](const caf::down_msg& down) { report_death(down); });
    lane_->set_feeder(this);
    return {
        [this](const Report& report) {
          tally_.add(report);
          --awaited_;
        },
        [this](const Shipment& shipment) { office_.open(shipment.parcel); },
        [this](const Grant& grant) { begin(grant); },
        [this](Collect collect) { begin(collect); },
        [this](Answer& answer) {
          answers_.answers.push_back(std::move(answer));
          --awaited_;
        },
        [](Begin) {},
    };
  }

  void on_exit() override { lane_->set_feeder(nullptr); }

 private:
  using Order = std::variant<Grant, Collect>;

  void spawn_members() {
    nodes_.reserve(members_.size());
    for (const NodeId member : members_) {
      nodes_.push_back(spawn_in<NodeActor>(*lane_, &office_, member));
      directory_->nodes[member] = static_cast<NodeActor*>(address_of(nodes_.back()));
      monitor(nodes_.back());
    }
    for (const NodeId member : members_)
      directory_->nodes[member]->look_up_peers();
  }

  void begin(const Order& order) {
    order_ = order;
    started_ = 0;
    awaited_ = nodes_.size();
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
      std::visit([&](const auto& order) { tell(address_of(nodes_[started_]), order); }, *order_);
  }

  /// Sends out what others wait for, now that this lane can do no more without them.
  void hand_over() {
    office_.ship_all();
    if (order_ && awaited_ == 0) {
      if (std::holds_alternative<Grant>(*order_))
        tell(directory_->lead, std::exchange(tally_, {}));
      else
        tell(directory_->lead, std::exchange(answers_, {}));
      order_.reset();
    }
  }

  void report_death(const caf::down_msg& down) {
    for (const NodeId member : members_)
      if (directory_->nodes[member]->id() == down.source.id())
        tell(directory_->lead,
             Breakdown{"the actor of node " + directory_->world.method.problem().names()[member] +
                       " died: " + cause_of(down)});
  }

  Directory* directory_;
  std::span<const NodeId> members_;
  PostOffice office_;
  std::vector<caf::actor> nodes_;
  std::optional<Order> order_;  ///< what the nodes are at
  std::size_t started_;
  std::size_t awaited_ = 0;
  Tally tally_;
  Answers answers_;
};

}  // namespace

caf::actor spawn_hub(Lane& lane, Directory& directory, std::uint32_t part,
                     std::span<const NodeId> members) {
  return spawn_in<HubActor>(lane, &directory, part, members);
}

}  // namespace adlm
