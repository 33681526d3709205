// The method: ADMM between the bits and the checks.
#pragma once

#include "decoding.hpp"

namespace ldpc {

/// The problem must outlive it.
std::unique_ptr<adlm::Method> make_decoder(const Decoding& problem, double rho);

}  // namespace ldpc
