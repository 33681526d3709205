// The kind "ldpc": the keys of a scenario, and what is built from them.
#pragma once

#include <adlm/adlm.hpp>

namespace ldpc {

/// Adds the kind, and its decoder as the algorithms "admm" and "auto".
void add_ldpc(adlm::Catalog& catalog);

}  // namespace ldpc
