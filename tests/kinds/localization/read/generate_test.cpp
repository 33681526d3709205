#include "adlm/kinds/localization/generate.hpp"

#include <cmath>

#include "adlm/core/limits.hpp"
#include "kinds/localization/read/surveys.hpp"

using namespace adlm;
using test::same_sites;
using test::same_survey;
using test::SurveyFolder;

namespace {

Point site_point(const Survey& survey, NodeId node) {
  return survey.sites[node].position.value_or(Point{});
}

double true_square(const Survey& survey, const Range& range) {
  return squared_length(site_point(survey, range.from), site_point(survey, range.to));
}

std::vector<NodePair> pairs_of(const Survey& survey) {
  std::vector<NodePair> pairs;
  pairs.reserve(survey.ranges.size());
  for (const Range& range : survey.ranges)
    pairs.emplace_back(range.from, range.to);
  return pairs;
}

/// The mean over the ranges of `term(range, true length)`.
template <class Term>
double mean_over(const Survey& survey, Term term) {
  double sum = 0;
  for (const Range& range : survey.ranges)
    sum += term(range, std::sqrt(true_square(survey, range)));
  return sum / static_cast<double>(survey.ranges.size());
}

bool within(double share, double value, double expected) {
  return std::abs(value / expected - 1) < share;
}

}  // namespace

TEST_CASE_FIXTURE(SurveyFolder, "an empty problem is the network of the paper") {
  const Survey survey = read("", 5);
  CHECK(same_survey(survey, generate_survey({}, 5)));
  CHECK(same_survey(survey, read("[problem.generate]\nsensors = 10\nradius = 0.5\n"
                                 "anchors = [[0, 0], [0, 1], [1, 0], [1, 1]]\n"
                                 "noise = { on = 'squared-range', variance_ratio = 0.05 }",
                                 5)));
  CHECK((survey.names.size() == 14 && survey.names[10] == "11" && survey.sites[10].anchor));
  CHECK(!same_sites(survey, read("", 6)));
}

TEST_CASE("the cell grid finds the pairs that comparing all of them finds") {
  for (const int dimension : {2, 3})
    for (const double radius : {0.03, 0.2, 5.0}) {
      Survey survey = place_nodes({dimension, Shape::c, 150, std::size_t{30}}, 1);
      if (radius == 0.2)
        survey.sites[0].position = Point{-1e9, 3e8, 0};
      connect_nodes(survey, Radius{radius});
      std::vector<NodePair> expected;
      for (NodeId a = 0; a < 150; ++a)
        for (NodeId b = a + 1; b < 180; ++b)
          if (true_square(survey, {a, b}) <= radius * radius)
            expected.emplace_back(a, b);
      CHECK(pairs_of(survey) == expected);
    }
}

TEST_CASE("a degree is met to the link, in any shape") {
  for (const int dimension : {2, 3})
    for (const Shape shape : {Shape::box, Shape::c, Shape::o}) {
      Survey survey = place_nodes({dimension, shape, 480, std::size_t{20}}, 2);
      connect_nodes(survey, MeanDegree{12});
      CHECK(survey.ranges.size() == 3000);
      survey.sites[0].position = Point{1e6, 1e6, 0};
      connect_nodes(survey, MeanDegree{7.5});
      CHECK(survey.ranges.size() == 1875);
    }
}

TEST_CASE("links of equal length are all in or all out") {
  Survey grid = place_nodes({2, Shape::grid, 100, std::vector<Point>{{9, 9, 0}}}, 1);
  for (const Reach reach : {Reach{MeanDegree{4}}, Reach{Radius{0.1}}}) {
    connect_nodes(grid, reach);
    CHECK(grid.ranges.size() == 180);
  }
  connect_nodes(grid, MeanDegree{1000});
  CHECK(grid.ranges.size() == 5050);
  for (Site& site : grid.sites)
    site.position = Point{1, 1, 0};
  connect_nodes(grid, MeanDegree{2});
  CHECK(grid.ranges.size() == 5050);
}

TEST_CASE("the C is open on one side, and the O has a hole") {
  const auto count = [](Shape shape, double left, double right) {
    return std::ranges::count_if(
        place_nodes({2, shape, 1000, std::size_t{50}}, 1).sites, [&](auto& site) {
          const Point point = site.position.value_or(Point{});
          return point[0] > left && point[0] < right && std::abs(point[1] - 0.5) < 0.2;
        });
  };
  CHECK(count(Shape::c, 0.3, 1) == 0);
  CHECK(count(Shape::c, 0, 0.3) > 100);
  CHECK(count(Shape::o, 0.3, 0.7) == 0);
  CHECK(count(Shape::o, 0.7, 1) > 100);
}

TEST_CASE_FIXTURE(SurveyFolder, "noise has the size that is asked for") {
  const std::string network = "[problem.generate]\nsensors = 1000\nradius = 0.1\n";
  const auto square = [](double x) { return x * x; };
  const Survey additive = read(network + "noise = { sigma = 0.002 }");
  CHECK(within(0.05, mean_over(additive, [&](auto& r, double d) { return square(r.range - d); }),
               4e-6));
  const Survey relative = read(network + "noise = { relative = '10%' }");
  CHECK(within(
      0.05, mean_over(relative, [&](auto& r, double d) { return square(r.range / d - 1); }), 0.01));
  const Survey paper = read(network + "noise = { variance_ratio = 0.05 }");
  CHECK(within(0.05, mean_over(paper, [&](auto& r, double d) { return square(r.squared - d * d); }),
               0.05 * mean_over(paper, [](auto&, double d) { return d * d; })));
  CHECK(std::ranges::any_of(paper.ranges, [](auto& r) { return r.squared < 0 && r.range == 0; }));
  const Survey loud = read(network + "noise = { sigma = 1 }");
  CHECK(std::ranges::all_of(loud.ranges, [](auto& r) { return r.range > 0; }));

  const Survey spoiled = read(network + "noise = 'none'\noutliers = { share = '20%', size = 2 }");
  CHECK(within(0.06, mean_over(spoiled, [](auto& r, double d) { return r.range >= d + 1; }), 0.2));
  CHECK(within(0.02, mean_over(spoiled, [](auto& r, double d) { return r.range == d; }), 0.8));
  CHECK((same_sites(additive, spoiled) && pairs_of(additive) == pairs_of(spoiled)));
}

TEST_CASE_FIXTURE(SurveyFolder, "changing one key leaves the other draws alone") {
  const Survey small = read("generate = { radius = 0.4, anchors = 3, noise = { sigma = 0.1 } }");
  const Survey wide = read("generate = { radius = 0.8, anchors = 3, noise = { sigma = 0.1 } }");
  const auto parts = [](const Range& r) { return std::tuple(r.from, r.to, r.range); };
  CHECK(std::ranges::includes(wide.ranges, small.ranges, {}, parts, parts));
  const Survey more = read("generate = { sensors = 20, anchors = 5 }");
  CHECK(site_point(more, 9) == site_point(small, 9));
  CHECK(site_point(more, 22) == site_point(small, 12));
}

TEST_CASE_FIXTURE(SurveyFolder, "a table's pairs can get fresh noise") {
  const char* nodes = "id,role,x,y\na,anchor,0,0\nb,sensor,3,4\nc,sensor,3,0\n";
  const char* ranges = "from,to,range,sigma\na,b,9,2\nc,b,9,2\n";
  const Survey exact = read_tables(nodes, ranges, "generate.noise = 'none'");
  CHECK(pairs_of(exact) == std::vector<NodePair>{{0, 1}, {1, 2}});
  CHECK((exact.ranges[0].range == 5 && exact.ranges[0].weight == 1));
  const Survey noisy = read_tables(nodes, ranges, "generate.noise.sigma = 0.01");
  CHECK((noisy.ranges[0].range != 5 && within(0.01, noisy.ranges[0].range, 5)));
  CHECK(
      same_survey(noisy, read_tables(nodes, "from,to\nb,c\nb,a\n", "generate.noise.sigma = 0.01")));
  CHECK(read_tables(nodes, ranges, "generate.outliers = 1").ranges[0].range > 13);
}

TEST_CASE_FIXTURE(SurveyFolder,
                  "a resolved scenario gives the same survey and resolves to itself") {
  folder.write("layout.txt", "id x y\n1 0 0\n2 5 0\n3 0 7\n4 6 6\n");
  folder.write("pairs.csv", "from,to\n1,2\n2,3\n3,4\n");
  std::filesystem::create_directory(folder / "inputs");
  for (const char* keys :
       {"", "generate = { sensors = 200, shape = 'O', anchors = 9, outliers = '5%' }",
        "generate.shape = 'cube'", "generate.anchors = [[0, 0, 1]]", "generate.noise.on = 'range'",
        "nodes = 'layout.txt'\ngenerate.anchors = 2", "nodes = 'layout.txt'\nanchors = [1]",
        "ranges = 'pairs.csv'\ngenerate.noise.sigma = 0.1"}) {
    INFO(keys);
    const Survey survey = read(keys, 3);
    const std::string resolved = to_toml(scenario);
    for (const auto& file : inputs)
      copy(file.original, folder / file.copy, std::filesystem::copy_options::skip_existing);
    CHECK(same_survey(survey, read_scenario(resolved, 3)));
    CHECK(to_toml(scenario) == resolved);
  }
}

TEST_CASE_FIXTURE(SurveyFolder, "keys that cannot be met are refused") {
  folder.write("nodes.csv", "id,role,x,y\na,anchor,0,0\nb,sensor,,\n");
  CHECK_REFUSED(read("nodes = 'nodes.csv'"), "\"b\" has none");
  CHECK_REFUSED(read("generate = { radius = 1, degree = 4 }"), "keep one of the two");
  CHECK_REFUSED(read("generate.sensor = 5"), "the nearest is \"sensors\"");
  CHECK_REFUSED(read("generate.anchors = [[0, 0], [1, 1, 1]]"), "write [x, y]");
  CHECK_REFUSED(read("generate.noise = 0.1"), "sigma = 0.02");
  CHECK_REFUSED(read("anchors = [1]"), "use generate.anchors");
}

TEST_CASE_FIXTURE(SurveyFolder, "a network past the limits is refused") {
  CHECK_REFUSED(read("generate.sensors = 20_000_000"), "the limit is 20000000 nodes");
  CHECK_REFUSED(read("generate = { sensors = 30_000, degree = 20_000 }"), "200000000 links");
  CHECK_REFUSED(read("generate = { sensors = 100_001, radius = 2 }"), "100000 at one node");
}
