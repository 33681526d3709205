#pragma once

#include <memory>

#include "adlm/problem/problem.hpp"
#include "adlm/scenario/field.hpp"

namespace adlm {

/// kind = "two-block"
std::unique_ptr<Problem> read_two_block(const Field& problem, ReadContext& context);

/// kind = "consensus"
std::unique_ptr<Problem> read_consensus(const Field& problem, ReadContext& context);

}  // namespace adlm
