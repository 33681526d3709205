// Medians, offsets and signal strengths.
#include "kinds/localization/read/surveys.hpp"
#include "kinds/localization/support/tables.hpp"

using namespace adlm;
using doctest::Approx;

namespace {

struct Radios : test::SurveyFolder {
  const std::string nodes = "id,role,x,y\nA,anchor,0,0\nB,anchor,10,0\ns,sensor,,\n";
  const std::string powers = "from,to,rssi\nA,B,-60\nA,s,-50\ns,A,-70\nB,s,-40\n";
  const std::string known = "path_loss = { at_1m = -40, exponent = 2 }\n";

  Survey with(const std::string& ranges, const std::string& keys) {
    return read_tables(nodes, ranges, keys);
  }
};

}  // namespace

TEST_CASE_FIXTURE(Radios, "the median is over all readings of a pair, in both directions") {
  const Survey survey =
      with("from,to,range\nA,s,25\ns,A,5\nA,s,4\nB,s,6\ns,B,1\nB,s,7\nB,s,90\nB,s,\n",
           "readings = 'median'");
  CHECK((survey.ranges[0].range == 5 && survey.ranges[1].range == 6.5));
  CHECK(!warned("differing"));
  CHECK(with(",A,s\nA,0,4\ns,5,0\n", "readings = 'median'").ranges[0].range == 4.5);
}

TEST_CASE_FIXTURE(Radios, "pairs of anchors are kept just where there is something to fit") {
  const std::string ranges = "from,to,range\nA,B,10.4\nA,s,5\nB,s,6\n";
  CHECK(with(ranges, "offset = 'none'").ranges.size() == 2);
  CHECK(with(ranges, "offset = 'common'").ranges.size() == 3);
  CHECK(with(ranges, "offset = 'per-node'").model.offset == Offset::per_node);
  CHECK(with(powers, known).powers == std::vector{-60.0, -40.0});
  CHECK(with(powers, "path_loss = 'fit'").powers == std::vector{-60.0, -60.0, -40.0});
  CHECK_REFUSED(with("from,to,range\nA,B,10\n", "offset = 'common'"),
                "no reading that involves a sensor");
}

TEST_CASE_FIXTURE(Radios, "a power gives its distance in the unit of the positions") {
  const Survey survey =
      read_tables("id,role,x_cm,y_cm\nA,anchor,0,0\nB,anchor,1000,0\n", powers, known);
  CHECK(survey.model.metres_per_unit == 0.01);
  CHECK(survey.ranges[0].range == Approx(1000));
  CHECK(survey.ranges[1].squared == Approx(100 * 100));
  const auto started = with(powers, "path_loss = { at_1m = -60, exponent = 3, fit = true }");
  CHECK((started.model.unknowns() == 2 && started.model.start() == Calibration{-60, 3}));
}

TEST_CASE_FIXTURE(Radios, "powers have many headings, and may be a matrix") {
  for (const std::string heading : {"rss_dbm", "RSSI [dBm]", "Signal strength", "rx_power"})
    CHECK(with("from,to," + heading + "\nA,s,-1\n", known).powers == std::vector{-1.0});
  CHECK(with("rssi,A,B,s\ns,-60,-40,0\n", known).powers == std::vector{-60.0, -40.0});
  with("from,to,rssi\nA,s,-50\nB,s,127\n", known);
  CHECK(warned("ranges.csv:3: 1 power of 0 dBm or more"));
  CHECK(!warned("minus sign"));
  with("from,to,rssi\nA,s,50\nB,s,61\n", known);
  CHECK(warned("minus sign"));
}

TEST_CASE_FIXTURE(Radios, "beside a range, powers are used only with a path loss") {
  const std::string both = "from,to,range,rssi,sigma\nA,s,5,-60,0.5\n";
  const Survey ranged = with(both, "");
  CHECK((ranged.powers.empty() && ranged.ranges[0].range == 5 && ranged.ranges[0].weight == 4));
  CHECK(with(both, known).ranges[0].weight == 1);
  CHECK(warned("\"sigma\" is not used"));
  for (const char* table :
       {"from,to,rssi,sigma\nA,s,-60,2\n", "from,to,rssi,sigma [dB],range\nA,s,-60,2,5\n",
        "from,to,rssi,rssi_std,sigma\nA,s,-60,2,5\n"})
    CHECK(with(table, known).ranges[0].weight == 0.25);
}

TEST_CASE_FIXTURE(Radios, "a model that makes no sense is refused with the cause") {
  CHECK_REFUSED(with(powers, ""), "add path_loss");
  CHECK_REFUSED(with("rssi,A,B\ns,-60,-40\n", ""), "add path_loss");
  CHECK_REFUSED(with("from,to,range\nA,s,5\n", known), "there is no column \"rssi\"");
  CHECK_REFUSED(with("from,to,rssi [mW]\nA,s,5\n", known), "use dBm");
  CHECK_REFUSED(with(powers, known + "offset = 'common'"), "an offset is a length");
  CHECK_REFUSED(with(powers, "path_loss = 'fit'\nanchors = ['A']"), "fewer than two anchors");
  CHECK_REFUSED(with(powers, "path_loss = { at_1m = -40, exponent = 0.001 }"), "a distance of");
  CHECK_REFUSED(with(powers, "path_loss = 2"), "write \"fit\"");
  with("from,to,range,rssi\nA,s,5,-60\n", "");
  for (const char* key : {"problem.offset=common", "problem.path_loss=fit"})
    CHECK(test::contains(
        test::Trial::of_text(test::problem_in(folder.path()), {key, "problem.cost=squared-range"})
            .err,
        "compares squares of distances"));
}

TEST_CASE_FIXTURE(Radios, "the generator takes each key, or says why not") {
  const std::string all = "generate = { sensors = 5, radius = 2 }\n";
  CHECK(read(all + "offset = 'common'").ranges.size() == read(all).ranges.size() + 6);
  CHECK(read(all + "bounds.x = [0, 1]").boxes[0].high[0] == 1);
  CHECK(read(all + "dimensions = 3").sites.size() == 13);
  CHECK(read("generate = { sensors = 5, anchors = 0 }").sites.size() == 5);
  read(all + "readings = 'median'");
  CHECK(warned("has no effect"));
  CHECK_REFUSED(read(all + known), "no signal strengths");
  CHECK_REFUSED(read(all + "moving = ['1']"), "makes no tracks");
  CHECK_REFUSED(read("dimensions = 3\ngenerate.dimension = 2"), "have 2 coordinates");
}

TEST_CASE_FIXTURE(Radios, "the public signal strengths load as they are") {
  const auto data = test::public_data("patwari-44-rss");
  if (!data)
    return;
  const Survey survey = read("path_loss = 'fit'\nnodes = '" + (*data / "nodes.csv").string() +
                             "'\nranges = '" + (*data / "rss.csv").string() + "'");
  CHECK((survey.powers.size() == 44 * 43 / 2 && survey.powers[0] == -47.373));
  CHECK(warnings.empty());
}
