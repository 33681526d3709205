#include "adlm/study/study_folder.hpp"

#include <fstream>
#include <thread>
#include <utility>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "adlm/output/result_folder.hpp"

namespace adlm {

namespace fs = std::filesystem;

FolderLock::FolderLock(const fs::path& folder)
    : descriptor_(::open(folder.c_str(), O_RDONLY | O_CLOEXEC)) {
  // Any other error means a file system with no locks, which is no reason to refuse.
  const auto is_held = [this] {
    return ::flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  };
  // A child that a killed sweep had just forked holds the lock until it first runs.
  for (int tries = 0; tries < 40 && is_held(); ++tries)
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  if (is_held()) {
    let_go();
    throw InputError({folder.string()},
                     "another sweep is writing here, or a stress test; wait for it, or name "
                     "another folder in --out");
  }
}

void FolderLock::let_go() {
  if (descriptor_ >= 0)
    ::close(std::exchange(descriptor_, -1));
}

fs::path claim_study_folder(const StudyMarks& marks, const std::optional<fs::path>& out, bool force,
                            const fs::path& scenario) {
  const auto can_resume = [&](const fs::path& folder) {
    try {
      return marks.is_unfinished(folder);
    } catch (const InputError&) {
      return false;
    }
  };
  if (!out) {
    const std::string stem = scenario.stem().string() + "-" + marks.command;
    std::error_code none;
    for (const auto& entry : fs::directory_iterator("results", none))
      if (!force && entry.path().filename().string().starts_with(stem) && can_resume(entry.path()))
        return entry.path();
    return claim_folder(out, force, stem + ".toml");
  }
  const Where flag{"--out " + out->string()};
  const bool has_manifest = fs::exists(*out / (marks.command + ".json"));
  if (force || !has_manifest) {
    std::error_code missing;
    if (force && !has_manifest && fs::equivalent(scenario, *out / "scenario.toml", missing))
      throw InputError(
          flag,
          "its scenario.toml is the one being run, and would be rewritten; name another folder");
    return claim_folder(out, force, scenario);
  }
  if (!marks.is_same(*out))
    throw InputError(flag, "holds " + marks.another +
                               "; name a new folder, or add --force to replace its results");
  return *out;
}

void append_to_journal(const fs::path& file, const std::string& lines) {
  std::ofstream journal(file, std::ios::binary | std::ios::app);
  if (!(journal << lines << std::flush))
    throw std::system_error(errno, std::generic_category(), "cannot write " + file.string());
}

}  // namespace adlm
