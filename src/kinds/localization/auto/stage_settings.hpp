#pragma once

#include <bitset>

#include "adlm/core/error.hpp"
#include "adlm/kinds/localization/auto/beacons.hpp"
#include "adlm/model/method.hpp"

// What the controller of `auto` announces, and what its nodes report.
namespace adlm::automatic {

enum class Stage : std::uint8_t {
  dv_distance,  ///< learn the path lengths to the nearest anchors
  calibrate,    ///< hold still, while the controller finds the rough size of a common
                ///< calibration, or of a floating map
  collapse,     ///< shrink by averaging, which smooths out folds
  unfold,       ///< descend in four dimensions, while a growing penalty flattens the network
  descend,
  vote,                  ///< decide, region by region, whether a trial beats the estimates
  survey = dv_distance,  ///< its name in release 0.1
};

/// What the user gave as `start`.
enum class Start : std::uint8_t {
  none,
  point,  ///< one for all sensors, which decides between mirror images
  map,    ///< one for each, so that there is nothing to search for
};

/// The matrix [A b] of x ↦ Ax + b, by columns: mostly a rotation or a reflection, and a shift. Then
/// come n and c, and only the points with n·x + c ≥ 0 move.
using RigidMotion = std::array<double, 16>;
constexpr RigidMotion no_motion{1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0};

using Axes = std::bitset<3>;

/// 1 on those axes, and 0 on the rest.
inline Lifted lifted_axes(Axes axes) {
  return {axes[0] ? 1.0 : 0.0, axes[1] ? 1.0 : 0.0, axes[2] ? 1.0 : 0.0, 0};
}

/// What holds for the whole of a stage.
struct StageMode {
  Stage stage = Stage::descend;
  bool floating = false;  ///< anchors move like sensors, and regions do not hold
  bool aside = false;     ///< the map cannot become the estimate yet, and calibrations are held
  bool searching = true;  ///< false in the last descent
};

/// The controller's settings for one round. They travel as a RoundSettings.
struct StageSettings : StageMode {
  /// Counts the stages. Positions may jump between two, so copies from another are not used.
  std::uint32_t epoch = 0;
  /// Each new trial starts from the estimates.
  std::uint32_t trial = 0;
  std::int64_t round = 1;
  /// The latest round whose map was the best so far. When it changes, that map is the estimate.
  std::int64_t best_round = 0;
  double momentum = 0;
  double penalty = 0;       ///< on the extra dimensions; this and the next two over the stiffness
  double repulsion = 0;     ///< from the neighbours' neighbours
  double pull = 0;          ///< of the anchors of DV-distance
  double widening = 0;      ///< of a robust cost, in typical ranges
  double typical_cost = 0;  ///< of one link, over the whole network
  double margin = 0;        ///< costs that differ by less are a tie
  /// None, or one for each connected part, whose nodes apply it as they enter the stage.
  std::span<const double> motions{};
  std::span<const double> calibrations{};  ///< two numbers for each shared one
  Axes floats{};                           ///< along which a floating network moves
  Start start = Start::none;
  double least_shift = 0;  ///< a node that moved fewer typical ranges is in its old minimum

  RoundSettings directive() const {
    RoundSettings given{penalty, epoch, {momentum, repulsion, pull, widening}};
    const auto add = [&](auto... numbers) {
      (given.values.push_back(static_cast<double>(numbers)), ...);
    };
    add(static_cast<int>(stage), floating, aside, searching, trial, round, best_round, typical_cost,
        margin, floats.to_ulong(), static_cast<int>(start), least_shift, motions.size());
    for (const auto part : {motions, calibrations})
      given.values.insert(given.values.end(), part.begin(), part.end());
    return given;
  }

  /// The result refers to `given`.
  static StageSettings of(const RoundSettings& given) {
    const std::span values(given.values);
    constexpr std::size_t scalars = 13;
    // It may come from another machine.
    if (values.size() < scalars ||
        !(values[12] >= 0 && values[12] <= static_cast<double>(values.size() - scalars)))
      throw SolveError("the coordinator's settings are too short");
    const auto whole = [&](int index) { return static_cast<std::int64_t>(values[index]); };
    return {{static_cast<Stage>(whole(0)), values[1] != 0, values[2] != 0, values[3] != 0},
            given.stage,
            static_cast<std::uint32_t>(whole(4)),
            whole(5),
            whole(6),
            given.extra[0],
            given.rho,
            given.extra[1],
            given.extra[2],
            given.extra[3],
            values[7],
            values[8],
            values.subspan(scalars, whole(12)),
            values.subspan(scalars + whole(12)),
            Axes(whole(9)),
            static_cast<Start>(whole(10)),
            values[11]};
  }
};

/// What each node reports, and the controller gets the sums of.
struct StageReport {
  double links = 0;  ///< that work
  double lag = 0;    ///< of those: the steps by which their values are behind
  double cost = 0;   ///< of the map that is being worked on
  /// The work that is left: changes to pass on in DV-distance or a vote, and the decrease that a
  /// step expects in a descent. In the last descent it is positive if the momentum points uphill.
  double unrest = 0;
  double shift = 0;  ///< from the estimate, in typical ranges; the largest and not the sum

  void write(Observation& seen) const {
    seen.sums = {links, lag, cost, unrest};
    seen.maxima[0] = shift;
  }
  static StageReport of(const Observation& total) {
    return {total.sums[0], total.sums[1], total.sums[2], total.sums[3], total.maxima[0]};
  }
};

/// Where the longer sums lie in `Observation::partials`, after those of the problem's own.
struct SumIndex {
  std::uint32_t shared_calibrations = 0;
  bool aligns_all = false;  ///< with no anchors, every node belongs at its estimate

  /// How much nearer to the start the nodes that moved have come.
  std::uint32_t approach() const { return 2 * shared_calibrations; }
  /// The gradient by a shared calibration, and then its curvature by columns.
  std::uint32_t calibration(std::uint32_t which) const { return approach() + 1 + 6 * which; }
  /// For one connected part, by columns: Σ [a; 1] [x; 1]ᵀ over the nodes that float at x and belong
  /// at a. While a floating map holds still: Σ g gᵀ over its links' gaps, and Σ [x; 1] beside that.
  std::uint32_t moments(std::uint32_t part) const {
    return calibration(shared_calibrations) + 16 * part;
  }
};

}  // namespace adlm::automatic
