#pragma once

#include "adlm/kinds/localization/auto/constants.hpp"
#include "adlm/kinds/localization/auto/search_plan.hpp"
#include "adlm/kinds/localization/auto/shared_calibrations.hpp"

namespace adlm::automatic {

/// Runs the stages of the plan: it ends each when its work is done, which takes more rounds on a
/// slower network, and tells the nodes whenever their map is the best so far.
class SearchController final : public Controller {
 public:
  explicit SearchController(const Localization& problem);
  SearchController(const SearchController&) = delete;
  SearchController& operator=(const SearchController&) = delete;

  RoundSettings direct(std::int64_t round, const Observation& last) override;
  bool may_stop() const override { return !plan_.is_searching(); }
  bool doubts(const Observation& last) const override;
  std::string stage() const override { return plan_.current().name; }

 private:
  void take(const Observation& last);
  bool is_over(const StageReport& report, double steps);
  void choose_best(const StageReport& report, double objective, double approach, bool ending);
  bool outage_has_ended(double links) const;
  bool has_been_set_back(double objective) const;
  bool must_start_over(const StageReport& report, double objective);
  void set_margins(const StageReport& report);
  void begin_stage(std::span<const double> sums);
  void schedule_unfolding();

  Deployment deployment_;
  SearchPlan plan_;
  SharedCalibrations calibrations_;
  StageSettings settings_;  ///< of the latest round
  std::vector<double> motions_;
  double objective_ = 0;    ///< of the best map
  double steps_done_ = 0;   ///< steps of the current stage
  double steps_quiet_ = 0;  ///< the latest of those in which nothing changed
  double peak_unrest_ = 0;
  double mean_lag_ = 0;
  double nesterov_step_ = first_nesterov_step;
  std::int64_t rounds_behind_ = 0;  ///< since the last descent was at the best map
  double outage_ = 0;               ///< the most links that were silent during the latest search
  double previous_outage_ = 0;
  double searched_objective_ = 0;  ///< at the end of that search
  std::int64_t rounds_set_back_ = 0;
  int setbacks_ = 0;
};

}  // namespace adlm::automatic
