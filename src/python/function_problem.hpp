#pragma once

#include "adlm/input/field.hpp"
#include "adlm/model/cost_sum.hpp"

namespace adlm::python {

/// Reads the kind "functions": min Σ fᵢ(w) in the peer shape, with one of `costs` for each node.
std::unique_ptr<Problem> read_functions(const Field& problem, ReadContext& context,
                                        std::vector<CostFunction> costs);

}  // namespace adlm::python
