#include "soak/optimality.hpp"

#include <cmath>

#include <doctest/doctest.h>

using namespace adlm::test;

TEST_CASE("the first-order conditions hold at a minimum, and at no other point of its circle") {
  Conditions disc{.cost = [](const Numbers& x) { return 3 * x[0] + 4 * x[1]; }};
  disc.inequalities.emplace_back([](const Numbers& x) { return std::hypot(x[0], x[1]) - 1; });
  CHECK(disc.residual({-0.6, -0.8}) < 1e-8);
  // Along the circle the slope is 4, and the mean is over two variables and one inequality.
  CHECK(disc.residual({-1, 0}) == doctest::Approx(4 / std::sqrt(3)));
  // The maximum would need a negative multiplier, and a point inside one on a slack constraint.
  CHECK(disc.residual({0.6, 0.8}) == doctest::Approx(5 / std::sqrt(3)));
  CHECK(disc.residual({-0.3, -0.4}) == doctest::Approx(std::sqrt(5.0 / 3)));
  CHECK(disc.violation({-0.3, -0.4}) == 0);
  CHECK(disc.violation({3, 4}) == doctest::Approx(4));

  const Conditions circle{disc.cost, disc.inequalities};
  CHECK(circle.residual({0.6, 0.8}) < 1e-8);
  CHECK(circle.violation({-0.3, -0.4}) == doctest::Approx(0.5));

  disc.add_bounds(1, 0, HUGE_VAL);
  CHECK(disc.residual({-1, 0}) < 1e-8);
  CHECK(disc.violation({-0.6, -0.8}) == doctest::Approx(0.8));
}
