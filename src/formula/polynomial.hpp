#pragma once

#include <map>
#include <optional>

#include "adlm/formula/formula.hpp"

namespace adlm {

/// The variables of a product in increasing order, each as often as its power.
using Monomial = std::vector<std::uint32_t>;

/// The coefficients that are not 0.
using Polynomial = std::map<Monomial, double>;

/// The formula multiplied out. Nothing if it is no polynomial, or has too many terms to be useful.
std::optional<Polynomial> as_polynomial(const Formula& formula);

std::size_t degree_of(const Polynomial& polynomial);

/// Whether the formula is known to be a polynomial of at most that degree.
bool has_degree(const Formula& formula, std::size_t most);

}  // namespace adlm
