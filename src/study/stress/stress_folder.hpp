#pragma once

#include "adlm/study/stress/study.hpp"
#include "adlm/study/study_folder.hpp"

namespace adlm::stress {

/// The files of a stress test, but for stress.csv, which `Trials` keeps.
class StressFolder {
 public:
  /// Claims a folder as a sweep does, and keeps the runs that are in it unless `force` is set.
  StressFolder(const Study& study, const std::optional<std::filesystem::path>& out, bool force);

  const std::filesystem::path& path() const { return path_; }

  /// Writes stress.json, and once the test has finished, the margins and the failures.
  void save(const Discoveries& found, std::size_t runs) const;

  /// A child process calls this, so that the lock cannot outlive the test.
  void unlock() { lock_.let_go(); }

 private:
  const Study* study_;
  std::filesystem::path path_;
  FolderLock lock_;
  bool was_finished_ = false;
};

/// Relative to the result folder. Failures count from 1.
std::string failure_file(std::size_t number);

/// Writes report.html from stress.json and the saved failures, and returns its path.
std::filesystem::path write_stress_report(const std::filesystem::path& folder);

}  // namespace adlm::stress
