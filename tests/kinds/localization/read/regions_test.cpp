// Known coordinates, bounds, and positions on the Earth.
#include <cmath>

#include "kinds/localization/read/surveys.hpp"
#include "kinds/localization/support/tables.hpp"

using namespace adlm;
using doctest::Approx;

namespace {

struct Hall : test::SurveyFolder {
  const std::string ceiling = "id,role,x,y,z,fixed\nA,anchor,0,0,3,\nB,anchor,4,0,3,\n";
  const std::string hillside =
      "id,role,lat,lon,height,fixed\nA,anchor,46.5,8,1200,\nB,anchor,46.5,8.02,1650,\n";

  Survey with_nodes(const std::string& nodes, const std::string& keys = "") {
    return read_tables(nodes, "from,to,range\nA,s,3\nB,s,3\n", keys);
  }
};

double apart(const Survey& survey, NodeId a, NodeId b) {
  return std::sqrt(squared_length(survey.sites[a].position.value_or(Point{}),
                                  survey.sites[b].position.value_or(Point{})));
}

constexpr double far = Box::far;
constexpr double equator_radius = 6378137;
constexpr double radians = 3.14159265358979323846 / 180;

}  // namespace

TEST_CASE_FIXTURE(Hall, "the column fixed names a sensor's known axes") {
  const Box height{{-far, -far, 1}, {far, far, 1}};
  for (const char* row : {"s,sensor,,,1,z\n", "s,sensor,,,1,Height\n"}) {
    const Survey survey = with_nodes(ceiling + row);
    CHECK(survey.boxes == std::vector<Box>{{}, {}, height});
    CHECK((!survey.sites[2].position && warnings.empty()));
  }
  const Survey scored = with_nodes(ceiling + "s,sensor,2,2,1,z\n");
  CHECK((scored.boxes[2] == height && scored.sites[2].position == Point{2, 2, 1}));
  for (const std::string axes : {"xz", "x z", "\"z, x\"", "X+Z"})
    CHECK(with_nodes(ceiling + "s,sensor,2,,1," + axes).boxes[2] == Box{{2, -far, 1}, {2, far, 1}});
  CHECK(with_nodes("id,z,fixed\ns,1,z\n", "anchors = { A = [0, 0, 3], B = [4, 0, 3] }").boxes[0] ==
        height);
  CHECK(
      with_nodes("id,type,x,y,z,fixed\nA,anchor,0,0,3,\nB,anchor,4,0,3,\ns,tag,,,1,z\n").boxes[2] ==
      height);
  CHECK(with_nodes("id,is_anchor,x_m,y_m,z_cm,fixed\nA,1,0,0,3,\nB,1,4,0,3,\ns,0,,,100,z\n")
            .boxes[2] == height);

  CHECK_REFUSED(with_nodes(ceiling + "s,sensor,,,,z\n"), "this row has no z");
  CHECK_REFUSED(with_nodes(ceiling + "s,sensor,2,,1,z\n"), "give every coordinate");
  CHECK_REFUSED(with_nodes(ceiling + "s,sensor,,,1,up\n"), "does not name axes");
  CHECK(with_nodes(ceiling + "s,sensor,,,,yes\n").boxes.empty());
  CHECK(warned("has no effect on a sensor"));
}

TEST_CASE_FIXTURE(Hall, "where nothing else does, the column fixed marks anchors") {
  for (const char* nodes :
       {"id,x,y,fixed\nA,0,0,x\nB,4,0,x\ns,2,2,\n",
        "id,type,x,y,fixed\nA,dw1000,0,0,x\nB,dw1000,4,0,1\ns,dw3000,2,2,0\n"}) {
    const Survey survey = with_nodes(nodes);
    CHECK((survey.sites[1].anchor && !survey.sites[2].anchor && survey.boxes.empty()));
  }
  CHECK_REFUSED(with_nodes("id,x,y,z,fixed\nA,0,0,3,x\ns,,,1,z\n"), "add a column \"role\"");
}

TEST_CASE_FIXTURE(Hall, "bounds hold for every sensor, and for no anchor") {
  const Survey survey = with_nodes(ceiling + "s,sensor,,,1,z\nt,sensor\n",
                                   "bounds = { z = [0, 2.2], x = [-inf, 5] }");
  CHECK(survey.boxes ==
        std::vector<Box>{{}, {}, {{-far, -far, 1}, {5, far, 1}}, {{-far, -far, 0}, {5, far, 2.2}}});
  CHECK(with_nodes(ceiling, "bounds.height = [1, 1]").boxes[2].fixes(2));
  CHECK(warnings.empty());
  with_nodes(ceiling);
  CHECK(warned("bounds = { z = [-inf, 3] }"));
  with_nodes(ceiling + "s,sensor,2,2,2.5,\n", "bounds.z = [0, 2]");
  CHECK(warned("rule out the true position of \"s\""));

  CHECK_REFUSED(with_nodes(ceiling + "s,sensor,,,2.5,z\n", "bounds.z = [0, 2]"),
                "\"s\" is fixed at 2.5, outside");
  for (const std::string empty : {"[2, 0]", "[inf, inf]"})
    CHECK_REFUSED(with_nodes(ceiling, "bounds.z = " + empty), "no value lies within");
  CHECK_REFUSED(with_nodes(ceiling, "bounds.z = [0, nan]"), "a finite number");
  CHECK_REFUSED(with_nodes(ceiling, "bounds.z = 2"), "the least and the greatest");
  CHECK_REFUSED(with_nodes(ceiling, "bounds.lat = [0, 1]"), "put the bounds on x or y");
  CHECK_REFUSED(with_nodes("id,role,x,y\nA,anchor,0,0\nB,anchor,4,0\n", "bounds.z = [0, 1]"),
                "have no z");
}

TEST_CASE_FIXTURE(Hall, "a site across longitude 180 has its origin in the middle") {
  const std::string nodes =
      "id,role,lat,lon,fixed\nA,anchor,0,179.99,\nB,anchor,0,-179.99,\ns,sensor,,-179.995,lon\nt,"
      "sensor\n";
  const Survey survey = with_nodes(nodes, "bounds.lon = [179.9, -179.9]");
  REQUIRE(survey.earth);
  CHECK((survey.dimension == 3 && !survey.has_heights && survey.unit == "m"));
  CHECK(apart(survey, 0, 1) ==
        Approx(2 * equator_radius * std::sin(0.01 * radians)).epsilon(1e-10));
  const double middle = survey.earth.value_or(Earth({})).origin()[0];
  CHECK(std::abs(middle) == Approx(180));
  CHECK(survey.boxes[2].low[0] - middle == Approx(0.005));
  CHECK(survey.boxes[3].low[0] - middle == Approx(-0.1));
  CHECK(survey.boxes[3].high[0] - middle == Approx(0.1));
  CHECK((survey.boxes[3].fixes(2) && survey.boxes[3].low[2] == 0));
  CHECK(with_nodes(nodes, "bounds.lon = [-180, 180]").boxes[3].low[0] == -far);
  CHECK_REFUSED(with_nodes(nodes, "bounds.height = [0, 1]"), "have no height");
}

TEST_CASE_FIXTURE(Hall, "a site around a pole has its origin there") {
  const Survey survey = with_nodes("id,role,lat,lon\nA,anchor,-89.999,10\nB,anchor,-89.999,-170\n");
  CHECK(survey.earth.value_or(Earth({})).origin()[1] == Approx(-90).epsilon(1e-9));
  constexpr double curvature_radius = 6399593.626;
  CHECK(apart(survey, 0, 1) == Approx(0.002 * radians * curvature_radius));
}

TEST_CASE_FIXTURE(Hall, "geodetic positions read the same in every form") {
  const Survey survey = with_nodes(hillside);
  CHECK((survey.has_heights && survey.boxes.empty()));
  CHECK(test::same_sites(
      survey, with_nodes("Alt [km];Longitude (°);Latitude "
                         "[deg];Role;Name\n1,2;8;46,5;anchor;A\n1,65;8,02;46,5;anchor;B\n")));
  CHECK(test::same_sites(survey, read("ranges = 'ranges.csv'\nanchors.A = { lat = 46.5, lon = 8, "
                                      "height = 1200 }\nanchors.B = [46.5, 8.02, 1650]")));
  CHECK(read_tables(hillside, "from,to,range [km]\nA,s,1.5\n").ranges[0].range == 1500);
  CHECK(with_nodes(hillside + "s,sensor,,,1300,height\n").boxes[2] ==
        Box{{-far, -far, 1300}, {far, far, 1300}});
  CHECK(!with_nodes("id,role,x,y,lat,lon\nA,anchor,0,0,46,8\nB,anchor,4,0,46,8\n").earth);

  CHECK_REFUSED(with_nodes(hillside + "s,sensor,120,46,1,\n"), "not swapped");
  CHECK_REFUSED(with_nodes("id,role,lat [rad],lon\nA,anchor,1,1\n"), "use degrees");
  CHECK_REFUSED(with_nodes("id,lat,lon\nA,1,1\nB,1,2\ns,,\n"),
                "no latitude or longitude can be found");
  CHECK_REFUSED(with_nodes(ceiling, "anchors.A = { lat = 1, lon = 2 }"),
                "the other positions are x and y");
}

TEST_CASE_FIXTURE(Hall, "a start on the Earth is geodetic too") {
  const Survey survey = with_nodes(hillside + "s,sensor,46.503,8.005,1390,\n");
  const auto start = [&](const char* table) {
    return read_start_table(folder.write("start.csv", table), survey, warnings);
  };
  CHECK(start("method,id,lat,lon,height,error\nauto,s,46.503,8.005,1390,\n")[2] ==
        survey.sites[2].position);
  CHECK_REFUSED(start("id,x,y,z\ns,0,0,0\n"), "positions are lat and lon");
  CHECK_REFUSED(start("id,lat,lon\ns,46.5,8\n"), "add height");

  const auto from = [&](const std::string& point) {
    return test::Trial::of_text(
        test::problem_in(folder.path()),
        {"problem.start=" + point, "method.algorithm=admm", "stop.max_rounds=1"});
  };
  const double objective = from("truth").number("objective");
  CHECK(from("[46.503, 8.005, 1390]").number("objective") == objective);
  CHECK(from("{ lon = 8.005, lat = 46.503, height = 1390 }").number("objective") == objective);
  CHECK(test::contains(from("[8.005, 46.503, 1390]").err, "km from the anchors"));
}
