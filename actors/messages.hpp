#pragma once

#include <string>
#include <vector>

#include <caf/allowed_unsafe_message_type.hpp>

#include "adlm/run/parcel.hpp"
#include "adlm/run/report.hpp"

// Besides these, actors exchange Packet (node to node), Grant (lead to hub to node) and Tally (hub
// to lead). The lead is the coordinator, or on a worker its stand-in.
namespace adlm {

/// Tells an actor that the hubs and the lead exist.
struct Begin {};

/// Hub to hub, by way of the lead if that part is on another worker.
struct Shipment {
  std::uint32_t part = 0;
  Parcel parcel;
};

/// Asks for the answers: lead to hub to node.
struct Collect {
  bool last_round_counts = true;
};

/// Hub to lead.
struct Answers {
  std::vector<Answer> answers;
};

/// Tells the lead that an actor has died.
struct Breakdown {
  std::string reason;
};

}  // namespace adlm

// CAF never serializes these: it would change a double that is not finite.
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(adlm::Packet)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(adlm::Grant)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(adlm::Tally)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(adlm::Begin)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(adlm::Shipment)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(adlm::Collect)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(adlm::Answers)
CAF_ALLOW_UNSAFE_MESSAGE_TYPE(adlm::Breakdown)
