#pragma once

#include "adlm/model/cost_sum.hpp"

namespace adlm {

/// Says how the gradient is wrong at `x`, which it calls `place`. It returns "" unless differences
/// of the values prove that.
std::string gradient_fault_at(const CostFunction& function, std::vector<double> x,
                              std::string_view place);

}  // namespace adlm
