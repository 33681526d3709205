#pragma once

#include <string>
#include <vector>

#include "adlm/run/parcel.hpp"
#include "adlm/run/report.hpp"
#include "adlm_actors/caf_adapter.hpp"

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
ADLM_BEGIN_MESSAGES(adlm_run, 0)
ADLM_MESSAGE(adlm_run, adlm::Packet)
ADLM_MESSAGE(adlm_run, adlm::Grant)
ADLM_MESSAGE(adlm_run, adlm::Tally)
ADLM_MESSAGE(adlm_run, adlm::Begin)
ADLM_MESSAGE(adlm_run, adlm::Shipment)
ADLM_MESSAGE(adlm_run, adlm::Collect)
ADLM_MESSAGE(adlm_run, adlm::Answers)
ADLM_MESSAGE(adlm_run, adlm::Breakdown)
ADLM_END_MESSAGES(adlm_run)
