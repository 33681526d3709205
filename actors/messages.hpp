#pragma once

#include <string>
#include <vector>

#include <caf/allowed_unsafe_message_type.hpp>

#include "adlm/run/report.hpp"

// Besides these, actors exchange Packet (node to node), Grant (coordinator to hub to node),
// Report (node to hub) and Tally (hub to coordinator).
namespace adlm {

/// Tells the coordinator that every actor exists.
struct Begin {};

/// Asks for the answers: coordinator to hub to node.
struct Collect {
  bool last_round_counts = true;
};

/// Node to hub to coordinator.
struct Answers {
  std::vector<Answer> answers;
};

/// Tells the coordinator that an actor has died.
struct Breakdown {
  std::string reason;
};

}  // namespace adlm

// These never leave their process, so CAF needs no way to serialize them.
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(adlm::Packet)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(adlm::Grant)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(adlm::Report)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(adlm::Tally)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(adlm::Begin)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(adlm::Collect)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(adlm::Answers)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(adlm::Breakdown)
