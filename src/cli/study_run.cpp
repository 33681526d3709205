#include "adlm/cli/study_run.hpp"

#include <fmt/format.h>

#include "adlm/cli/memory_need.hpp"

namespace adlm {

RunRows StudyRunner::run(const std::string& method, std::vector<std::string> overrides,
                         std::int64_t seed) const {
  overrides.push_back(fmt::format("seed={}", seed));
  try {
    const Scenario scenario = load_scenario(folder / "scenario.toml", overrides, host->catalog);
    const EngineOptions options{.threads = 1, .scenario = &scenario, .kind = engine};
    note_run(scenario, options);
    return run_for_rows(*host->make_engine(options), scenario, method, extra_columns);
  } catch (const InputError& error) {
    // Only the first seed was checked, and another may draw a network that the scenario does
    // not fit. The folder's name must stay out of its files.
    std::string reason = error.what();
    if (const std::string prefix = (folder / "").string(); reason.starts_with(prefix))
      reason.erase(0, prefix.size());
    return failed_rows(method, std::string(refusal) + reason, extra_columns);
  } catch (const std::bad_alloc&) {
    throw std::runtime_error(with_memory_advice());
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(with_memory_advice(error.what()));
  }
}

}  // namespace adlm
