#pragma once

#include <filesystem>
#include <functional>
#include <unordered_map>
#include <unordered_set>

#include "adlm/study/one_run.hpp"

namespace adlm::stress {

/// The `--set`s that turn the folder's scenario.toml into one run's.
using Changes = std::vector<std::string>;

/// A run that a stage asks for.
struct Trial {
  std::string method;
  std::int64_t seed = 0;
  Changes changes;
  Changes baseline;  ///< of the same run with no faults
  std::string_view stage;
  std::size_t plan = 0;  ///< of a search, from 1
  std::string key;       ///< of a margin
  std::string value;
};

/// How a trial went.
struct Ending {
  Status status = Status::failed;
  std::int64_t rounds = 0;
  double time_s = 0;
  std::optional<double> objective;
  std::optional<double> first_objective;     ///< after round 1
  std::optional<double> baseline_objective;  ///< if the run with no faults converged
  std::string reason;
  bool failed = true;
  bool left_out = false;  ///< a node or a link, so its objective is of another problem

  /// It never began, since the scenario does not allow its changes or its seed.
  bool was_refused() const { return reason.starts_with(refusal); }
  static constexpr std::string_view refusal = "the scenario was refused: ";
};

/// Does the runs in any order, and hands each one's rows to `collect`. False if it was interrupted.
using RunTrials = std::function<bool(std::span<const Trial>,
                                     const std::function<void(std::size_t, RunRows)>& collect)>;

struct Interrupted : std::exception {};

/// All the runs of a stress test, and stress.csv, which is also their journal.
///
/// What to run next depends on earlier runs. So a task is a function of the runs' endings alone,
/// and is called again from its start whenever those that it lacked have been run. Neither the
/// number of processes nor an interruption can then change what it finds.
class Trials {
 public:
  /// Keeps the runs that are in `file`.
  Trials(std::filesystem::path file, std::vector<std::string> keys,
         std::span<const std::string> extra_columns, double worse, RunTrials run);

  /// Calls `task` with each number below `count` until it returns. Throws Interrupted.
  void complete(std::size_t count, const std::function<void(std::size_t)>& task);

  /// For a task, which it leaves by an exception if a run is still to be done.
  std::vector<Ending> judge(std::span<const Trial> trials);
  Ending judge(const Trial& trial) { return judge(std::span(&trial, 1))[0]; }

  std::size_t size() const { return runs_.size(); }

  /// Rewrites stress.csv in the order in which the tasks, taken one by one, ask for the runs.
  void sort_rows() const;

 private:
  struct Run {
    Ending ending;
    std::string cells;  ///< as in RunRows
    bool sorted = false;
  };
  struct Pending : std::exception {};

  void read_rows();
  void require(std::span<const Trial> trials);
  Ending ending_of(const Trial& trial) const;
  std::string row_of(const Trial& trial) const;

  std::filesystem::path file_;
  std::vector<std::string> keys_;
  std::string header_;
  double worse_;
  RunTrials run_;
  std::unordered_map<std::string, Run> runs_;
  std::unordered_set<std::string> wanted_ids_;
  std::vector<Trial> wanted_;
  std::vector<Trial> asked_;  ///< by the task that is being called
  std::string sorted_rows_;
};

}  // namespace adlm::stress
