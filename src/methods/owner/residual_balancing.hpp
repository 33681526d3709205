#pragma once

#include "adlm/core/random.hpp"
#include "adlm/model/method.hpp"
#include "adlm/model/owner_problem.hpp"

// Residual balancing, by which `auto` sets ρ for a kind that has no default method of its own.
namespace adlm {

/// What the nodes tell the controller.
namespace balance_signal {
// By position in `Observation::maxima`.
inline constexpr std::size_t needed_rho = 0;  ///< without which a solve had no minimum
inline constexpr std::size_t movement = 1;    ///< in one round, in the units that the nodes work in
inline constexpr std::size_t scaled_consensus = 2;  ///< from a scaled problem, in the nodes' units
inline constexpr std::size_t attempt = 3;           ///< see attempts.hpp
// By position in `Observation::sums`.
inline constexpr std::size_t trips = 0;
inline constexpr std::size_t trip_rounds = 1;   ///< the rounds that each link's latest trip took
inline constexpr std::size_t dual_squares = 2;  ///< of the duals' steps, in the nodes' units
}  // namespace balance_signal

/// How many round trips a round was worth. The duals move once in each.
inline double trips_in_round(const Observation& seen) {
  const double trips = seen.sums[balance_signal::trips];
  return trips > 0 ? trips / seen.sums[balance_signal::trip_rounds] : 1;
}

/// How often a node quadruples its penalty before it gives an unbounded subproblem up.
inline constexpr int most_stiffenings = 12;

/// Keeps the primal residual and the movement of the iterates (the dual residual over ρ) of one
/// size, and raises ρ for good where they cycle. The flags are those of PaperSettings.
std::unique_ptr<Controller> make_residual_balancing(double first_rho, bool scaled = false,
                                                    bool cautious = false);

/// A small random step. A symmetric start is often a saddle, which no exact update would leave.
void perturb(std::span<double> values, Draws& draws);

/// A cost that sends the controller's signals, perturbs its first solve, and adds a proximal term
/// toward its last copies where a subproblem is unbounded. `layout` and `scaled` are for its
/// PenaltyRelief.
std::unique_ptr<LocalCost> safeguarded(std::unique_ptr<LocalCost> cost, const Draws& draws,
                                       const Layout& layout = {}, bool scaled = false);

/// A ConsensusNode whose duals move once for each round trip, on an average that has their last
/// move in it. A constraint can pin a copy, and without this a delay of several rounds would
/// make its dual overshoot at any ρ.
std::unique_ptr<Node> paced(std::unique_ptr<Node> node, std::size_t links);

}  // namespace adlm
