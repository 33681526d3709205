#pragma once

#include <cstdint>
#include <filesystem>

namespace adlm::test {

/// What a wiretap on every node found in one run.
struct Audit {
  std::int64_t uses = 0;        ///< packets that reached a method
  std::int64_t early = 0;       ///< of those: before their arrival in the trace, or with none
  std::int64_t unbalanced = 0;  ///< rounds whose packet counts do not add up
};

/// Runs the first method of a scenario on the actors.
Audit audit_run(const std::filesystem::path& scenario);

}  // namespace adlm::test
