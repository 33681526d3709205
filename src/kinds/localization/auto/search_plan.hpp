#pragma once

#include <deque>

#include "adlm/kinds/localization/auto/deployment.hpp"

namespace adlm::automatic {

struct PlannedStage : StageMode {
  const char* name = "";
  std::uint32_t trial = 0;
  double steps = 0;  ///< at most, and as on a perfect network
  /// The motion that it begins with: the best alignment with the anchors, or else `motion`.
  bool aligns = false;
  RigidMotion motion = no_motion;
  // Of an unfolding:
  double lead = 0;  ///< how many of its steps come before the penalty grows
  double repulsion = 0;
  bool first = false;  ///< it makes a map from nothing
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
  void plan_reshaping();
  void plan_settling(PlannedStage first, bool has_vote);
  void plan_next(double objective);
  PlannedStage& add(Stage stage, const char* name, double steps, bool aside, bool floating = false);

  const Deployment* deployment_;
  std::deque<PlannedStage> stages_;
  std::uint32_t trial_ = 0;
  int reshapings_ = 0;
  int doubts_left_ = 0;            ///< the search ends when fruitless trials have used these up
  std::size_t mirrors_tried_ = 0;  ///< on the present estimates
  double objective_ = 0;           ///< before the current trial
  bool reshaping_ = false;         ///< whether that is one
  bool moved_ = false;             ///< whether it has led to another minimum
};

}  // namespace adlm::automatic
