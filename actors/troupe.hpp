#pragma once

#include <deque>
#include <functional>

#include "adlm/run/placement.hpp"
#include "adlm/run/station.hpp"
#include "adlm_actors/actor.hpp"

namespace adlm {

/// Who is where in one run. It is complete before the first message, but for `seat_of`.
struct Directory {
  const World& world;
  std::vector<std::uint32_t> part_of;  ///< by NodeId; known for our nodes and their neighbours
  std::vector<std::uint32_t> seat_of;  ///< by NodeId; a lane writes and reads only its own
  std::vector<Address> hubs;           ///< of this process, which has the parts from `first_part`
  std::uint32_t first_part = 0;
  Address lead = nullptr;

  /// Null for a part on another worker.
  Address hub_of(std::uint32_t part) const {
    return part - first_part < hubs.size() ? hubs[part - first_part] : nullptr;
  }
};

/// The actors of one run in one process: a lane with a hub for each part, and the lead.
class Troupe {
 public:
  using MakeLead = std::function<caf::actor(Lane&, Troupe&)>;

  /// `part_of` needs to be right only for the neighbours in other processes.
  Troupe(caf::actor_system& system, const World& world, std::vector<Part> parts,
         std::vector<std::uint32_t> part_of, std::uint32_t first_part, const MakeLead& make_lead);

  const Directory& directory() const { return directory_; }

  /// Runs the first lane on this thread, and returns when `stop` has been called.
  void perform();

  /// From any thread.
  void stop();

 private:
  std::vector<Part> parts_;
  Directory directory_;
  std::deque<Lane> lanes_;
  std::vector<caf::actor> hubs_;
  caf::actor lead_;
};

/// What the lead does in any process: it gathers what all the hubs send.
class Lead : public Actor {
 public:
  Lead(caf::actor_config& config, Lane* lane, Troupe* troupe);

  caf::behavior make_behavior() final;
  void on_exit() override { troupe_->stop(); }

 protected:
  virtual void begin() {}
  virtual void take(Tally tally) = 0;
  virtual void take(std::vector<Answer> answers) = 0;
  virtual void take(const Breakdown& breakdown) = 0;
  virtual void take(const Shipment& /*shipment*/) {}

  const Directory& directory() const { return troupe_->directory(); }

 private:
  void report_death(const std::string& cause) final {
    take(Breakdown{"the lead actor died: " + cause});
  }
  bool all_are_in();

  Troupe* troupe_;
  std::size_t heard_ = 0;
  std::optional<Tally> tally_;
  std::vector<Answer> answers_;
};

caf::actor spawn_hub(Lane& lane, Directory& directory, std::uint32_t part,
                     std::span<const NodeId> members);

}  // namespace adlm
