#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "adlm/core/graph.hpp"
#include "adlm/model/findings.hpp"
#include "adlm/model/observation.hpp"

namespace adlm {

struct Assumptions;
struct Certificate;
class ByteWriter;

/// For each of a node's links, whether it is in use. A link that is not leaves the cost.
using LiveLinks = std::span<const std::uint8_t>;

/// A run has converged when both hold. A 0 switches the test off, and infinity allows any value.
struct Tolerances {
  double consensus = 1e-6;
  double stationarity = 1e-5;
  /// `stationarity` is a share of the problem's own scales, and not in the user's units. Defaults
  /// of this kind are saved as "auto".
  bool relative = false;
};

/// What the observer knows of a node, and the node itself does not.
struct GroundTruth {
  bool judged = true;         ///< whether the stopping test covers it
  std::vector<double> truth;  ///< of its own variables; empty if it takes no part in `rmse`
};

/// Finishes the metrics of one run, and may remember its earlier rounds.
class RunObserver {
 public:
  virtual ~RunObserver() = default;
  /// It may use so many `threads`, but its figures must not depend on their number.
  virtual void complete(Observation& total, int threads) = 0;
};

/// What is minimized, and by which nodes. Read-only while it runs, and so safe on any thread.
class Problem {
 public:
  /// What an algorithm that needs this class says of it, when it is given another.
  static constexpr std::string_view shape_name = "any problem";

  virtual ~Problem() = default;

  /// One line for the log.
  virtual std::string describe() const = 0;
  virtual const Graph& graph() const = 0;
  virtual std::span<const std::string> names() const = 0;
  virtual Tolerances default_tolerances() const { return {}; }
  virtual GroundTruth watch(NodeId /*node*/) const { return {}; }

  /// The reason of a run in which `watch` lets no node be judged.
  virtual std::string why_none_is_judged() const { return "the stopping test covers no node"; }
  /// Where a node's own variables begin in `Solution::values`.
  virtual std::uint32_t first_value(NodeId node) const = 0;

  /// Finishes the metrics once all nodes are folded, and `partials` holds one sum for each index.
  /// By default these are the gradient, and the largest of them counts as `stationarity`.
  virtual void complete(Observation& total) const;
  /// One that takes the place of `complete`, or null.
  virtual std::unique_ptr<RunObserver> make_observer(const Tolerances& /*tolerances*/) const {
    return nullptr;
  }
  /// The `Observation::extras` that it adds to convergence.csv.
  virtual std::vector<std::string> extra_columns() const { return {}; }
  /// More such columns, which are 1 or 0 for yes or no. A sweep gives the share of the runs that
  /// end with a yes, and not a median.
  virtual std::vector<std::string> indicator_columns() const { return {}; }

  /// The problem's result tables: "solution", "frames" if it can be drawn, and any others.
  virtual std::vector<ResultTable> sheets() const = 0;
  virtual Findings conclude(const Solution& solution, RowSink& rows) const = 0;

  /// Writes a bounded sample of `values` to the table "frames".
  virtual void draw_frame(std::span<const double> /*values*/, RowSink& /*rows*/) const {}

  /// Adds its evidence about the final point. By default that is only what the nodes reported.
  virtual void add_evidence(const Solution& solution, Certificate& certificate) const;
  /// Which of the paper's assumptions it meets, for `adlm check`. By default that is unknown.
  virtual Assumptions paper_assumptions() const;

  /// Writes what a worker with these nodes needs, for `Kind::read_share`. If it returns false, the
  /// worker is sent [problem] and its tables instead.
  virtual bool write_share(std::span<const NodeId> /*members*/, ByteWriter& /*out*/) const {
    return false;
  }

  /// A problem may be a view of another, such as all of it on one node. This returns the other,
  /// and rewrites `solution` in its terms.
  virtual const Problem& unveil(Solution& /*solution*/) const { return *this; }
};

}  // namespace adlm
