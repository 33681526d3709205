#pragma once

#include <filesystem>

#include "adlm/kinds/localization/read/mentions.hpp"
#include "adlm/kinds/localization/read/roster.hpp"
#include "adlm/kinds/localization/read/timeline.hpp"

namespace adlm {

/// What the scenario says of the readings, besides the survey's `model`.
struct ReadingOptions {
  bool medians = false;
  Motion motion{};
  Mentions* mentions = nullptr;
};

/// Gives the roster's survey its ranges, from a list of pairs or a distance matrix. With
/// `pairs_only` the readings are about to be replaced, and a list needs no column of them.
void read_ranges_table(const std::filesystem::path& file, bool pairs_only, Roster& roster,
                       Warnings& warnings, const ReadingOptions& options = {});

}  // namespace adlm
