#include "adlm_actors/actor.hpp"

namespace adlm {
namespace {

/// Stands between the coordinator and a few hundred nodes: fans grants out, folds reports in, and
/// watches for a node that dies, since a round would wait for it for ever.
class HubActor final : public Actor {
 public:
  HubActor(caf::actor_config& config, const Directory* directory, std::size_t index,
           std::span<const NodeId> members)
      : Actor(config), directory_(directory), index_(index), members_(members) {}

  caf::behavior make_behavior() override {
    for (const NodeId node : members_)
      monitor(caf::actor_cast<caf::actor>(directory_->nodes[node]));
    set_down_handler([this](const caf::down_msg& down) { report_death(down); });
    return {
        [this](const Report& report) {
          tally_.add(report);
          if (all_are_in())
            tell(directory_->coordinator, std::exchange(tally_, {}));
        },
        [this](const Grant& grant) {
          tell_members(grant);
          // Hubs start one after another, so that few packets are in flight and they stay cached.
          const std::size_t next = index_ + 1;
          if (next < directory_->hubs.size() && next % directory_->chain_length() != 0)
            tell(directory_->hubs[next], grant);
        },
        [this](Collect collect) { tell_members(collect); },
        [this](Answers& one) {
          answers_.answers.push_back(std::move(one.answers.front()));
          if (all_are_in())
            tell(directory_->coordinator, std::exchange(answers_, {}));
        },
    };
  }

 private:
  template <class Message>
  void tell_members(const Message& message) {
    awaited_ = members_.size();
    for (const NodeId node : members_)
      tell(directory_->nodes[node], message);
  }

  bool all_are_in() { return --awaited_ == 0; }

  void report_death(const caf::down_msg& down) {
    for (const NodeId node : members_)
      if (directory_->nodes[node]->id() == down.source.id())
        tell(directory_->coordinator,
             Breakdown{"the actor of node " + directory_->world.method.problem().names()[node] +
                       " died: " + cause_of(down)});
    quit();
  }

  const Directory* directory_;
  std::size_t index_;
  std::span<const NodeId> members_;
  std::size_t awaited_ = 0;
  Tally tally_;
  Answers answers_;
};

}  // namespace

caf::actor spawn_hub(caf::actor_system& system, const Directory& directory, std::size_t index,
                     std::span<const NodeId> members) {
  return system.spawn<HubActor, caf::lazy_init>(&directory, index, members);
}

}  // namespace adlm
