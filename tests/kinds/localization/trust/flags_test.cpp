#include <doctest/doctest.h>

#include "kinds/localization/trust/sketch.hpp"

namespace adlm::test {
namespace {

/// The firm square, and beside it four sensors that all measure each other.
Sketch square_and_block() {
  Sketch sketch = firm_square();
  sketch.add('w', {13, 1});
  sketch.add('x', {17, 3});
  sketch.add('y', {16, 8});
  sketch.add('z', {12, 6.5});
  return sketch.link("wxyz xyz yz");
}

/// By Menger's theorem and brute force: whether removing two other nodes, and the dangling ones,
/// can part `sensor` from every anchor.
bool has_small_cut(const Localization& problem, NodeId sensor, const Assessment& assessment) {
  const NodeId size = problem.graph().size();
  for (NodeId first = 0; first < size; ++first)
    for (NodeId second = first; second < size; ++second) {
      if (first == sensor || second == sensor)
        continue;
      std::vector<bool> closed(size);
      closed[first] = closed[second] = closed[sensor] = true;
      std::vector<NodeId> open{sensor};
      bool anchored = false;
      for (std::size_t next = 0; next < open.size() && !anchored;)
        for (const NodeId peer : problem.graph().neighbours(open[next++]))
          if (!closed[peer] && !assessment.doubts[peer].has(Doubt::few_neighbours)) {
            closed[peer] = true;
            anchored = anchored || problem.survey().sites[peer].anchor;
            open.push_back(peer);
          }
      if (!anchored)
        return true;
    }
  return false;
}

}  // namespace

TEST_CASE("a well-placed network has no flags") {
  CHECK(firm_square().flags().empty());
  CHECK(square_and_block().link("wBa xb yD zc").flags().empty());
  // Here the sensor is in line with two anchors, so that the third range has no redundancy.
  CHECK(Sketch({{'A', {0, 0}}, {'B', {2, 0}}, {'C', {1, 1}}, {'a', {1, 0}}})
            .link("aABC")
            .flags()
            .empty());
}

TEST_CASE("too few neighbours are flagged, and so is a sensor that leans on such a one") {
  Sketch sketch = firm_square();
  sketch.add('p', {12, 3});
  sketch.add('q', {14, 6});
  sketch.add('r', {-3, 4});
  sketch.add('s', {20, 20});
  CHECK(sketch.link("pBbq qD rA").flags() ==
        "p:few_neighbours q:few_neighbours mirror r:few_neighbours s:no_anchor");
}

TEST_CASE("a group on a hinge is flagged, however many neighbours each member has") {
  const std::string all = "w:few_anchors x:few_anchors y:few_anchors z:few_anchors";
  CHECK(square_and_block().link("wb xb yb zb").flags() == all);
  CHECK(square_and_block().link("wbD xbD ybD zbD").flags() ==
        "w:few_anchors mirror x:few_anchors mirror y:few_anchors mirror z:few_anchors mirror");
  CHECK(square_and_block().link("wBDb").flags() == "x:few_anchors y:few_anchors z:few_anchors");
}

TEST_CASE("a group on three single ranges has other exact fits") {
  CHECK(square_and_block().link("wB yD zb").flags() ==
        "w:not_rigid mirror x:not_rigid mirror y:not_rigid mirror z:not_rigid mirror");
}

TEST_CASE("the paths to anchors are those that trying every cut finds") {
  int cut_off = 0;
  int supported = 0;
  for (std::uint64_t seed = 1; seed <= 60; ++seed) {
    const Localization problem(
        generate_survey({{.sensors = 22, .anchors = std::size_t{4}}, MeanDegree{5.5}, {}}, seed),
        {}, {}, seed);
    const Assessment assessment = assess(problem, at_truth(problem));
    for (NodeId node = 0; node < 22; ++node) {
      const Doubts doubts = assessment.doubts[node];
      if (doubts.has(Doubt::few_neighbours) || doubts.has(Doubt::no_anchor))
        continue;
      CHECK(doubts.has(Doubt::few_anchors) == has_small_cut(problem, node, assessment));
      ++(doubts.has(Doubt::few_anchors) ? cut_off : supported);
    }
  }
  CHECK(cut_off > 200);
  CHECK(supported > 200);
}

TEST_CASE("anchors are collinear if the noise hides how far they are from it") {
  const auto flags = [](double bend, double sigma) {
    return Sketch({{'A', {0, 0}}, {'B', {5, bend}}, {'C', {10, 0}}, {'a', {3, 4}}, {'b', {7, 5}}})
        .link("aABCb bABC")
        .state_sigma(sigma)
        .flags();
  };
  const std::string both = "a:collinear_anchors mirror b:collinear_anchors mirror";
  CHECK(flags(0, 0.001) == both);
  CHECK(flags(0.05, 0.1) == both);
  CHECK(flags(0.05, 0.001).empty());
}

TEST_CASE("collinear anchors put in doubt only the group that has no others") {
  Sketch sketch = firm_square();
  sketch.add('E', {5, 0});
  sketch.add('p', {4, -3});
  CHECK(sketch.link("pAEB").flags() == "p:collinear_anchors mirror");
}

TEST_CASE("in three dimensions it takes four anchors, and not in one plane") {
  const auto room = [](double height, const std::string& links) {
    return Sketch({{'A', {0, 0, 3}},
                   {'B', {6, 0, 3}},
                   {'C', {0, 5, 3}},
                   {'D', {6, 5, height}},
                   {'a', {2, 2, 1}}},
                  3)
        .link(links)
        .state_sigma(0.02);
  };
  CHECK(room(0, "aABCD").flags().empty());
  CHECK(room(0, "aABC").flags() == "a:few_neighbours mirror");
  CHECK(room(3, "aABCD").flags() == "a:coplanar_anchors mirror");
  CHECK(room(3, "aABCD").assessed().scorecard.has_value());
}

TEST_CASE("a mirror position is flagged where the noise cannot rule it out") {
  const auto flags = [](double sigma) {
    Sketch sketch = firm_square();
    sketch.add('p', {5, 0.1});
    sketch.add('q', {5.5, -4});
    return sketch.link("pABCDabc qApB").state_sigma(sigma).flags();
  };
  CHECK(flags(0.1) == "q:mirror");
  CHECK(flags(0.005).empty());
}

TEST_CASE("a sensor whose ranges contradict each other is flagged, and its neighbours are not") {
  Survey survey = noisy_field(100, 1, 20);
  double excess = 0;
  for (Range& range : survey.ranges)
    if (range.from == 0)
      range.set_range(range.range + (excess += 0.03));
  const Assessment assessment = assess_fit({survey, {CostKind::cauchy, 0.008}, {}, 1});
  for (NodeId node = 0; node < 100; ++node)
    CHECK(assessment.doubts[node].has(Doubt::poor_fit) == (node == 0));
}

TEST_CASE("nodes that are down and links that are left out give no support") {
  const Sketch sketch = firm_square();
  const Localization problem = sketch.problem();
  Solution solution = at_truth(problem);
  const auto flags = [&] { return sketch.flags(assess(problem, solution)); };
  solution.nodes[sketch.id('A')].down = true;
  solution.nodes[sketch.id('b')].down = true;
  CHECK(flags() == "b:down");
  solution.nodes[sketch.id('B')].left_out = {sketch.id('a'), sketch.id('c')};
  CHECK(flags() == "a:few_anchors mirror b:down c:few_anchors mirror");
  for (const char anchor : {'C', 'D'})
    solution.nodes[sketch.id(anchor)].down = true;
  CHECK(flags() == "a:few_anchors b:down c:few_anchors");
}

TEST_CASE("dense random networks have few flags") {
  std::int64_t flagged = 0;
  for (std::uint64_t seed = 1; seed <= 5; ++seed)
    flagged += std::ranges::count_if(assess_fit({noisy_field(200, seed, 20), {}, {}, 1}).doubts,
                                     &Doubts::any);
  CHECK(flagged <= 5);
}

}  // namespace adlm::test
