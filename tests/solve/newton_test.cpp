#include "adlm/solve/newton.hpp"

#include <doctest/doctest.h>

#include "adlm/core/random.hpp"
#include "adlm/solve/cubic.hpp"

using namespace adlm;

namespace {

/// x² + (y² − 1)², with a saddle at 0 between its two minima.
Expansion<2> two_wells(const Eigen::Vector2d& p) {
  const double well = p.y() * p.y() - 1;
  Expansion<2> at{p.x() * p.x() + well * well, {2 * p.x(), 4 * well * p.y()}};
  at.hessian << 2, 0, 0, 12 * p.y() * p.y() - 4;
  return at;
}

}  // namespace

TEST_CASE("Newton's method leaves an exact saddle, on the side that the tie-break picks") {
  Eigen::Vector2d one = Eigen::Vector2d::Zero();
  Eigen::Vector2d other = one;
  CHECK(minimize_newton<2>(two_wells, one, 0.3, 1) == NewtonEnd::minimum);
  CHECK(minimize_newton<2>(two_wells, other, 0.3, -1) == NewtonEnd::minimum);
  CHECK(std::abs(one.y()) == doctest::Approx(1).epsilon(1e-12));
  CHECK(other.y() == doctest::Approx(-one.y()));
}

TEST_CASE("Newton's method claims no minimum of a function that has none") {
  const auto dome = [](const Eigen::Vector2d& p) {
    return Expansion<2>{-p.squaredNorm(), -2 * p, -2 * Eigen::Matrix2d::Identity()};
  };
  Eigen::Vector2d p(0.1, 0);
  CHECK(minimize_newton<2>(dome, p, 1) != NewtonEnd::minimum);
}

TEST_CASE("the outer roots of a cubic are roots, with none beyond them") {
  Draws draws(3, Purpose::method);
  for (int i = 0; i < 500; ++i) {
    const double p = 3 * draws.normal();
    const double q = draws.normal();
    const auto cubic = [&](double t) { return t * t * t + p * t + q; };
    const auto [smallest, largest] = depressed_cubic_roots(p, q);
    CHECK(std::abs(cubic(smallest)) + std::abs(cubic(largest)) < 1e-11);
    for (const double step : {1e-3, 0.1, 0.5, 1.0, 2.0})
      CHECK((cubic(largest + step) > 0 && cubic(smallest - step) < 0));
  }
}
