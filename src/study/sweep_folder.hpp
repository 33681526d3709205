#pragma once

#include "adlm/study/one_run.hpp"
#include "adlm/study/plan.hpp"
#include "adlm/study/study_folder.hpp"

namespace adlm {

/// As `claim_study_folder` does. A sweep with more values or seeds counts as the same.
std::filesystem::path claim_sweep_folder(const Plan& plan,
                                         const std::optional<std::filesystem::path>& out,
                                         bool force, const std::filesystem::path& scenario);

/// The files of a sweep. sweep.csv is also its journal: a row is added as each run ends, and the
/// rows are put in order at the end, so that its bytes do not depend on how the sweep got there.
class SweepFolder {
 public:
  /// Keeps the runs that are already in `path`, unless `afresh`.
  SweepFolder(std::filesystem::path path, const Plan& plan, bool afresh);

  bool has(const SweepRun& run) const { return rows_.contains(run); }
  std::size_t size() const { return rows_.size(); }

  void add(const SweepRun& run, const RunRows& rows);

  void sort_rows();

  /// A child process calls this, so that the lock cannot outlive the sweep.
  void unlock() { lock_.let_go(); }

 private:
  /// A run's lines in sweep.csv and in sweep_curves.csv.
  struct Lines {
    std::string row;
    std::string curve;
  };

  void read_rows();
  void read_curves();

  std::filesystem::path path_;
  const Plan* plan_;
  FolderLock lock_;
  std::map<SweepRun, Lines> rows_;
};

}  // namespace adlm
