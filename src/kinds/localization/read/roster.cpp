#include "adlm/kinds/localization/read/roster.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "adlm/core/limits.hpp"
#include "adlm/core/text.hpp"

namespace adlm {

NodeId Roster::add(std::string_view name, const Site& site) {
  survey.names.emplace_back(name);
  survey.sites.push_back(site);
  if (!survey.boxes.empty())
    survey.boxes.emplace_back();
  index.add_last(survey.names);
  return static_cast<NodeId>(survey.names.size() - 1);
}

NodeId Roster::resolve(const Table& table, std::string_view name) {
  if (const auto node = find(name))
    return *node;
  if (!open)
    table.fail(unknown_node(name, survey, origin));
  if (survey.names.size() == limits::nodes)
    table.fail(fmt::format("the limit is {} nodes; use a part of the network", limits::nodes));
  return add(name, {});
}

std::string unknown_node(std::string_view name, const Survey& survey, std::string_view origin) {
  std::string hint = did_you_mean(name, survey.names);
  // A spreadsheet turns "007" into 7, which is too many edits for a guess by spelling.
  if (const auto number = plain_number(name)) {
    const auto same = std::ranges::find(survey.names, number, plain_number);
    if (same != survey.names.end())
      hint = fmt::format(" (did you mean {}?)", cited(*same));
  }
  return fmt::format("node {} is not in {}{}", cited(name), origin,
                     hint.empty() ? "; add it there, or correct its name" : hint);
}

}  // namespace adlm
