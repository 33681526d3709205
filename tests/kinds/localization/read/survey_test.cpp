#include "adlm/core/limits.hpp"
#include "adlm/simulation/scenario/read_links.hpp"
#include "kinds/localization/read/surveys.hpp"

using namespace adlm;
using namespace std::chrono_literals;
using test::SurveyFolder;

namespace {

constexpr const char* three_nodes = "id,role,x,y\na1,anchor,0,0\nb7,sensor,3,4\n007,sensor,,\n";
constexpr const char* two_ranges = "from,to,range\na1,b7,5\nb7,007,2\n";

Graph graph_of(const Survey& survey) {
  std::vector<NodePair> edges;
  edges.reserve(survey.ranges.size());
  for (const Range& range : survey.ranges)
    edges.emplace_back(range.from, range.to);
  return {survey.sites.size(), edges};
}

struct ThreeNodes : SurveyFolder {
  Survey survey = read_tables(three_nodes, two_ranges);

  Survey with_ranges(std::string_view ranges) { return read_tables(three_nodes, ranges); }
  Survey with_nodes(std::string_view nodes) { return read_tables(nodes, two_ranges); }
  std::vector<Point> start(std::string_view table) {
    return read_start_table(folder.write("start.csv", table), survey, warnings);
  }
  std::vector<LinkRow> links(std::string_view table) {
    return read_links_table(folder.write("links.csv", table), graph_of(survey), survey.names,
                            warnings);
  }
};

}  // namespace

TEST_CASE_FIXTURE(ThreeNodes, "-1 is no reading, and another negative range is 0") {
  survey = with_ranges("from,to,range\na1,b7,-1\na1,007,\nb7,007,-0.02\n");
  REQUIRE(survey.ranges.size() == 1);
  CHECK((survey.ranges[0].range == 0 && survey.ranges[0].squared == 0));
  CHECK(warned("ranges.csv:2: 2 ranges with no reading skipped"));
  CHECK(warned("ranges.csv:4: 1 negative range taken as 0"));
}

TEST_CASE_FIXTURE(ThreeNodes, "a squared range may be negative, -1 included") {
  survey = with_ranges("from,to,squared_range\na1,b7,25\nb7,007,-1\n");
  CHECK(survey.ranges[0].range == 5);
  CHECK((survey.ranges[1].range == 0 && survey.ranges[1].squared == -1));
  CHECK(warnings.empty());
}

TEST_CASE_FIXTURE(ThreeNodes, "readings of a pair give their weighted mean, at their mean weight") {
  survey = with_ranges("from,to,range,sigma\na1,b7,4,0.5\nb7,a1,9,1\nb7,007,2,0.25\na1,007,-1,\n");
  CHECK(survey.ranges[0].range == doctest::Approx(5));
  CHECK(survey.ranges[0].weight == 2.5);
  CHECK(survey.ranges[1].weight == 16);
  CHECK(warned("differing readings of 1 pair"));
  CHECK_REFUSED(with_ranges("from,to,range,sigma\na1,b7,5,0\n"), "write one above 0");
  CHECK_REFUSED(with_ranges("from,to,range,sigma\na1,b7,5,\n"), "has no value");
}

TEST_CASE_FIXTURE(ThreeNodes, "lengths are brought to the unit of x") {
  const char* metres = "id,role,x [m],y [mm]\na1,anchor,0,0\nb7,sensor,3,4000\n";
  survey = read_tables(metres, "from,to,Range [cm],sigma\na1,b7,500,50\n");
  CHECK(survey.unit == "m");
  CHECK(survey.sites[1].position == Point{3, 4, 0});
  CHECK((survey.ranges[0].range == 5 && survey.ranges[0].weight == 4));
  CHECK(warnings.empty());
  CHECK(start("id,x_cm,y_cm\nb7,100,250\n")[1] == Point{1, 2.5, 0});
  CHECK(read_tables(metres, "from,to,range,sigma_mm\na1,b7,5,500\n").ranges[0].weight == 4);
  CHECK(read_tables(metres, "from,to,squared range (cm^2)\na1,b7,250000\n").ranges[0].range == 5);
  CHECK(read_tables(metres, "ft (ft),a1,b7\nb7,10,0\n").ranges[0].range == doctest::Approx(3.048));
}

TEST_CASE_FIXTURE(ThreeNodes, "a unit that cannot be converted is never passed over in silence") {
  with_ranges("from,to,range [cm]\nb7,007,200\n");
  CHECK(warned("taken to be in cm too"));
  with_nodes("id,role,x [ft],y [ft]\na1,anchor,0,0\nb7,sensor,3,4\n007,sensor,,\n");
  CHECK(warned("taken to be in ft"));
  with_ranges("from,to,range\na1,b7,5000\nb7,007,2000\n");
  CHECK(warned("about 1000 times the distances"));
}

TEST_CASE_FIXTURE(ThreeNodes, "a column z makes three dimensions, unless it is empty") {
  survey = with_nodes("id,role,x,y,z\na1,anchor,0,0,1\nb7,sensor,3,4,2\n007,sensor,,,\n");
  CHECK((survey.dimension == 3 && survey.sites[1].position == Point{3, 4, 2}));
  CHECK_REFUSED(start("id,x,y\nb7,1,2\n"), "add z");
  CHECK(with_nodes("id,role,x,y,z\na1,anchor,0,0,\nb7,sensor\n007\n").dimension == 2);
  with_nodes("id,role,x,y,z\na1,anchor,0,0,0\nb7,sensor,3,4,0\n007\n");
  CHECK(warned("every z is 0"));
  CHECK_REFUSED(with_nodes("id,role,x,y,z\na1,anchor,0,0,1\nb7,sensor,3,4,\n"), "line 3 has none");
}

TEST_CASE_FIXTURE(ThreeNodes, "faults of the nodes are refused with their line") {
  CHECK_REFUSED(with_ranges("from,to,range\n\na1,B7,5\n"),
                R"(ranges.csv:3: node "B7" is not in nodes.csv (did you mean "b7"?))");
  CHECK_REFUSED(with_ranges("from,to,range\na1,7,5\n"), R"(did you mean "007")");
  CHECK_REFUSED(with_ranges("from,to,range\na1,b7,1e200\n"), "too large");
  CHECK_REFUSED(with_ranges("from,to,range\n"), "no reading that involves a sensor");
  CHECK_REFUSED(with_nodes("id,x,y\na,0,0\na,1,1\n"), "nodes.csv:3: node \"a\" is on line 2 too");
  CHECK_REFUSED(with_nodes("id,role,x,y\na,anchor,,\n"),
                "nodes.csv:2: anchor \"a\" has no position");
  CHECK_REFUSED(with_nodes("id,role,x,y\na,anchor,1,\n"), "give every coordinate");
  CHECK_REFUSED(read_tables(three_nodes, two_ranges, "anchors = ['a2']"),
                "s.toml:4: problem.anchors");
  CHECK_REFUSED(read_tables(three_nodes, two_ranges, "anchors = ['007']"), "has no position");
  CHECK_REFUSED(read_tables("id,role,x,y\na,a,0,0\nb,a,1,1\n", "from,to,range\na,b,1\n"),
                "every node is an anchor");
  with_ranges("from,to,range\na1,b7,5\n");
  CHECK(warned("there is no range for \"007\""));
}

TEST_CASE_FIXTURE(ThreeNodes, "ranges and the anchors' positions are enough") {
  const Survey open = read("ranges = 'ranges.csv'\nanchors = { a1 = [0, 0] }");
  survey.sites[1].position.reset();
  CHECK(test::same_survey(open, survey));
}

TEST_CASE_FIXTURE(SurveyFolder, "a node past the limit on neighbours is refused") {
  std::string star = "from,to,range\n";
  for (std::size_t i = 0; i <= limits::degree; ++i)
    star += "hub," + std::to_string(i) + ",1\n";
  folder.write("star.csv", star);
  CHECK_REFUSED(read("ranges = 'star.csv'\nanchors = { hub = [0, 0] }"),
                "more than 100000 neighbours");
}

TEST_CASE_FIXTURE(ThreeNodes, "a start table places every sensor and no anchor") {
  CHECK(start("id,x,y\n007,5,6\na1,9,9\nb7,1,2\n") == std::vector<Point>{{0, 0}, {1, 2}, {5, 6}});
  CHECK_REFUSED(start("id,x,y\nb7,1,2\n"), "there is no start for \"007\"");
  CHECK_REFUSED(start("id,x,y\nb8,1,2\n"), "did you mean \"b7\"");
  CHECK_REFUSED(start("id,x,y\nb7,1,2\nb7,1,2\n"), "start.csv:3: this is a second row");
}

TEST_CASE_FIXTURE(ThreeNodes, "a solution is a start table") {
  survey.names[2] = "=1+1";
  CHECK(start("method,id,x,y,error\nA,b7,0,0,\nA,'=1+1,0,0,\nB,b7,1,2,\nB,'=1+1,-5,6,\n")[2] ==
        Point{-5, 6, 0});
  CHECK(warned("starting from the last, \"B\""));
}

TEST_CASE_FIXTURE(ThreeNodes, "a links table gives each direction what it states") {
  const auto rows = links(
      "from,to,delivery,delay_ms,Jitter [us],rssi\na1,b7,0.75,1.5,20,-70\n"
      "b7,a1,50%,,,\na1,007,1,1,1,\nb9,a1,1,1,1,\n");
  REQUIRE(rows.size() == 2);
  CHECK((rows[0].loss == 0.25 && rows[0].delay == 1500us && rows[0].jitter == 20us));
  CHECK((rows[1].from == 1 && rows[1].to == 0 && rows[1].loss == 0.5 && !rows[1].delay));
  CHECK(warnings.size() == 1);
  CHECK(warned("links.csv:4: ignored 2 rows"));
  CHECK(links("src;dst;Loss [%]\na1;b7;12,5\n")[0].loss == 0.125);
}

TEST_CASE_FIXTURE(ThreeNodes, "a doubtful links table is refused") {
  CHECK_REFUSED(links("from,to,delay\na1,b7,5\n"), "has no unit");
  CHECK_REFUSED(links("from,to,delay_ms\na1,b7,-5\n"), "is not a time");
  CHECK_REFUSED(links("from,to,delivery\na1,b7,95\n"), "put [%] in the header");
  CHECK_REFUSED(links("from,to,delivery,loss\na1,b7,0.9,0.9\n"), "do not add up");
  CHECK_REFUSED(links("from,to,loss\na1,b7,0\na1,b7,1\n"), "links.csv:3: this is a second row");
  CHECK_REFUSED(links("from,to,rssi\na1,b7,-70\n"), "no column says anything");
}

TEST_CASE_FIXTURE(SurveyFolder, "the public tables load as they are") {
  const auto data = test::public_data("layouts");
  if (!data)
    return;
  const auto key = [](const std::string& name, const std::filesystem::path& file) {
    return name + " = '" + file.string() + "'\n";
  };
  const Survey lab = read(key("nodes", *data / "intel-lab.txt") + "anchors = [1, 16, 42]");
  CHECK((lab.sites.size() == 54 && lab.dimension == 2 && lab.sites[15].anchor));
  const Survey hall = read(key("nodes", *data / "iotlab-grenoble.csv") + "generate.anchors = 9");
  CHECK((hall.sites.size() == 250 && hall.dimension == 3));

  int sets = 0;
  for (const auto& entry : std::filesystem::directory_iterator(data->parent_path())) {
    const std::filesystem::path& set = entry.path();
    INFO(set.string());
    Survey survey;
    if (exists(set / "ranges.csv")) {
      survey = read(key("nodes", set / "nodes.csv") + key("ranges", set / "ranges.csv"));
      CHECK(survey.ranges.size() >= survey.sites.size());
      CHECK(warnings.empty());
      ++sets;
    }
    if (!exists(set / "links.csv"))
      continue;
    if (survey.names.empty()) {
      survey = read("generate = { sensors = 100, radius = 2 }");
      survey.names[99] = "0";
    }
    CHECK(read_links_table(set / "links.csv", graph_of(survey), survey.names, warnings).size() >
          40);
  }
  CHECK(sets >= 7);
}

TEST_CASE_FIXTURE(SurveyFolder, "what would be misread in silence gets a warning") {
  const std::string nodes = "id,role,x,y\nA,anchor,0,0\nB,anchor,4,0\nC,anchor,0,3\ns,sensor,,\n";
  read_tables(nodes, "from,to,range,note\nA,s,2.51,\nB,s,3.18,\nC,s,1.79,\n");
  CHECK(warnings.empty());
  read_tables(nodes, "from,to,range\nA,s,2510\nB,s,3180\nC,s,1790\n");
  CHECK(warned("if the units differ"));
  read_tables(nodes, "from,to,range,simga,unit\nA,s,2.5,1,m\nA,s,65535,1,m\n");
  CHECK(warned("\"simga\" is not used"));
  CHECK(warned("\"unit\" is not used"));
  CHECK(warned("from 2.5 to 65535"));
  read_tables("id,role,x,y,alt\nA,anchor,0,0,1\ns,sensor,1,1,2\n", "from,to,range\nA,s,2\n",
              "generate = { sensors = 5, anchors = [[0, 0]] }");
  CHECK(warned("\"alt\" is not used"));
  CHECK(warned("sensors: has no effect"));
}
