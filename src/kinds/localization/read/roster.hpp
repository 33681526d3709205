#pragma once

#include <string>
#include <string_view>

#include "adlm/input/table/node_index.hpp"
#include "adlm/input/table/table.hpp"
#include "adlm/kinds/localization/survey.hpp"

namespace adlm {

/// A survey that is being read, with its nodes by name.
struct Roster {
  Survey survey;
  NodeIndex index;
  std::string origin;     ///< where the nodes are listed, for messages
  bool open = false;      ///< no table lists the sensors, so a name that is new is one
  bool geodetic = false;  ///< positions are lon, lat and height, until `place_on_earth`
  bool has_roles = true;  ///< something says which nodes are anchors
  bool has_z_column = false;

  std::optional<NodeId> find(std::string_view name) const { return index.find(survey.names, name); }

  bool has_positions() const {
    return std::ranges::any_of(survey.sites,
                               [](const Site& site) { return site.position.has_value(); });
  }

  NodeId add(std::string_view name, const Site& site);

  /// The node that a cell of `table` names.
  NodeId resolve(const Table& table, std::string_view name);
};

/// "node "B7" is not in nodes.csv (did you mean "b7"?)"
std::string unknown_node(std::string_view name, const Survey& survey, std::string_view origin);

}  // namespace adlm
