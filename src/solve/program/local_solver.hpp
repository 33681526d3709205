#pragma once

#include "adlm/core/random.hpp"
#include "adlm/solve/program/subproblem.hpp"

namespace adlm {

/// Branch and bound takes up to this many variables.
inline constexpr std::size_t most_global_variables = 6;

/// A local minimum on the subproblem's box, from `start`. Nothing if no feasible point turns up
/// in that many attempts. Throws an UnboundedError.
std::optional<Candidate> local_minimum(const Subproblem& problem, std::span<const double> start,
                                       Draws draws, int attempts = 12);

/// Whether interval arithmetic proves that no point of the box meets the constraints.
bool is_infeasible_on(const Program& program, std::span<const Interval> box);

/// Improves on `best` until no point of the subproblem's bounded box can be better by more than
/// 1e-8 (1 + |value|). Throws a SolveError if that takes too many boxes.
void branch_and_bound(const Subproblem& problem, std::optional<Candidate>& best, Draws draws);

/// Solves one node's subproblems.
class LocalSolver {
 public:
  /// `draws` breaks ties, such as the side on which a saddle is left.
  LocalSolver(const Program& program, const Draws& draws)
      : program_(&program), draws_(draws), multipliers_(program.smooth().constraints.size()) {}

  /// Moves x to a minimum of the cost and the pull over the program's set, or throws a SolveError.
  void minimize(const Pull& pull, std::span<double> x);

  /// Of the smooth form's constraints, at the latest minimum.
  const dense::Vector& multipliers() const { return multipliers_; }

 private:
  const Program* program_;
  Draws draws_;
  dense::Vector multipliers_;
};

/// A point of the program's set near `start`, if one can be found.
std::optional<dense::Vector> feasible_point(const Program& program, std::span<const double> start);

}  // namespace adlm
