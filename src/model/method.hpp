#pragma once

#include <memory>
#include <optional>

#include "adlm/model/node.hpp"

namespace adlm {

/// The coordinator's part in a method. It sees folded reports, and never the ground truth.
class Controller {
 public:
  using Pilot = Controller;  ///< as subclasses written for release 0.1 name their base

  virtual ~Controller() = default;

  /// Rounds count from 1. `last` is the fold of the round before.
  virtual RoundSettings direct(std::int64_t round, const Observation& last) = 0;

  /// False while the method has more to try, even though the tolerances hold.
  virtual bool may_stop() const { return true; }
  /// True if the round that just ended gives it more to try, which `direct` has not yet seen.
  virtual bool doubts(const Observation& /*last*/) const { return false; }
  /// True once it has tried all that it can, and the copies come no closer.
  virtual bool gives_up() const { return false; }
  /// For a method that goes through stages: the present one, such as "the last descent".
  virtual std::string stage() const { return {}; }
};

/// One that announces the same ρ in every round.
std::unique_ptr<Controller> make_fixed_rho(double rho);

/// What a method gets from the coordinator, whose channel is reliable and costs nothing.
enum class CoordinatorHelp {
  undeclared,
  none,         ///< at most a schedule, such as of ρ; its Controller is shown no reports
  global_sums,  ///< it steers by the sums and maxima of the nodes' reports
  centralized,  ///< it solves the whole problem in one place
};

enum class Duals {
  undeclared,  ///< it counts as having them if it reports a change, or saves one other than 0
  present,
  absent,       ///< `dual_change` stays empty
  absent_as_0,  ///< `dual_change` is 0, as the methods of release 0.1 have it
};

/// What a method declares of itself. The defaults promise nothing.
struct MethodTraits {
  /// For each phase, the most numbers in a packet. A longer one ends the run as `failed`. If this
  /// is empty, any size may be sent.
  std::vector<std::size_t> packet_sizes{};
  bool reads_mail_in_phase_0 = false;
  /// Each node is built from its own data alone, so a worker needs only its share of the problem.
  bool needs_only_local_data = false;
  CoordinatorHelp help = CoordinatorHelp::undeclared;
  Duals duals = Duals::undeclared;
  bool has_rho = true;                 ///< if not, `rho` stays empty
  std::vector<std::string> columns{};  ///< its nodes' `Observation::extras`
  std::vector<ResultTable> tables{};   ///< that `add_results` writes
  /// Those of the `columns` that are summed over the rounds as well.
  std::vector<std::string> running_totals{};
  bool observes_neighbours = true;  ///< if not, `Node::observe` is given no `truth`, to save memory
  /// Why `schedule.forget_after` cannot be used, if it cannot.
  std::string why_not_forget{};
  /// For a method that is exact only if every packet is on time: what to use if some were not.
  std::string advice_after_faults{};
  /// About how many multiplications a round takes in all, by which the threads are chosen.
  double work = 0;
};

/// An algorithm, bound to its problem. Read-only while it runs, and so safe on any thread.
class Method {
 public:
  virtual ~Method() = default;

  /// One line for the log.
  virtual std::string describe() const = 0;
  virtual const Problem& problem() const = 0;

  /// How many times a node sends in one cycle.
  virtual int phases() const = 0;

  /// Also called when a node restarts with its state lost.
  virtual std::unique_ptr<Node> make_node(NodeId node) const = 0;
  /// By default, one that announces the same settings in every round.
  virtual std::unique_ptr<Controller> make_pilot() const;
  virtual MethodTraits traits() const { return {}; }

  /// False for a centralized baseline, which no link model or event touches.
  virtual bool uses_network() const { return true; }

  /// What to try when a run cycles or diverges, as a sentence.
  virtual std::string advice() const { return "Try a larger or a growing rho."; }
  /// A paragraph for each theorem that might cover the method on such a problem, for `adlm check`.
  virtual std::vector<std::string> guarantees(const Assumptions& assumptions) const;
  /// Writes the method's own tables and remarks when a run has ended.
  virtual void add_results(const Solution& /*solution*/, RowSink& /*rows*/,
                           Findings& /*findings*/) const {}
};

/// The most numbers in any of its packets. If it declares none, this builds every node to ask it.
std::size_t largest_packet(const Method& method);

}  // namespace adlm
