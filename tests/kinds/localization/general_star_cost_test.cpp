#include <doctest/doctest.h>

#include "adlm/core/random.hpp"
#include "adlm/kinds/localization/star.hpp"

using namespace adlm;

namespace {

/// A seeded star of any model, cost and region.
struct ModelledStar {
  explicit ModelledStar(std::uint32_t seed) : draws(seed, Purpose::method) {
    const std::array<MeasurementModel, 5> models{{{},
                                                  {Offset::common},
                                                  {Offset::per_node},
                                                  {Offset::none, PathLoss{-40, 2.2}},
                                                  {Offset::none, PathLoss{-40, 2.2, true}}}};
    star = {0, 2 + static_cast<int>(draws.below(2)), {}, seed};
    star.model = models.at(seed % 5);
    star.cost = {static_cast<CostKind>(draws.below(4)), star.model.path_loss ? 3 : 0.5};
    if (star.model.path_loss && star.cost.kind == CostKind::squared_range)
      star.cost.kind = CostKind::range;
    if (star.model.is_common())
      star.shared_calibration = 0;
    if (!star.model.is_plain() && draws.chance(0.2))
      star.anchor = point();
    else if (star.model.is_plain() || draws.chance(0.5))
      star.region = Region({{1, draws.chance(0.3) ? 2 : -Box::far, -Box::far}, {2, 2, 1.5}}, {});
    for (NodeId peer = 1, degree = 1 + draws.below(6); peer <= degree; ++peer)
      star.spokes.push_back({peer,
                             {star.model.path_loss ? draws.uniform(-52, -42) : draws.uniform(1, 3),
                              draws.uniform(0.5, 2)},
                             draws.chance(0.3) ? std::optional(point()) : std::nullopt});
    live.assign(star.spokes.size(), 1);
    layout = star_layout(star);
    cost = make_star_cost(star);
  }

  Point point() { return {draws.uniform(0, 3), draws.uniform(0, 3), draws.uniform(0, 3)}; }

  std::vector<double> numbers() {
    std::vector<double> values;
    const auto add = [&](bool anchor) {
      for (int axis = 0; !anchor && axis < star.dimension; ++axis)
        values.push_back(draws.uniform(0, 3));
      for (int k = 0; k < star.model.unknowns(); ++k)
        values.push_back(star.model.start().at(k) + draws.uniform(-0.2, 0.2));
    };
    add(star.anchor.has_value());
    for (const Star::Spoke& spoke : star.spokes)
      add(spoke.anchor.has_value());
    return values;
  }

  /// Whether the node has come to lie on a neighbour, where the cost has no gradient.
  bool meets_a_neighbour(const std::vector<double>& x) const {
    const auto place = [&](const std::optional<Point>& anchor, std::size_t first) {
      Point point{};
      std::copy_n(anchor ? anchor->data() : &x[first], star.dimension, point.begin());
      return point;
    };
    for (std::size_t i = 0; i < star.spokes.size(); ++i)
      if (squared_length(place(star.anchor, 0),
                         place(star.spokes[i].anchor, layout.links[i].first)) < 1e-8)
        return true;
    return false;
  }

  std::vector<double> gradient(const std::vector<double>& x) const {
    std::vector<double> slopes(x.size());
    cost->evaluate(x, live, slopes);
    return slopes;
  }

  Draws draws;
  Star star;
  Layout layout;
  std::vector<std::uint8_t> live;
  std::unique_ptr<LocalCost> cost;
};

}  // namespace

TEST_CASE("the gradient of a star with offsets or powers matches finite differences") {
  for (std::uint32_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    ModelledStar made(seed);
    made.live[0] = seed % 3 == 0 ? 0 : 1;
    const auto x = made.numbers();
    const auto slopes = made.gradient(x);
    for (std::size_t i = 0; i < x.size(); ++i) {
      const auto value_at = [&](double step) {
        auto moved = x;
        moved[i] += step;
        auto unused = x;
        return made.cost->evaluate(moved, made.live, unused);
      };
      CHECK(slopes[i] == doctest::Approx((value_at(1e-6) - value_at(-1e-6)) / 2e-6));
    }
  }
}

TEST_CASE("the x-update is stationary within the region, with one common calibration") {
  int kinks = 0;
  for (std::uint32_t seed = 0; seed < 1000; ++seed) {
    CAPTURE(seed);
    ModelledStar made(seed);
    const Star& star = made.star;
    const double rho = std::pow(10.0, seed / 5 % 5 - 1.0);
    const auto target = made.numbers();
    auto x = made.numbers();
    made.cost->minimize(target, std::vector(x.size(), rho), made.live, x);
    if (made.meets_a_neighbour(x)) {
      ++kinks;
      continue;
    }
    auto slopes = made.gradient(x);
    for (std::size_t i = 0; i < x.size(); ++i)
      slopes[i] += rho * (x[i] - target[i]);
    const int unknowns = star.model.unknowns();
    for (const Layout::Link& link : made.layout.links)
      for (int k = 1; star.model.is_common() && k <= unknowns; ++k) {
        CHECK(x[link.first + link.held - k] == x[made.layout.own - k]);
        slopes[made.layout.own - k] += std::exchange(slopes[link.first + link.held - k], 0);
      }
    for (int axis = 0; star.region && axis < star.dimension; ++axis)
      slopes[axis] = x[axis] - std::clamp(x[axis] - slopes[axis], star.region->box().low.at(axis),
                                          star.region->box().high.at(axis));
    for (const double slope : slopes)
      CHECK(std::abs(slope) < 1e-6 * (1 + rho));
  }
  CHECK(kinks < 10);
}

TEST_CASE("a star's stationarity leaves out what a bound takes up, and what nodes share") {
  Star star{0, 2, {}, 1, std::nullopt, {{1, {3, 1}, Point{}}}};
  const auto seen_at = [&](std::vector<double> z) {
    Observation seen;
    make_star_cost(star)->observe(z, std::array<std::uint8_t, 1>{1}, seen);
    return seen;
  };
  star.region = Region({.high = {2, Box::far, Box::far}}, {});
  CHECK(seen_at({2, 0}).objective == 1);
  CHECK(seen_at({2, 0}).stationarity == 0);
  CHECK(seen_at({3, 0}).stationarity > 1);  // it fits, but outside

  star.model.offset = Offset::per_node;
  CHECK(seen_at({2, 0, 0.25, 0.25}).stationarity == doctest::Approx(2));
  star.shared_calibration = 3;
  CHECK(seen_at({2, 0, 0.25, 0.25}).stationarity == 0);
  CHECK(seen_at({2, 0, 0.25, 0.25}).partials == std::vector<Term>{{6, -2}});

  star.model.offset = Offset::common;
  CHECK(seen_at({2, 0, 1, 1}).stationarity == 0);
  CHECK(seen_at({2, 0, 0.5, 1.5}).stationarity > 1);  // it fits, but with two offsets
}
