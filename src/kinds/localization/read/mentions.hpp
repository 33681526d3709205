#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <string>

#include "adlm/kinds/localization/read/roster.hpp"

namespace adlm {

/// The names that are surely ids, since they stand where no comment or total would. They settle
/// the doubtful rows of the tables. The ranges are scanned for them only if there is such a row.
class Mentions {
 public:
  Mentions() = default;
  explicit Mentions(std::filesystem::path ranges) : ranges_(std::move(ranges)) {}

  /// One that the scenario names.
  void add(std::string id) { ids_.insert(std::move(id)); }

  /// For a name with a comment mark, or that of a total.
  bool has(std::string_view id);
  /// Whether a list of ranges names a node that is not in the roster.
  bool has_one_outside(const Roster& roster) const;

 private:
  std::optional<std::filesystem::path> ranges_;
  bool scanned_ = false;
  std::set<std::string, std::less<>> ids_;
};

}  // namespace adlm
