#pragma once

#include "adlm/kinds/localization/auto/momentum_step.hpp"
#include "adlm/kinds/localization/auto/search_message.hpp"

namespace adlm::automatic {

/// One sensor or anchor under `auto`. In each of a round's two phases it reads its neighbours'
/// messages, takes one step of the stage that the controller has announced, and sends to them all.
///
/// The steps move its *working* position. Its *estimate* is its part of the best map so far.
class SearchNode final : public Node {
 public:
  /// `local` gives the start, and the cost for the observer.
  SearchNode(const Star& star, LocalProblem local, double scale, SumIndex sums = {},
             std::uint32_t part = 0);

  void act(const StepContext& context, Outbox& out) override;
  void finish(const StepContext& context) override { read(context); }
  std::span<const double> estimate() const override { return {values_.data(), value_count_}; }
  void observe(const Inbox& truth, LiveLinks live, Observation& seen) override;

 private:
  struct LinkState {
    Lifted estimate;  ///< as last heard; an anchor's is known
    std::int64_t stamp = 0;
    bool has_estimate = false;
    bool in_epoch = false;  ///< the copy is from this stage
  };

  struct Observed {
    std::vector<double> values;
    Observation seen{};
  };

  void advance_stamp(std::int64_t round);
  void enter_stage(const StageSettings& settings);
  std::unique_ptr<TrialVote> make_vote(const StageSettings& settings) const;
  double shift() const;
  double approach() const;
  void read(const StepContext& context);
  void check_links(LiveLinks live);
  void listen(const StageSettings& settings, Draws& draws);
  void step(const StageSettings& settings);
  void relocate(const StageSettings& settings, Draws& draws);
  void send(bool last_phase, Outbox& out);
  void observe_estimates(std::span<const double> values, LiveLinks live, Observation& seen);
  void add_sums(Observation& seen) const;
  double* write(const Unknowns& unknowns, bool anchor, double* values) const;

  MomentumStep motion_;
  Unknowns estimate_;
  Unknowns candidate_;  ///< becomes the estimate if the round in which it was sent was the best
  Lifted start_;
  /// The estimate that it last sent, as the problem lays it out. The neighbours are judged by that
  /// one, so it is also the answer of a node whose round ends between its phases.
  std::array<double, 5> values_{};
  std::size_t value_count_;
  std::vector<LinkState> links_;
  std::unique_ptr<LocalCost> observed_cost_;
  std::unique_ptr<DvDistance> dv_distance_;  ///< during DV-distance
  std::unique_ptr<TrialVote> vote_;          ///< during a vote
  std::unique_ptr<Observed> at_rest_;
  StageReport report_;
  std::array<double, 6> calibration_sums_{};
  std::optional<std::uint32_t> shared_calibration_;
  SumIndex sums_;
  double least_shift_ = 0;
  std::uint64_t seed_;
  std::int64_t stamp_ = 0;
  std::int64_t best_round_ = 0;
  std::int64_t stage_stamp_ = 0;  ///< at which it entered the stage
  NodeId id_;
  std::uint32_t part_;
  std::uint32_t epoch_ = 0;
  std::uint32_t trial_ = 0;
  MessageShape shape_;
  StageMode mode_;
  int listening_ = 0;  ///< steps left in which a restarted node only finds out where it is
  bool owes_relocation_ = true;
  bool awaited_ = false;  ///< a link that seems to work has not been heard in this stage
  bool has_start_ = false;
  bool is_anchor_;
  bool marks_frame_;  ///< a floating network is aligned by the nodes that do
};

}  // namespace adlm::automatic
