#pragma once

#include "adlm/model/problem.hpp"

namespace adlm {

/// What the curvature says of a point that meets the first-order conditions.
enum class SecondOrder { not_checked, minimum, saddle, undecided };

/// The certificate's sentence on a saddle, by which a sweep's table also knows such a run.
inline constexpr std::string_view saddle_remark =
    "It is a saddle or a maximum, and no minimum; try another start.";

/// The evidence about the point at which a run ended. docs/paper.md explains each part.
struct Certificate {
  struct Multiplier {
    std::string node;  ///< empty for what belongs to no one node
    std::string constraint;
    double value = 0;
  };

  /// Whether all four conditions of the paper's Definition 1 hold, within the tolerances.
  bool holds() const;
  /// Proposition 3's first demand. Nothing for a method without duals.
  std::optional<bool> duals_settled() const;
  /// Writes the verdict's paragraph, and the object `certificate` of summary.json.
  void add_to(Findings& findings) const;

  Tolerances tolerances;
  bool covers_a_node = true;
  double consensus = 0;  ///< this and the next: primal feasibility
  double violation = 0;
  double wrong_sign = 0;
  double slackness = 0;
  double lagrangian = 0;

  std::optional<double> dual_change;
  double largest_dual = 0;
  std::vector<Multiplier> multipliers;  ///< the first `most_multipliers`
  std::int64_t active_constraints = 0;
  std::optional<std::string> dependent_at;  ///< a node whose active gradients are dependent

  SecondOrder second_order = SecondOrder::not_checked;
  std::optional<double> smallest_curvature;
  std::string why_not_checked = "for this kind of problem";
  /// If not, `violation`, `wrong_sign`, `slackness` and the active constraints were not computed.
  bool knows_constraints = true;

  /// Where both are shares of the objective, they stand in for the four conditions.
  struct Shares {
    double disagreement;
    double stationarity;
  };
  std::optional<Shares> shares;
  bool convex = false;
  bool covers_all_nodes = true;
  /// Where absolute tolerances were met by a problem of unusual scale: what a relative one sees.
  double relative_residual = 0;
  /// A sentence on any other reason to doubt a point that meets the conditions.
  std::string doubt;

  static constexpr std::size_t most_multipliers = 200;
};

}  // namespace adlm
