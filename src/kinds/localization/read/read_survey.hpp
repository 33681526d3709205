#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "adlm/input/field.hpp"
#include "adlm/kinds/localization/survey.hpp"

namespace adlm {

/// The keys of [problem] that `read_survey` understands.
std::vector<std::string> survey_keys();

/// The nodes and ranges of [problem], from its tables, its generator, or some of each.
Survey read_survey(const Field& problem, ReadContext& context);

/// A start for every node, from a table of id[, time], x, y[, z]. Anchors keep their own positions.
std::vector<Point> read_start_table(const std::filesystem::path& file, const Survey& survey,
                                    Warnings& warnings);

}  // namespace adlm
