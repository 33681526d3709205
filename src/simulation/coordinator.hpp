#pragma once

#include <exception>

#include "adlm/simulation/outcome.hpp"
#include "adlm/simulation/simulated_node.hpp"
#include "adlm/simulation/trend.hpp"

namespace adlm {

/// Grants rounds, sets the penalty and decides when to stop. An actor only wraps this.
///
/// An engine repeats `grant` and `take` until `finished`, and then calls `collect` for each node.
class Coordinator {
 public:
  Coordinator(const World& world, const StopRule& stop, RunLog& log);

  /// How many threads are idle while it works, its own included.
  void lend_threads(int threads) { threads_ = threads; }

  Grant grant();

  /// Takes the fold of every node's report.
  void take(RoundReport report);
  bool finished() const { return finished_; }
  /// The one that was granted last, or 0.
  std::int64_t round() const { return round_; }

  /// What to pass to `SimulatedNode::answer`.
  bool last_round_counts() const { return last_round_counts_; }
  void collect(NodeResult answer);

  /// For an engine that cannot go on. The rounds so far stand, but there is no solution.
  void abandon(const std::string& reason);

  /// Call once, at the end. Throws what the log threw, if it did.
  Outcome outcome();

 private:
  void observe(RoundReport& report);
  void judge(RoundReport& report);
  void record(const RoundRecord& record, RoundReport& report);
  bool links_are_steady(Time time, std::int64_t left_out);
  void decide(const RoundRecord& record, const RoundReport::Figures& figures);
  void finish(Status status, std::string reason);

  const World* world_;
  StopRule stop_;
  RunLog* log_;
  std::unique_ptr<Controller> controller_;
  std::unique_ptr<RunObserver> observer_;
  int threads_ = 1;
  std::map<std::string, double> running_totals_;
  std::vector<std::pair<Time, std::string>> announcements_;  ///< latest first
  Time settled_;                         ///< from then on, no event can change the answer
  std::optional<std::string> hopeless_;  ///< why no progress is possible from then on
  std::int64_t links_left_out_ = 0;
  Time links_changed_{};
  std::int64_t round_ = 0;
  std::int64_t next_frame_ = 1;
  Grant grant_;
  Observation last_seen_;
  Trend trend_;
  Outcome outcome_;
  std::vector<NodeResult> answers_;
  std::exception_ptr log_error_;
  bool finished_ = false;
  bool last_round_counts_ = true;
  bool framed_ = false;  ///< the last round that counted has its frame
};

}  // namespace adlm
