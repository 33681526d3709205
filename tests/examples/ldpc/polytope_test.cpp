#include <bit>

#include <doctest/doctest.h>

#include "adlm/core/random.hpp"
#include "ldpc/parity_polytope.hpp"

namespace {

/// Tries every corner of the cube. A point is the projection if it is within the cube and the cut
/// of each odd corner, and no even corner lies beyond it as seen from `from`.
bool is_projection(const std::vector<double>& point, const std::vector<double>& from) {
  bool holds = std::ranges::all_of(point, [](double x) { return x >= 0 && x <= 1; });
  for (unsigned corner = 0; corner < 1U << point.size(); ++corner) {
    double distance = 0;
    double beyond = 0;
    for (std::size_t i = 0; i < point.size(); ++i) {
      const double towards = ((corner >> i) & 1U) - point[i];
      distance += std::abs(towards);
      beyond += towards * (from[i] - point[i]);
    }
    holds = holds && (std::popcount(corner) % 2 == 1 ? distance >= 1 - 1e-12 : beyond <= 1e-11);
  }
  return holds;
}

}  // namespace

TEST_CASE("the projection on the parity polytope is exact, ties included") {
  adlm::Draws draws(1, adlm::Purpose::data);
  for (int trial = 0; trial < 6000; ++trial) {
    std::vector<double> point(draws.below(9));
    const double reach = trial % 3 == 0 ? 10 : 0.7;
    for (double& x : point)
      x = trial % 3 == 1 ? draws.below(9) / 4.0 - 0.5 : 0.5 + draws.uniform(-reach, reach);
    CAPTURE(trial);
    REQUIRE(is_projection(ldpc::project_on_parity_polytope(point), point));
  }
  CHECK_FALSE(is_projection({1, 0, 0}, {1, 0, 0}));
  CHECK_FALSE(is_projection({0, 0, 0}, {1, 0, 0}));
}
