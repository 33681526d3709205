#pragma once

#include <deque>

#include "adlm/kinds/localization/auto/constants.hpp"
#include "adlm/kinds/localization/auto/deployment.hpp"

namespace adlm::automatic {

struct PlannedStage : StageMode {
  const char* name = "";
  std::uint32_t trial = 0;
  double steps = 0;  ///< at most, and as on a perfect network
  /// It begins with `motions`, or with those that the sums of the stage before call for.
  enum class Entry : std::uint8_t { given, alignment, whitening } entry = Entry::given;
  Motions motions{};
  Unfolding unfolding{};
};

/// Decides which stages to run, from what the earlier trials found.
class SearchPlan {
 public:
  explicit SearchPlan(const Deployment& deployment);

  const PlannedStage& current() const { return stages_.front(); }
  bool is_searching() const { return current().searching; }

  /// Ends the current stage. `objective` is that of the estimates, and `moved` says whether the
  /// working map differs from them.
  void advance(double objective, bool moved);

  /// Searches again, from a new first map.
  void start_over();

 private:
  void plan_first_map(bool aside);
  void plan_smoothing(const char* name);
  void plan_floating_trial();
  void plan_anchored_trial();
  PlannedStage& plan_unfolding(const char* name, Unfolding unfolding, bool aside, bool floating);
  bool trials_have_votes() const;
  void plan_settling(PlannedStage first, bool has_vote);
  void plan_next(double objective);
  PlannedStage& add(Stage stage, const char* name, double steps, bool aside, bool floating = false);

  const Deployment* deployment_;
  std::deque<PlannedStage> stages_;
  std::uint32_t trial_ = 0;
  std::uint32_t first_trial_ = 0;  ///< that made the latest first map
  std::size_t partial_mirrors_tried_ = 0;
  int unfoldings_ = 0;
  int doubts_left_ = 0;            ///< the search ends when fruitless trials have used these up
  std::size_t mirrors_tried_ = 0;  ///< on the present estimates
  double objective_ = 0;           ///< before the current trial
  bool unfolds_ = false;           ///< whether that is other than a mirror image
  bool moved_ = false;             ///< whether it has led to another minimum
};

}  // namespace adlm::automatic
