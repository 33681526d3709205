#pragma once

#include <variant>

#include "adlm/kinds/localization/auto/dv_distance.hpp"
#include "adlm/kinds/localization/auto/stage_settings.hpp"
#include "adlm/kinds/localization/auto/trial_vote.hpp"

namespace adlm::automatic {

/// How many numbers of a node's Unknowns there are.
struct MessageShape {
  int dimension = 2;
  int calibration = 0;

  /// The longest packet of each phase.
  std::vector<std::size_t> packet_sizes() const;
};

struct Velocity {
  Lifted value = Lifted::Zero();
  int horizon = 0;  ///< for how many steps it will hold
};

/// The content of one packet. Only the parts that are there are sent.
struct SearchMessage {
  /// Epochs are sent modulo this.
  static constexpr std::uint32_t epochs = 16;

  /// The sender's step: two to each of the coordinator's rounds. It wraps around.
  std::uint16_t stamp = 0;
  std::uint32_t epoch = 0;
  bool lifted = false;  ///< the working position and the velocity have all four coordinates
  std::optional<Unknowns> estimate{};
  std::optional<Unknowns> working{};
  std::variant<std::monostate, Velocity, Neighbourhood, DvDistance::Entry, TrialVote::Message>
      more{};

  static SearchMessage read(const Heard& heard, MessageShape shape);
};

/// A message as the numbers and the tag of a packet.
class EncodedMessage {
 public:
  EncodedMessage(const SearchMessage& message, MessageShape shape);

  void send(LinkId link, Outbox& out) const { out.send(link, {values_.data(), size_}, tag_); }

 private:
  void add(const Lifted& point, int count);

  std::array<double, 24> values_;
  std::size_t size_ = 0;
  std::uint32_t tag_;
};

}  // namespace adlm::automatic
