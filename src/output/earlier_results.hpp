#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

// Which files of a folder adlm wrote. It replaces and removes no others.
namespace adlm {

/// The tables of the run whose summary.json is in the folder.
std::vector<std::string> run_tables(const std::filesystem::path& folder);

/// The result files of an earlier run or study, with the JSON that proves them last. Its scenario
/// and inputs are not among them. A folder comes after its files, and may hold the user's too.
std::vector<std::string> earlier_results(const std::filesystem::path& folder);

/// Throws an InputError if the folder has something else than an earlier result under one of these
/// names, or under one that every result folder claims.
void check_replaceable(const std::filesystem::path& folder,
                       std::span<const std::string> tables = {});

}  // namespace adlm
