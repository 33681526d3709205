#pragma once

#include "adlm/core/bytes.hpp"
#include "adlm/network/network.hpp"

namespace adlm {

/// Of the settings for single links and nodes, writes only those of the marked senders.
void write_network(const NetworkSettings& settings, const std::vector<bool>& senders,
                   ByteWriter& out);

/// Throws Garbled.
NetworkSettings read_network_bytes(ByteReader& in);

}  // namespace adlm
