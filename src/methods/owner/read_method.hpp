#pragma once

#include "adlm/methods/owner/paper_method.hpp"
#include "adlm/model/catalog.hpp"

namespace adlm {

/// "admm", "adpm", "dgd" and "auto", for any OwnerProblem.
void add_owner_methods(Catalog& catalog);

/// The keys `rho` and `growth`.
Penalty read_penalty(const Field& method, const std::string& default_growth);

/// The key `dual_bound`.
void read_dual_bound(const Field& method, ConsensusRules& rules);

/// The keys of "admm", "adpm" and "dgd", but for those on averaging.
PaperSettings read_paper_settings(const Field& method);

/// Refuses the keys of those that "auto" chooses by itself, and with `averaging` false also those
/// on averaging.
void allow_auto_keys(const Field& method, bool averaging = true);

/// Fails at `method` if the problem has a tie that a method for the owner shape would miss.
void require_owner_shape(const Field& method, const OwnerProblem& problem);

}  // namespace adlm
