#pragma once

#include <memory>

#include "adlm/problem/problem.hpp"
#include "adlm/scenario/field.hpp"

namespace adlm {

std::unique_ptr<Problem> read_localization(const Field& problem, ReadContext& context);

}  // namespace adlm
