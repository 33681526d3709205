#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

// What the folders of sweeps and of stress tests have in common: both can be resumed.
namespace adlm {

/// Keeps a second study out of a folder. The system releases it if the process is killed.
class FolderLock {
 public:
  explicit FolderLock(const std::filesystem::path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock() { let_go(); }

  void let_go();

 private:
  int descriptor_;
};

/// How to know a study's own folder. The tests may throw an InputError.
struct StudyMarks {
  std::string command;  ///< its manifest is COMMAND.json
  std::string another;  ///< what a folder holds that is not the same
  std::function<bool(const std::filesystem::path&)> is_same;
  std::function<bool(const std::filesystem::path&)> is_unfinished;
};

/// The folder for a study: `out`, which must be new, empty or an earlier part of the same study
/// unless `force` is set. Without `out`, an unfinished one under results/, or else a new one.
std::filesystem::path claim_study_folder(const StudyMarks& marks,
                                         const std::optional<std::filesystem::path>& out,
                                         bool force, const std::filesystem::path& scenario);

void append_to_journal(const std::filesystem::path& file, const std::string& lines);

}  // namespace adlm
