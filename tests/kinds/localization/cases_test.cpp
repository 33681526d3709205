// Small deployments under `auto`. Each expected.csv is SciPy's least squares from the truth.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include "kinds/localization/support/tables.hpp"
#include "support/workers.hpp"

using namespace adlm::test;

namespace {

std::filesystem::path case_folder(const std::string& name) {
  return source_dir() / "tests/kinds/localization/cases" / name;
}

Trial run_case(const std::string& name, const Arguments& flags = {}, Via via = Via::direct) {
  return Trial::of_file(case_folder(name) / "case.toml", flags, via);
}

/// The largest difference of a coordinate, in metres.
double gap_to_expected(const std::string& name, const Trial& trial) {
  const auto solution = trial.rows("solution.csv");
  const auto expected = read_rows(case_folder(name) / "expected.csv");
  REQUIRE(solution.size() == expected.size());
  double gap = 0;
  for (std::size_t i = 0; i < expected.size(); ++i)
    for (const auto& [column, text] : expected[i]) {
      const double metres = column == "lat" || column == "lon" ? 111e3 : 1;
      if (column == "id")
        CHECK(solution[i].at(column) == text);
      else
        gap = std::max(gap, metres * std::abs(solution[i].number(column) - std::stod(text)));
    }
  return gap;
}

const std::map<std::string, double> case_objectives{
    {"ceiling", 0.0894622},          {"corridor", 0.478641},       {"central-anchors", 0.603739},
    {"no-line-of-sight", 16.7511},   {"group-mirror", 0.0298248},  {"point-start", 0.0415775},
    {"one-tag", 0.0137097},          {"wild-reading", 0.00339744}, {"common-offset", 0.0511338},
    {"per-node-offset", 0.00985027}, {"known-heights", 0.281424},  {"below-anchors", 0.128256},
    {"no-anchors", 0.0363184},       {"lat-lon", 0.0543266},       {"signal-strength", 138.18},
    {"moving-tag", 0.0407570},       {"comment-marks", 0.0424261}, {"total-row", 0.0666777}};

}  // namespace

TEST_CASE("every deployment is placed right, also under loss and delay") {
  for (const Arguments& faults :
       {Arguments{}, Arguments{"network.loss=30%"},
        Arguments{"schedule.mode=async", "schedule.period=100ms", "network.delay=120ms"}})
    for (const auto& entry : case_objectives) {
      CAPTURE(entry.first);
      CAPTURE(faults.size());
      const Trial trial = run_case(entry.first, faults);
      CHECK(trial.text("status") == "converged");
      CHECK(relative_error(trial.number("objective"), entry.second) < 1e-4);
      CHECK(gap_to_expected(entry.first, trial) < 1e-3);
    }
}

TEST_CASE("a node that loses its state finds its place and its offset again") {
  for (const std::string name : {"common-offset", "per-node-offset", "known-heights", "no-anchors"})
    for (const std::string at : {"at='3s',until='5s'", "at='40s',until='41s'"}) {
      CAPTURE(name);
      CAPTURE(at);
      const Trial trial = run_case(name, {"event=[{" + at + ",crash=['s2'],keep_state=false}]"});
      CHECK(trial.text("status") == "converged");
      CHECK(gap_to_expected(name, trial) < 1e-3);
    }
}

TEST_CASE("offsets, regions and starts give the same bytes on actors and on workers") {
  for (const std::string name : {"common-offset", "known-heights", "no-anchors", "point-start"}) {
    CAPTURE(name);
    const Trial direct = run_case(name, {"network.loss=20%"});
    CHECK(direct.differences(run_case(name, {"network.loss=20%", "--threads=2"})).empty());
    Run workers(case_folder(name) / "case.toml", {"--set=network.loss=20%", "--processes", "2"});
    REQUIRE(workers.wait().code == 0);
    CHECK(workers.differences(direct.folder()).empty());
  }
}

TEST_CASE("a group that can flip is flagged, and nothing else is") {
  for (const Row& sensor : run_case("group-mirror").rows("solution.csv"))
    CHECK(sensor.at("flags") == (sensor.at("id") >= "s4" ? "mirror" : ""));
  for (const char* name : {"known-heights", "no-anchors", "one-tag"})
    CHECK(run_case(name).number("sensors_flagged") == 0);
  CHECK(run_case("below-anchors").number("flags/coplanar_anchors") == 0);
}

TEST_CASE("one point as the start chooses between mirror images") {
  for (int seed = 1; seed <= 5; ++seed)
    for (const int side : {-1, 1})
      for (const Row& sensor :
           run_case("point-start", {"problem.start=[6," + std::to_string(5 * side) + "]",
                                    "seed=" + std::to_string(seed)})
               .rows("solution.csv"))
        CHECK(side * sensor.number("y") > 0);
}

TEST_CASE("a start on the side that the ranges rule out is overruled") {
  CHECK(gap_to_expected("ceiling", run_case("ceiling", {"problem.start=[6,4,5]"})) < 1e-3);
}

TEST_CASE("a run that is cut short has the best map so far, and names its stage") {
  const Trial whole = run_case("cut-short", {"stop.max_rounds=10000"});
  CHECK(gap_to_expected("cut-short", whole) < 1e-3);
  double least = std::numeric_limits<double>::infinity();
  for (const Row& round : whole.rows("convergence.csv")) {
    CHECK(round.number("objective") <= least * (1 + 1e-8));
    least = std::min(least, round.number("objective"));
  }
  CHECK(contains(run_case("cut-short", {"stop.max_rounds=2"}).text("reason"), "DV-distance"));
  CHECK(contains(run_case("cut-short", {"stop.max_rounds=30"}).text("reason"), "unfolding"));
  const Trial cut_short = run_case("cut-short");
  CHECK(contains(cut_short.text("reason"), "trial"));
  CHECK(cut_short.number("objective") < 0.356);
}

TEST_CASE("one tag takes few rounds") {
  CHECK(run_case("one-tag").number("rounds") <= 20);
}

TEST_CASE("a path loss is fitted from any start") {
  for (const std::string loss :
       {"'fit'", "{at_1m=-70,exponent=2,fit=true}", "{at_1m=0,exponent=4,fit=true}"}) {
    CAPTURE(loss);
    const Trial trial = run_case("signal-strength", {"problem.path_loss=" + loss});
    CHECK(trial.text("status") == "converged");
    CHECK(relative_error(trial.number("objective"), 168.691) < 1e-5);
    CHECK(trial.number("path_loss/exponent") == doctest::Approx(2.437).epsilon(1e-3));
  }
}

TEST_CASE("a path loss is fitted although the anchors were down at the start") {
  for (const std::string until : {"1s", "20s"}) {
    const Trial trial = run_case(
        "signal-strength", {"problem.path_loss=fit",
                            "event=[{at='0s',until='" + until + "',crash=['A1','A2','A3','A4']}]"});
    CHECK(trial.text("status") == "converged");
    CHECK(relative_error(trial.number("objective"), 168.691) < 1e-5);
  }
}

TEST_CASE("the search is repeated after an outage that outlasts it, or the loss of all state") {
  for (const std::string event : {"at='0s',until='400s',crash=['A1','A2','A3','A4']",
                                  "at='200s',until='201s',keep_state=false,crash=['s1','s2','s3','"
                                  "s4','s5','s6','s7','s8']"}) {
    CAPTURE(event);
    const Trial trial = run_case("central-anchors", {"event=[{" + event + "}]"});
    CHECK(trial.text("status") == "converged");
    CHECK(gap_to_expected("central-anchors", trial) < 1e-3);
  }
}

TEST_CASE("sites with no range between them are each placed right") {
  std::string nodes = "id,role,x,y\n";
  std::string ranges = "from,to,range\n";
  double objective = 0;
  double shift = 0;
  for (const std::string name : {"central-anchors", "corridor"}) {
    for (const Row& row : read_rows(case_folder(name) / "nodes.csv"))
      nodes += fmt::format("{}{},{},{},{}\n", name, row.at("id"), row.at("role"), row.number("x"),
                           row.number("y") + shift);
    for (const Row& row : read_rows(case_folder(name) / "ranges.csv"))
      ranges +=
          fmt::format("{0}{1},{0}{2},{3}\n", name, row.at("from"), row.at("to"), row.at("range"));
    objective += case_objectives.at(name);
    shift += 200;
  }
  const Scratch tables;
  tables.write("nodes.csv", nodes);
  tables.write("ranges.csv", ranges);
  CHECK(relative_error(Trial::of_text(problem_in(tables.path())).number("objective"), objective) <
        1e-5);
}

TEST_CASE("an offset far longer than the ranges is found") {
  const Scratch tables;
  tables.write("nodes.csv", read_bytes(case_folder("common-offset") / "nodes.csv"));
  std::string ranges = "from,to,range\n";
  for (const Row& row : read_rows(case_folder("common-offset") / "ranges.csv"))
    ranges += row.at("from") + "," + row.at("to") + "," +
              std::to_string(row.number("range") + 154) + "\n";
  tables.write("ranges.csv", ranges);
  const Trial trial = Trial::of_text(problem_in(tables.path()), {"problem.offset=common"});
  CHECK(gap_to_expected("common-offset", trial) < 1e-3);
  CHECK(trial.number("offset") == doctest::Approx(154.3999).epsilon(1e-5));
}

TEST_CASE("offsets on measured ranges give the fits of a centralized solver") {
  struct Fit {
    const char* set;
    std::string offset;
    double objective;
    double rmse;
  };
  for (const Fit& fit : {Fit{"uwb-sports-10", "common", 0.375611, 0.087},
                         Fit{"uwb-sports-10", "per-node", 0.0828509, 0.160},
                         Fit{"uwb-april-7-nlos", "common", 2.08053, 0.273},
                         Fit{"uwb-april-7-nlos", "per-node", 0.970901, 0.541}})
    if (const auto folder = public_data(fit.set)) {
      const Trial trial = Trial::of_text(problem_in(*folder), {"problem.offset=" + fit.offset});
      CHECK(relative_error(trial.number("objective"), fit.objective) < 1e-5);
      CHECK(std::abs(trial.number("rmse") - fit.rmse) < 1e-3);
    }
}
