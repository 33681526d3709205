#pragma once

#include "adlm/core/bytes.hpp"
#include "adlm/scenario/scenario.hpp"

// A problem and a method are code, so a worker is sent the means to build its own.
namespace adlm {

/// Of a localization, this writes only what `members` need. Any other kind goes as its [problem]
/// table, with the contents of the files that it names.
void write_recipe(const Scenario& scenario, const Method& method, std::span<const NodeId> members,
                  ByteWriter& out);

/// The method refers to the problem.
std::pair<std::unique_ptr<Problem>, std::unique_ptr<Method>> follow_recipe(ByteReader& in,
                                                                           const Catalog& catalog);

}  // namespace adlm
