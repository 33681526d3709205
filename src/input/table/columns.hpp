#pragma once

#include "adlm/input/table/heading.hpp"

/// The columns of tables of nodes and links, for any kind. docs/tables.md lists the synonyms.
namespace adlm::columns {

inline constexpr ColumnName id{
    "id", "node nodeid name nodename label mote moteid mac address device deviceid sensorid"};
inline constexpr ColumnName from{
    "from",
    "src source sender tx initiator tag fromid fromnode srcid sourceid node1 nodea id1 a i u",
    "tagid tagname tagaddr tagaddress tagmac txid txnode txaddr txmac senderid initiatorid "
    "transmitter transmitterid srcnode srcaddr srcmac sourcenode sensor sensorid mobile mobileid "
    "device deviceid node nodeid ida nodei"};
inline constexpr ColumnName to{
    "to",
    "dst dest destination target receiver rx responder anchor toid tonode dstid targetid node2 "
    "nodeb id2 b j v",
    "anchorid anchorname anchoraddr anchoraddress anchormac rxid rxnode rxaddr rxmac receiverid "
    "responderid dstnode dstaddr dstmac destid destinationid targetnode beacon beaconid base "
    "baseid gateway gatewayid peer peerid neighbour neighbourid neighbor neighborid idb nodej"};
inline constexpr ColumnName delivery{"delivery", "deliveryratio deliveryrate pdr prr"};
inline constexpr ColumnName loss{"loss", "lossrate lossratio packetloss per"};
inline constexpr ColumnName delay{"delay", "latency"};
inline constexpr ColumnName jitter{"jitter", ""};

}  // namespace adlm::columns
