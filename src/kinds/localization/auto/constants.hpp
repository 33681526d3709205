#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

// The constants of `auto`, whose search docs/auto.md explains. Each comment says why a constant is
// there, and not that its value is the best. Lengths are in units of a node's typical range, forces
// in units of its stiffness, and costs in units of the mean cost of a link. A round has two steps.
namespace adlm::automatic {

// DV-distance

/// A node keeps enough anchors that some lie off the line of the nearest few.
constexpr std::size_t max_anchors = 12;
/// A path's length is rougher than this share, so a smaller change is not worth a packet.
constexpr double min_path_change = 0.02;
/// Quantization shifts places, so an anchor takes one this much nearer than its path for itself.
constexpr double own_echo_ratio = 10;
/// Only bad ranges make a path much shorter than the straight line.
constexpr double max_straightness = 1.2;
/// Paths only shrink, but their correction could go back and forth, and the stage must end.
constexpr int max_straightness_updates = 5;
/// A path round a gap says little: a straightness of 1 − 1/10 halves its weight.
constexpr double detour_distrust = 10;
/// Updates this many times rarer than at their peak are not worth waiting for.
constexpr double negligible_update_ratio = 200;
/// A start is fitted from above the anchors and lowered gradually, so that it can pass over one.
constexpr int start_fit_steps = 40;
constexpr double start_height_decay = 0.8;
/// Separates the starts of sensors that have the same paths.
constexpr double start_jitter = 0.01;
/// With no anchors, random points are averaged until only the network's shape is left in them.
/// That takes about this many steps times the nodes over their degree.
constexpr double smoothing_time = 13;
constexpr double most_smoothing = 3000;

// Unfolding

struct Unfolding {
  double lead = 0;        ///< steps in which folds can open, under `lead_penalty`
  double flattening = 0;  ///< steps in which the penalty grows from `first_penalty`
  double lead_penalty = 0;
  double first_penalty = 0;  ///< far below the stress of a fold
  double momentum = 0;
  double repulsion = 0;     ///< opens folds, but twists a narrow network, so it is weak and fades
  double pull = 0;          ///< of the anchors of DV-distance, which hold the rough map at first
  double most_breadth = 1;  ///< by which its steps grow with the width of a large network
};

/// The first has only a rough map to go by. A floating one must spread a shrunken network.
constexpr Unfolding first_unfolding{20, 60, 0.002, 0.002, 0.93, 0.05, 0.5, 6};
constexpr Unfolding floating_unfolding{46, 16, 0, 0.002, 0.93, 0.009, 0, 2.5};
/// Little more than noise tells the sides apart here, so it is slow to flatten and quick to turn.
constexpr Unfolding anchored_unfolding{40, 40, 0, 0.0004, 0.96, 0, 0, 2};
/// Above so many nodes, an unfolding grows longer.
constexpr double small_network = 50;
/// The penalty ends far above the stress of noise.
constexpr double last_penalty = 0.3;
/// No gradient leads out of the plane, so the nodes begin with a random jump of this size.
constexpr double lift_height = 0.5;
constexpr double shrunken_lift_height = 0.1;
/// The plane is a saddle wherever there is stress, so a node this near it gets a small push.
constexpr double flat_height = 0.01;
constexpr double saddle_push = 0.001;
/// The first repulsion waits for the penalty, which keeps it from bending the rough map.
constexpr double repulsion_per_penalty = 3;
/// Widens a robust cost, which would give up on good ranges while the map is still rough.
constexpr double outlier_widening = 0.25;

// Trials

/// A few steps of averaging smooth out the folds. Many would leave only a line.
constexpr double collapse_steps = 11;
/// Trials differ by up to these factors, and by this jitter, or all would fail alike.
constexpr double collapse_variation = 2.5;
constexpr double repulsion_variation = 2.5;
constexpr double trial_jitter = 0.15;
/// Anchors whose spread across a line or plane is less than this share leave the side in doubt.
constexpr double flat_anchors = 0.35;
/// Where partial mirror images end, from the anchors' centre and in units of their spread.
constexpr std::array mirror_cuts{0.0, 0.55};
/// A node is back in its old minimum if it moved less than this, and than so many times the noise.
constexpr double moved_distance = 0.05;
constexpr double moved_deviations = 20;
/// With fewer anchors than this, DV-distance may fold a network of more nodes than this.
constexpr double few_anchors = 7;
constexpr double wide_network = 70;
/// A trial that lowers the objective by less than this share counts as fruitless.
constexpr double least_gain = 0.003;
/// So many fruitless unfoldings in a row end the search. One that comes back to the same map
/// counts as `confirmation` of them. In a large network each is a try for many regions at once.
constexpr int patience = 6;
constexpr int confirmation = 3;
constexpr int large_patience = 3;
constexpr double large_network = 200;
/// Ends a search that keeps finding small gains.
constexpr std::uint32_t most_trials = 24;
/// Costs are tied up to a difference of about 6 in χ², each pair counted twice. Unless a start
/// decides, that is at most this share of the objective.
constexpr double tie_margin = 12;
constexpr double tie_share = 0.002;
/// One sensor's two positions are no tie if their costs differ by this factor.
constexpr double most_tied_ratio = 100;
/// Residuals below this are an exact fit, and no ground for preferring a map.
constexpr double exact_fit = 1e-4;

// The ends of stages

/// A descent of the search is over when a step expects to gain less than this share of the cost.
constexpr double settled_decrease = 3e-4;
/// It is long enough for every sensor to have its turn to relocate, and short enough to end.
constexpr double least_descent_steps = 12;
constexpr double descent_steps = 80;
/// A floating network need only be flat enough to be aligned.
constexpr double floating_descent_steps = 24;
/// One quiet round ends DV-distance or a vote. With lag, quiet may be due to loss.
constexpr double quiet_steps_per_lag = 30;
constexpr double most_quiet_steps = 8;
/// Under faults a vote might never fall quiet.
constexpr double max_vote_steps = 150;
/// Objectives that differ by this share are equal but for rounding.
constexpr double rounding = 1e-9;
/// After a fault the last descent may be in a higher minimum. It must still be able to converge.
constexpr double most_rounds_behind = 100;

// Steps

/// As a share of the Newton step. With full momentum, a chain of nodes is stable up to 2/3.
constexpr double step_length = 0.65;
/// The share of a node's curvature that is spread over all directions. Without it a node whose
/// links are nearly in line would overshoot, the more so in a rough map and with old copies.
constexpr double unfolding_damping = 0.09;
constexpr double descent_damping = 0.005;
constexpr double damping_per_lag = 0.15;
/// Keeps a step from counting on an axis along which the node does not move.
constexpr double held_curvature = 1e6;
/// The search's stages are short, so they have a high momentum from their first step.
constexpr double search_momentum = 0.93;
/// The last descent has Nesterov's momentum, k / (k + 3) at step k.
constexpr double nesterov_offset = 3;
/// It starts at this k, so as to have some momentum at once.
constexpr double first_nesterov_step = 10;
/// An overshoot scales k by this. A full restart would lose all the momentum.
constexpr double restart_factor = 0.7;

// Calibrations

/// Positions and offsets take up the same residuals, so each gets this share of a step.
constexpr double calibrated_share = 0.5;
/// Their descents are slower, and may take this many times the steps.
constexpr double calibrated_patience = 3;
/// The coordinator's step is shorter than a node's, since it takes effect a round later.
constexpr double shared_step_length = 0.3;
/// Enough for the nodes to hear of each other's places in the rough map.
constexpr double calibration_steps = 4;
/// That map cannot show an offset of less than this.
constexpr double rough_offset = 0.3;
/// Near an exponent of 0 the distances that the powers stand for would overflow.
constexpr double least_exponent = 0.1;
/// In a small network the calibrations adapt to a wrong map, so each trial must fit its own.
constexpr double most_nodes_to_recalibrate = 100;

// Relocation: a sensor looks for another side of its neighbours

/// It tries only every so many steps, since a try costs far more than a step.
constexpr int relocation_period = 64;
/// In the search it tries early in each descent, in one of a few turns.
constexpr int first_relocation_step = 4;
constexpr int relocation_turns = 6;
/// A cost per link above this is more likely a wrong minimum than noise.
constexpr double bad_fit_cost = 4;
/// Several random starts make it likely that one lies on the other side.
constexpr int relocation_starts = 4;
/// The cost must fall by this factor, or the jump might only be within the same minimum.
constexpr double relocation_gain = 2;
/// With its neighbours still, a sensor can take nearly full Newton steps, and needs few.
constexpr int relocation_steps = 12;
constexpr double relocation_damping = 0.001;
constexpr double relocation_tolerance = 1e-4;
/// Within this share of the margin a tie is exact. Tags are more often below their anchors than
/// above, and the other two numbers only make the choice repeatable.
constexpr double exact_tie = 1e-3;
constexpr std::array<double, 4> usual_side{0.01, 0.1, -1, 0};

// Delay and faults

/// An old copy is a drag, so it is moved this share of its likely way. The rest damps the guess.
constexpr double extrapolation = 0.9;
/// A velocity is not extrapolated this soon after a halt, since a straggler keeps halting.
constexpr int unsteady_steps = 2;
/// The more a velocity is damped, the more steps it holds for.
constexpr double horizon_per_damping = 2;
/// A node's estimate of its lag rises fast and falls slowly, since too little damping does harm.
constexpr double lag_rise_rate = 0.3;
constexpr double lag_fall_rate = 0.1;
/// The controller smooths the mean lag, which random loss makes jump from round to round.
constexpr double mean_lag_rate = 0.25;
/// Lag makes a stage at most so many times longer, so that the search ends.
constexpr double max_stretch = 3;
/// A link this many steps behind counts as silent, so that it does not swamp the mean lag.
constexpr std::int64_t max_lag = 50;
/// A node that lost its state listens this long, or it would drag its neighbours to its start.
constexpr int listening_steps = 12;
/// While it hears no one, only one round in so many counts: it waits longer, but not for ever.
constexpr int idle_listening_period = 8;
/// An outage of at most one link in so many is not worth mapping again.
constexpr double links_per_outage = 500;
/// Each outage must be this much larger, or links that come and go would repeat it for ever.
constexpr double outage_growth = 2;
/// The new map waits until less than this share of the outage is left, or it would be no better.
constexpr double outage_left = 0.5;
/// If the objective stays this many times that of the search for so long, a fault has spoilt the
/// map. Links that come and go can do that again and again, so there is a limit.
constexpr double setback = 1.05;
constexpr std::int64_t rounds_to_recover = 60;
constexpr int most_setbacks = 2;

}  // namespace adlm::automatic
