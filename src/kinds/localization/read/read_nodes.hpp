#pragma once

#include <filesystem>

#include "adlm/input/field.hpp"
#include "adlm/kinds/localization/read/mentions.hpp"
#include "adlm/kinds/localization/read/roster.hpp"

namespace adlm {

/// The nodes of a table of id, role, x, y[, z][, fixed]. Without `with_roles`, all are sensors.
Roster read_nodes_table(const std::filesystem::path& file, bool with_roles, Warnings& warnings,
                        Mentions* mentions = nullptr);

/// Makes anchors of the nodes that `anchors` names: in a list, or in a table with their positions.
void read_named_anchors(const Field& anchors, Roster& roster);

/// [x, y] or [x, y, z]. A `dimension` of 0 takes either, and is set.
Point read_coordinates(const Field& field, int& dimension);

/// [lat, lon, height] or { lat, lon, height }, as a geodetic point. `dimension` is as above, and
/// is 2 with no height.
Point read_geodetic(const Field& field, int& dimension);

}  // namespace adlm
