#pragma once

#include "adlm/cli/host.hpp"
#include "adlm/study/one_run.hpp"

namespace adlm {

/// The runs of a sweep or a stress test. They read the copy of the scenario in `folder`, since the
/// user may well edit the original meanwhile.
struct StudyRunner {
  std::filesystem::path folder;
  EngineKind engine;
  std::span<const std::string> extra_columns;
  const Host* host;
  std::string_view refusal;  ///< begins the reason of a run whose scenario cannot be read

  /// Throws if the engine breaks down.
  RunRows run(const std::string& method, std::vector<std::string> overrides,
              std::int64_t seed) const;
};

}  // namespace adlm
