// What the paper's theory says of a localization. The certificate comes from the nodes' values
// alone. With the multipliers yₙ = −∇fₙ the Lagrangian is stationary in every copy,
// and its gradient in z is that of the objective.
#include <fmt/format.h>

#include "adlm/kinds/localization/localization.hpp"
#include "adlm/kinds/localization/observed_inside.hpp"
#include "adlm/kinds/localization/pair_expansion.hpp"
#include "adlm/model/assumptions.hpp"
#include "adlm/model/certificate.hpp"
#include "adlm/solve/dense/dense.hpp"

namespace adlm {
namespace {

/// Above this a sparse factorization could take longer than a short run.
constexpr std::int64_t most_factored_sensors = 1000;

/// One measured pair at the solution.
struct PairTerm {
  std::array<NodeId, 2> ends;
  Eigen::Vector3d direction;  ///< from the first to the second
  double length;
  Expansion<3> cost;  ///< of both ends together
};

/// One node at the solution. Its variables are three axes and then a calibration.
struct NodeTerm {
  bool judged = false;
  Expansion<5>::Vector gradient = Expansion<5>::Vector::Zero();
  Eigen::Matrix3d axes = Eigen::Matrix3d::Identity();  ///< as columns
  std::array<bool, 3> held{};  ///< that axis is known, or pressed against a bound
};

/// Calls `use` on each pair that the objective covers.
template <class Use>
void for_each_live_pair(const Localization& problem, const Solution& solution, const Use& use) {
  const auto has_lost = [&](NodeId node, NodeId peer) {
    const NodeState& state = solution.nodes[node];
    return state.down || std::ranges::binary_search(state.left_out, peer);
  };
  const bool squared = problem.cost().kind == CostKind::squared_range;
  const Survey& survey = problem.survey();
  for (std::size_t i = 0; i < survey.ranges.size(); ++i) {
    const Range& range = survey.ranges[i];
    if (!solution.nodes.empty() &&
        (has_lost(range.from, range.to) || has_lost(range.to, range.from)))
      continue;
    const Point from = problem.position(range.from, solution.values);
    const Point to = problem.position(range.to, solution.values);
    PairTerm pair{{range.from, range.to}, {1, 0, 0}, std::sqrt(squared_length(from, to))};
    for (int axis = 0; pair.length > 0 && axis < 3; ++axis)
      pair.direction[axis] = (to.at(axis) - from.at(axis)) / pair.length;
    pair.cost = expand_pair(problem.cost(), survey.model,
                            {squared ? range.squared : survey.reading(i), 2 * range.weight},
                            pair.length, problem.calibration(range.from, solution.values),
                            problem.calibration(range.to, solution.values));
    use(pair);
  }
}

/// Takes out of a sensor's gradient what the edges of its region take up.
void add_region(const Localization& problem, const Solution& solution, NodeId node, NodeTerm& term,
                Certificate& certificate) {
  const auto region = problem.region(node);
  if (!region)
    return;
  const Eigen::Vector3d point(problem.position(node, solution.values).data());
  const Region::Room room = region->room_around(region->project(point));
  const double curvature = typical_curvature(problem.star(node));
  term.axes = room.axes;
  term.gradient.head<3>() = room.axes.transpose() * term.gradient.head<3>();
  for (int axis = 0; axis < problem.survey().dimension; ++axis) {
    double& slope = term.gradient[axis];
    const double slack = curvature * (slope > 0 ? -room.low[axis] : room.high[axis]);
    if (slack >= std::abs(slope) && !region->box().fixes(axis))
      continue;
    term.held.at(axis) = true;
    ++certificate.active_constraints;
    certificate.slackness = worst(certificate.slackness, slack);
    slope = 0;
  }
}

/// The gradient by each shared calibration, and how far its copies are from being equal.
void add_shared(const Localization& problem, const Solution& solution, std::span<NodeTerm> terms,
                Certificate& certificate) {
  struct Copies {
    double count = 0;
    Eigen::Array2d gradient = Eigen::Array2d::Zero();
    Eigen::Array2d low = Eigen::Array2d::Constant(Box::far);
    Eigen::Array2d high = -low;
  };
  std::vector<Copies> all(problem.shared_calibrations());
  for (NodeId node = 0; node < terms.size(); ++node) {
    const auto shared = problem.shared_calibration(node);
    if (!shared)
      continue;
    Copies& copies = all[*shared];
    copies.gradient += terms[node].gradient.tail<2>().array();
    terms[node].gradient.tail<2>().setZero();
    if (!terms[node].judged)
      continue;
    const Eigen::Array2d copy(problem.calibration(node, solution.values).data());
    ++copies.count;
    copies.low = copies.low.min(copy);
    copies.high = copies.high.max(copy);
  }
  Observation total;
  for (std::uint32_t i = 0; i < all.size(); ++i) {
    if (all[i].count == 0)
      continue;
    for (int k = 0; k < problem.survey().model.unknowns(); ++k)
      total.partials.push_back({2 * i + k, all[i].gradient[k]});
    // Faults may leave parts that cannot compare theirs. However the copies are chained, one is at
    // least this far from its mean with the next.
    certificate.consensus =
        worst(certificate.consensus, (all[i].high - all[i].low).maxCoeff() / (2 * all[i].count));
  }
  problem.complete(total);
  certificate.lagrangian = worst(certificate.lagrangian, total.stationarity);
}

/// A map with no anchors can shift and turn at no cost. This holds one more axis for each such
/// motion that its regions allow, so that the curvature tells of the other directions.
void hold_rigid_motions(const Localization& problem, const Solution& solution,
                        std::span<NodeTerm> terms) {
  using Speeds = Eigen::Matrix<double, 6, 1>;
  struct Axis {
    bool* held;
    Speeds speeds;  ///< along it, under each shift and each turn
  };
  std::vector<Axis> axes;
  for (NodeId node = 0; node < terms.size(); ++node) {
    const Eigen::Vector3d arm =
        Eigen::Vector3d(problem.position(node, solution.values).data()) / problem.median_range();
    for (int axis = 0; terms[node].judged && axis < 3; ++axis) {
      const Eigen::Vector3d along = terms[node].axes.col(axis);
      axes.push_back(
          {&terms[node].held.at(axis), (Speeds() << along, arm.cross(along)).finished()});
    }
  }
  for (int motion = 0; motion < 6; ++motion) {
    const auto speed = [](const Axis& axis) { return axis.speeds.norm(); };
    const auto moves = [&](const Axis& axis) { return speed(axis) > 1e-6; };
    const Axis& pin = *std::ranges::max_element(axes, {}, [&](const Axis& axis) {
      return std::pair(*axis.held && moves(axis), speed(axis));
    });
    if (!moves(pin))
      return;
    *pin.held = true;
    const Speeds stopped = pin.speeds.normalized();
    for (Axis& axis : axes)
      axis.speeds -= axis.speeds.dot(stopped) * stopped;
  }
}

/// The place in the Hessian of each variable of a node, if it is free.
using Unknowns = std::array<std::optional<std::uint32_t>, 5>;

std::vector<Unknowns> number_unknowns(const Localization& problem, std::span<const NodeTerm> terms,
                                      std::uint32_t& size) {
  std::vector<Unknowns> unknowns(terms.size());
  std::vector<Unknowns> shared(problem.shared_calibrations());
  for (NodeId node = 0; node < terms.size(); ++node) {
    if (!terms[node].judged)
      continue;
    for (int axis = 0; axis < 3; ++axis)
      if (!terms[node].held.at(axis))
        unknowns[node].at(axis) = size++;
    const auto index = problem.shared_calibration(node);
    Unknowns& owner = index ? shared[*index] : unknowns[node];
    for (int k = 3; k < 3 + problem.survey().model.unknowns(); ++k)
      unknowns[node].at(k) = owner.at(k) = owner.at(k) ? *owner.at(k) : size++;
  }
  return unknowns;
}

SecondOrder curvature_of(const Localization& problem, const Solution& solution,
                         std::span<const NodeTerm> terms, double gradient) {
  std::uint32_t size = 0;
  const std::vector<Unknowns> unknowns = number_unknowns(problem, terms, size);
  std::vector<dense::Entry> entries;
  double largest_curvature = 0;
  bool on_a_peak = false;
  for_each_live_pair(problem, solution, [&](const PairTerm& pair) {
    if (!terms[pair.ends[0]].judged)
      return;
    const double slope = pair.cost.gradient[0];
    const double bend = pair.cost.hessian(0, 0);
    const bool movable = std::ranges::any_of(
        pair.ends, [&](NodeId end) { return std::ranges::count(terms[end].held, false) > 0; });
    on_a_peak = on_a_peak || (movable && pair.length == 0 && slope < 0);
    const double across = pair.length > 0 ? slope / pair.length : bend;
    largest_curvature = std::max({largest_curvature, std::abs(bend), std::abs(across)});

    // By each variable of the two ends: how the gap between them changes, and how the arguments of
    // the cost do. A calibration is measured in the length that changes a reading as much.
    Eigen::Matrix<double, 3, 10> gap = Eigen::Matrix<double, 3, 10>::Zero();
    gap.middleCols<3>(0) = -terms[pair.ends[0]].axes;
    gap.middleCols<3>(5) = terms[pair.ends[1]].axes;
    Eigen::Matrix<double, 3, 10> chain = Eigen::Matrix<double, 3, 10>::Zero();
    chain.row(0) = pair.direction.transpose() * gap;
    for (int k = 0; k < 2; ++k)
      chain(1 + k, 3 + k) = chain(1 + k, 8 + k) = problem.calibration_per_length().at(k);
    const Eigen::Matrix<double, 10, 10> hessian =
        chain.transpose().lazyProduct(pair.cost.hessian * chain) +
        across * (gap.transpose().lazyProduct(gap) - chain.row(0).transpose() * chain.row(0));
    for (int i = 0; i < 10; ++i)
      for (int j = 0; j < 10; ++j) {
        const auto row = unknowns[pair.ends.at(i / 5)].at(i % 5);
        const auto column = unknowns[pair.ends.at(j / 5)].at(j % 5);
        if (row && column && *row >= *column)
          entries.push_back({*row, *column, hessian(i, j)});
      }
  });
  if (on_a_peak)
    return SecondOrder::saddle;
  // The remaining gradient can change a curvature of 0 by about this much.
  const double uncertainty =
      std::max(1e-9 * largest_curvature, 20 * gradient / problem.median_range());
  return std::array{SecondOrder::minimum, SecondOrder::undecided, SecondOrder::saddle}.at(
      dense::indefinite_shifts(size, entries, std::array{-uncertainty, uncertainty}));
}

}  // namespace

Assumptions Localization::paper_assumptions() const {
  Assumptions met = OwnerProblem::paper_assumptions();
  const bool squared = cost_.kind == CostKind::squared_range && survey_.model.is_plain();
  met.smooth = Ruling::of(squared, "this cost has a peak where two points meet");
  met.confined =
      Ruling::unknown(squared && !is_relative_ ? "the paper asserts its part b for this cost" : "");
  met.unconstrained = Ruling::of(!has_constraint_sets(),
                                 "the nodes keep to bounds, known coordinates or a common unknown");
  met.slater = has_constraint_sets() ? Ruling::unknown() : Ruling::yes();
  met.convex_compact = Ruling::no(survey_.boxes.empty() ? "positions are unbounded"
                                                        : "the copies of positions are unbounded");
  return met;
}

void Localization::add_evidence(const Solution& solution, Certificate& certificate) const {
  // The answer has every position inside its region.
  Solution confined = survey_.boxes.empty() ? Solution{} : solution;
  std::vector<double> moves(survey_.boxes.size());
  for (NodeId node = 0; node < moves.size(); ++node)
    if (const auto allowed = region(node, origin_))
      moves[node] = ConfinedPosition{first_value_[node], survey_.dimension, *allowed}.confine(
          confined.values);
  const Solution& answer = moves.empty() ? solution : confined;

  std::vector<NodeTerm> terms(graph_.size());
  certificate.covers_a_node = false;
  certificate.lagrangian = 0;
  for_each_live_pair(*this, answer, [&](const PairTerm& pair) {
    const double slope = pair.cost.gradient[0];
    const bool judged = reaches_anchor_[pair.ends[0]];
    for (const NodeId end : pair.ends) {
      terms[end].judged = judged;
      terms[end].gradient.tail<2>() += pair.cost.gradient.tail<2>();
      if (!survey_.sites[end].anchor)
        terms[end].gradient.head<3>() += (end == pair.ends[0] ? -slope : slope) * pair.direction;
    }
    certificate.covers_a_node = certificate.covers_a_node || judged;
    if (judged)
      certificate.largest_dual = worst(certificate.largest_dual, std::abs(slope) / 2);
  });
  add_shared(*this, answer, terms, certificate);
  for (NodeId node = 0; node < graph_.size(); ++node) {
    NodeTerm& term = terms[node];
    if (!term.judged)
      continue;
    const bool anchor = survey_.sites[node].anchor;
    term.held = {anchor, anchor, anchor || survey_.dimension == 2};
    certificate.consensus = worst(certificate.consensus, moves.empty() ? 0 : moves[node]);
    add_region(*this, answer, node, term, certificate);
    const std::span gradient(term.gradient.data(), 3 + survey_.model.unknowns());
    certificate.lagrangian = worst(certificate.lagrangian, dense::norm(gradient));
  }
  certificate.why_not_checked = fmt::format("above {} sensors", most_factored_sensors);
  if (!certificate.holds() ||
      std::ranges::count(survey_.sites, false, &Site::anchor) > most_factored_sensors)
    return;
  if (is_relative_)
    hold_rigid_motions(*this, answer, terms);
  certificate.second_order = curvature_of(*this, answer, terms, certificate.lagrangian);
}

}  // namespace adlm
