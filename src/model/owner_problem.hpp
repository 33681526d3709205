#pragma once

#include <memory>

#include "adlm/model/problem.hpp"

namespace adlm {

/// How a node stacks its copies: first those of the variables that it owns, then link by link
/// those of the variables that each neighbour owns.
struct Layout {
  struct Link {
    std::uint32_t first = 0;  ///< the neighbour's variables are copies [first, first + held)
    std::uint32_t held = 0;
    std::uint32_t lent_first = 0;  ///< it holds those at lent[lent_first, lent_first + lent_count)
    std::uint32_t lent_count = 0;

    bool operator==(const Link&) const = default;
  };

  std::uint32_t own = 0;
  std::vector<Link> links;
  std::vector<std::uint32_t> lent;

  bool operator==(const Layout&) const = default;
};

/// One node's private cost fₙ, as a function of its stacked copies.
class LocalCost {
 public:
  virtual ~LocalCost() = default;

  /// Returns fₙ(x) and writes its gradient.
  virtual double evaluate(std::span<const double> x, LiveLinks live,
                          std::span<double> gradient) const = 0;

  /// The x-update: moves `x` to a local minimum of fₙ(x) + Σ ρᵢ/2 (xᵢ − targetᵢ)², or throws a
  /// SolveError. `rho` is the same for all the copies of one link.
  virtual void minimize(std::span<const double> target, std::span<const double> rho, LiveLinks live,
                        std::span<double> x) = 0;

  /// Writes this node's part of `objective` and `stationarity` at the owners' values.
  virtual void observe(std::span<const double> z, LiveLinks live, Observation& seen) const = 0;

  /// Those of the node's own constraints, at its latest minimum. Their number never changes.
  virtual std::span<const double> multipliers() const { return {}; }
};

/// All that one node is given.
struct LocalProblem {
  Layout layout;
  std::vector<double> start;
  std::unique_ptr<LocalCost> cost;
};

/// For each node, the position in `Solution::values` of each variable that it has a copy of.
using Holdings = std::vector<std::vector<std::uint32_t>>;

/// The owner shape, min Σ fₙ(Eₙ z): every variable has one owner, and the owner's neighbours may
/// hold copies of it.
class OwnerProblem : public Problem {
 public:
  using SharedProblem = OwnerProblem;  ///< as subclasses written for release 0.1 name their base

  static constexpr std::string_view shape_name =
      "a sum of the nodes' costs in which each variable has an owner";

  virtual LocalProblem local(NodeId node) const = 0;

  /// The typical curvature of a cost, by which `auto` scales its penalty.
  virtual double curvature() const { return 1; }
  /// The same problem with its variables and costs scaled to about 1, for a method that chooses its
  /// own penalty. It must report its metrics and results in the units of this one.
  virtual const OwnerProblem& scaled() const { return *this; }

  /// By default it is worked out from the layouts. A problem in which a node holds a variable of
  /// no neighbour must give it, and stack such copies last.
  virtual Holdings holdings() const;
  /// Names a node that holds a variable and has no link to its owner, if there is one.
  virtual std::optional<std::string> why_owner_is_out_of_reach() const { return std::nullopt; }
  /// Of a position in `Solution::values`, for messages.
  virtual std::string name_of_value(std::uint32_t value) const { return std::to_string(value); }
  /// Whether `LocalCost::minimize` keeps to a set, which a gradient step would ignore.
  virtual bool has_constraint_sets() const { return false; }
  /// The most variables of one owner that one neighbour holds. By default it reads every layout.
  virtual std::size_t most_held_on_a_link() const;
  /// If its nodes' costs leave out a tie between variables, a method for the shape alone would
  /// solve another problem. This then gives the cause and the remedy.
  virtual std::optional<std::string> why_shape_falls_short() const { return std::nullopt; }

  Assumptions paper_assumptions() const override;
};

}  // namespace adlm
