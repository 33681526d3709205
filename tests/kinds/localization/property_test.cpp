#include <doctest/doctest.h>

#include "kinds/localization/support/random_scenario.hpp"
#include "support/audit.hpp"
#include "support/trial.hpp"

using namespace adlm::test;

TEST_CASE("500 random scenarios end, repeat, add up and keep time") {
  std::map<std::string, int> statuses;
  std::int64_t uses = 0;
  for (std::uint64_t seed = 1; seed <= 500; ++seed) {
    const Scratch inputs;
    const auto scenario = write_random_scenario(seed, inputs);
    INFO(read_bytes(scenario));
    const Trial trial = Trial::of_file(scenario, {seed % 10 == 0  ? "--threads=2"
                                                  : seed % 2 == 0 ? "--threads=1"
                                                                  : "--engine=direct"});
    REQUIRE_MESSAGE(trial.code == 0, trial.err);
    CHECK(trial.differences(Trial::of_file(scenario, {}, Via::plain_loop)).empty());

    const Audit audit = audit_run(scenario);
    CHECK(audit.unbalanced == 0);
    CHECK(audit.early == 0);
    uses += audit.uses;

    ++statuses[trial.text("status")];
  }
  CHECK(uses > 1'000'000);
  CHECK(statuses["converged"] > 100);
  for (const char* status : {"max_rounds", "stalled", "diverged"})
    CHECK(statuses[status] > 0);
  CHECK(statuses["failed"] == 0);
}
