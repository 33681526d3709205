// The named methods and the result files, on offsets, powers, regions, tracks and relative maps.
#include <complex>

#include <doctest/doctest.h>
#include <fmt/format.h>

#include "adlm/kinds/localization/shown_map.hpp"
#include "adlm/methods/owner/owner_node.hpp"
#include "kinds/localization/support/tables.hpp"
#include "output/report/browser.hpp"
#include "support/same_bytes.hpp"
#include "support/shares.hpp"

using namespace adlm;
using namespace adlm::test;

namespace {

/// Four anchors and four sensors, with an exact reading of every pair.
struct Hall {
  std::vector<Point> places{{0, 0, 3}, {12, 0, 3},  {12, 9, 3},  {0, 9, 3},
                            {3, 2, 1}, {9, 3, 0.5}, {7, 7, 1.5}, {2, 6, 0.8}};
  std::string columns = "role,x,y";
  std::string quantity = "range";
  std::function<std::string(std::size_t)> cells = [this](std::size_t i) {
    return fmt::format("{},{},{}", role(i), places[i][0], places[i][1]);
  };
  std::function<double(std::size_t, std::size_t)> reading = [this](std::size_t i, std::size_t j) {
    return on_floor(i, j);
  };
  std::function<bool(std::size_t, std::size_t)> is_read = [](auto...) { return true; };
  Scratch tables;

  static std::string role(std::size_t i) { return i < 4 ? "anchor" : "sensor"; }
  static double offset(std::size_t i) { return 0.1 * static_cast<double>(i % 3) - 0.05; }
  double on_floor(std::size_t i, std::size_t j) const {
    return std::hypot(places[i][0] - places[j][0], places[i][1] - places[j][1]);
  }
  double in_space(std::size_t i, std::size_t j) const {
    return std::sqrt(squared_length(places[i], places[j]));
  }

  /// Writes the tables, and returns a scenario of ADMM with these further keys in [problem].
  std::filesystem::path scenario(const std::string& keys = "") const {
    std::string nodes = "id," + columns + "\n";
    std::string ranges = "from,to," + quantity + "\n";
    for (std::size_t i = 0; i < places.size(); ++i) {
      nodes += fmt::format("n{},{}\n", i, cells(i));
      for (std::size_t j = 0; j < i; ++j)
        if (is_read(j, i))
          ranges += fmt::format("n{},n{},{}\n", j, i, reading(j, i));
    }
    tables.write("nodes.csv", nodes);
    tables.write("ranges.csv", ranges);
    return tables.write("hall.toml", "method.algorithm = 'admm'\nstop.max_rounds = 5000\n" +
                                         problem_in(tables.path()) + keys);
  }

  Trial run(const std::string& keys = "", const Arguments& flags = {}) const {
    return Trial::of_file(scenario(keys), flags);
  }

  /// The key for a start near the truth, but turned by that angle, and mirrored if `side` is -1.
  std::string start_turned(double angle, int side) const {
    std::string table = "id,x,y\n";
    for (std::size_t i = 0; i < places.size(); ++i) {
      const auto turned = std::polar(1.1, angle) * std::complex(places[i][0], side * places[i][1]);
      table += fmt::format("n{},{},{}\n", i, 20 + turned.real(), turned.imag());
    }
    return fmt::format("start = '{}'", tables.write("start.csv", table).string());
  }

  void read_powers() {
    quantity = "rssi";
    reading = [this](auto i, auto j) { return -45 - 21 * std::log10(on_floor(i, j)); };
  }
  void read_offsets() {
    reading = [this](auto i, auto j) { return on_floor(i, j) + offset(i) + offset(j); };
  }
  void know_heights() {
    columns = "role,x,y,z,fixed";
    cells = [this](std::size_t i) {
      return fmt::format("{},{},{},{},{}", role(i), places[i][0], places[i][1], places[i][2],
                         i < 4 ? "" : "z");
    };
    reading = [this](auto i, auto j) { return in_space(i, j); };
  }
  /// Spreads it over a kilometre of the ellipsoid, across longitude 180°.
  void put_on_earth() {
    columns = "role,lat,lon";
    cells = [this](std::size_t i) {
      return fmt::format("{},{},{}", role(i), geodetic(i)[1], geodetic(i)[0]);
    };
    reading = [this](auto i, auto j) {
      return std::sqrt(squared_length(Earth(geodetic(i)).local(geodetic(j)), {}));
    };
  }
  Point geodetic(std::size_t i) const {
    return {std::remainder(179.995 + places[i][0] / 1000, 360), -17 + places[i][1] / 1000, 0};
  }
  void remove_anchors(std::size_t with_truth) {
    cells = [this, with_truth](std::size_t i) {
      return i < with_truth ? fmt::format("sensor,{},{}", places[i][0], places[i][1]) : "sensor,,";
    };
  }
};

void check_at_the_truth(const Trial& trial, double within = 1e-3) {
  REQUIRE_MESSAGE(trial.code == 0, trial.err);
  CHECK(trial.text("status") == "converged");
  CHECK(trial.number("rmse") < within);
  CHECK(trial.text("certificate/certified") == "true");
  CHECK(trial.text("certificate/second_order") == "minimum");
}

/// A tag on a circle, and a sensor that stands still. Every `wild`th reading is 3 too long.
std::filesystem::path write_circling_tag(const Scratch& tables, int times, int wild = 0) {
  const std::vector<Point> others{{0, 0}, {12, 0}, {12, 9}, {0, 9}, {6, -2}, {6, 11}, {5, 5}};
  std::string nodes = "id,role,x,y\n";
  std::string log = "time,from,to,range\n";
  for (std::size_t i = 0; i < 6; ++i) {
    nodes += fmt::format("a{},anchor,{},{}\n", i, others[i][0], others[i][1]);
    log += fmt::format("0,post,a{},{}\n", i, std::sqrt(squared_length(others[6], others[i])));
  }
  for (int time = 0, count = 1; time < times; ++time) {
    const Point tag{6 + 3 * std::cos(6.0 * time / times), 4 + 3 * std::sin(6.0 * time / times)};
    for (std::size_t i = 0; i < 6; ++i, ++count)
      log += fmt::format("{},tag,a{},{:.2f}\n", time, i,
                         std::sqrt(squared_length(tag, others[i])) + (count == wild ? 3 : 0));
  }
  tables.write("nodes.csv", nodes);
  tables.write("ranges.csv", log);
  return tables.write(
      "tag.toml", "method.algorithm = 'admm'\n" + problem_in(tables.path()) + "moving = ['tag']\n");
}

/// A node of a user's own, which knows nothing of constraints.
class GradientNode final : public OwnerNode {
 public:
  using OwnerNode::OwnerNode;

  void act(const StepContext& context, Outbox& out) override {
    if (context.phase == 0) {
      gradient_.resize(z().size());
      cost().evaluate(z(), context.live, gradient_);
      send_to_owners(gradient_, out);
      return;
    }
    add_from_holders(context, gradient_);
    for (std::size_t i = 0; i < layout().own; ++i)
      z()[i] -= 0.02 * gradient_[i];
    send_to_holders(out);
  }

 private:
  std::vector<double> gradient_;
};

const std::vector<Arguments> minimizing_methods{
    {},
    {"method.averaging=gossip"},
    {"method.algorithm=multipliers"},
    {"method.algorithm=penalty"},
    {"network.loss=20%", "schedule.mode=async", "method.rho=3"}};

}  // namespace

TEST_CASE("the methods that minimize find a common offset, each node's offset, and known heights") {
  for (const Arguments& flags : minimizing_methods) {
    CAPTURE(fmt::format("{}", fmt::join(flags, " ")));
    Hall common;
    common.reading = [&](auto i, auto j) { return common.on_floor(i, j) + 0.4; };
    check_at_the_truth(common.run("offset = 'common'", flags));

    Hall each;
    each.read_offsets();
    const Trial fitted = each.run("offset = 'per-node'", flags);
    check_at_the_truth(fitted);
    const auto offsets = fitted.rows("offsets.csv");
    REQUIRE(offsets.size() == 8);
    for (const Row& row : offsets) {
      const std::size_t i = std::stoul(row.at("id").substr(1));
      CHECK(row.at("role") == Hall::role(i));
      CHECK(std::abs(row.number("offset") - Hall::offset(i)) < 1e-3);
    }
    CHECK(fitted.rows("solution.csv")[0].at("offset") == offsets[4].at("offset"));

    Hall ceiling;
    ceiling.know_heights();
    const Trial level = ceiling.run("", flags);
    check_at_the_truth(level);
    CHECK(level.rows("solution.csv")[3].at("z") == "0.8");
    CHECK(level.text("certificate/active_constraints") == "4");
  }
}

TEST_CASE("the named methods place sensors from powers, with a given or a fitted path loss") {
  Hall hall;
  hall.read_powers();
  const std::string given = "path_loss = { at_1m = -45, exponent = 2.1 }";
  for (const std::string& keys : {given, std::string("path_loss = 'fit'")})
    for (const Arguments& flags : {Arguments{"method.rho=20"}, {"method.algorithm=multipliers"}})
      check_at_the_truth(hall.run(keys, flags));
  // All sensors start at one point, where the gradient of a power has no limit.
  CHECK(
      hall.run(given, {"method={ algorithm = 'dgd', rho = 100, growth = 'none' }"}).number("rmse") <
      1e-3);
}

TEST_CASE("the answer is the minimum within the bounds, and not a free minimum that was clipped") {
  Hall hall;
  hall.places.resize(5);
  const Trial trial = hall.run("bounds = { x = [5, 20] }");
  const auto cost = [&](double y) {
    double sum = 0;
    for (std::size_t i = 0; i < 4; ++i)
      sum += std::pow(
          std::hypot(5 - hall.places[i][0], y - hall.places[i][1]) - hall.on_floor(i, 4), 2);
    return sum;
  };
  double best = 0;
  for (int step = 0; step < 9000; ++step)
    best = cost(step / 1000.0) < cost(best) ? step / 1000.0 : best;
  REQUIRE(std::abs(best - 2) > 0.05);
  const Row sensor = trial.rows("solution.csv").at(0);
  CHECK(sensor.number("x") >= 5);
  CHECK(std::hypot(sensor.number("x") - 5, sensor.number("y") - best) < 1e-3);
  CHECK(trial.text("certificate/second_order") == "minimum");
  CHECK(trial.text("certificate/active_constraints") == "1");
}

TEST_CASE("a method that would miss a bound, or let a shared unknown fall apart, is refused") {
  const auto check_refusal = [](const Trial& trial, const std::string& words) {
    CHECK(trial.code == 2);
    CHECK_MESSAGE(contains(unwrapped(trial.err), words), trial.err);
  };
  Hall hall;
  for (const char* keys : {"bounds = { x = [0, 5] }", "offset = 'common'"})
    check_refusal(hall.run(keys, {"method.algorithm=dgd"}), "DGD takes no account");
  hall.is_read = [](auto i, auto j) { return i % 2 == j % 2; };
  const Scratch tables;
  for (const std::string method : {"method.algorithm=adpm", "method.algorithm=multipliers"}) {
    check_refusal(hall.run("offset = 'common'", {method}), "no chain of readings joins");
    check_refusal(
        Trial::of_file(write_circling_tag(tables, 3), {"problem.offset=per-node", method}),
        R"(another offset at each time; use algorithm = "auto")");
  }
}

TEST_CASE("a node of one's own fits offsets, and does not converge while it breaks a constraint") {
  Catalog catalog = Catalog::standard();
  catalog.algorithms["own"].add<OwnerProblem>(
      [](const Field& method, const OwnerProblem& problem, ReadContext&) {
        return make_owner_method(method, problem, "own", [](LocalProblem local) {
          return std::make_unique<GradientNode>(std::move(local));
        });
      });
  const auto run = [&](const std::filesystem::path& scenario, const std::string& key) {
    return Trial::of_file(scenario, {"method.algorithm=own", "problem." + key}, Via::direct,
                          &catalog);
  };
  Hall hall;
  hall.read_offsets();
  check_at_the_truth(run(hall.scenario(), "offset=per-node"));
  for (const char* key : {"offset=common", "bounds={ x = [5, 20] }"}) {
    const Trial trial = run(hall.scenario(), key);
    CHECK(trial.text("status") == "max_rounds");
    CHECK(trial.text("certificate/certified") == "false");
    CHECK(contains(trial.text("reason"), "The problem has constraints"));
  }
  const Scratch tables;
  CHECK(run(write_circling_tag(tables, 3), "offset=per-node").code == 2);
}

TEST_CASE("only the partials of shared calibrations count as stationarity") {
  const Scratch tables;
  const Scenario scenario = load_scenario(
      write_circling_tag(tables, 4), Arguments{"problem.offset=per-node", "method.algorithm=auto"});
  Observation total{.partials = {{0, -6}, {2, 1000}}};
  scenario.problem->complete(total);
  CHECK(total.stationarity == 1.5);
}

TEST_CASE("a network that faults split into parts with two common offsets is not certified") {
  Hall hall;
  hall.reading = [&](auto i, auto j) { return hall.on_floor(i, j) + (j % 2 == 0 ? 0.1 : 0.3); };
  const Trial trial =
      hall.run("offset = 'common'\n[[event]]\nat = '1s'\npartition = [['n0', 'n2', 'n4', 'n6']]",
               {"schedule.forget_after=1s"});
  REQUIRE_MESSAGE(trial.code == 0, trial.err);
  CHECK(trial.text("certificate/certified") == "false");
  CHECK(trial.number("certificate/primal_feasibility") > 0.01);
}

TEST_CASE("a site across longitude 180 has its answer in degrees, and its map in metres") {
  Hall hall;
  hall.put_on_earth();
  const Trial trial = hall.run();
  check_at_the_truth(trial, 0.02);
  for (std::size_t i = 4; const Row& row : trial.rows("solution.csv")) {
    CHECK_FALSE(row.contains("height"));
    CHECK(std::abs(row.number("lat") - hall.geodetic(i)[1]) < 2e-7);
    CHECK(std::abs(row.number("lon") - hall.geodetic(i++)[0]) < 2e-7);
  }
  check_in_browser(trial.folder(), "1280,900", R"(function probeMore() {
    const [first, second] = chartNamed("map").data.datasets[0].data;
    check(Math.abs(second.x - first.x - 1277.8) < 1, "metres east");
  })");
}

TEST_CASE(
    "a bound in degrees that holds a sensor far from its ranges still lets the run converge") {
  Hall hall;
  hall.put_on_earth();
  const Trial trial = hall.run("bounds = { lat = [-16.995, -16.9], lon = [179.9, -179.999] }",
                               {"method.algorithm=multipliers", "stop.stationarity=1e-3"});
  CHECK(trial.text("status") == "converged");
  CHECK(trial.text("certificate/second_order") == "minimum");
  CHECK(trial.rows("solution.csv").at(1).number("lat") == doctest::Approx(-16.995).epsilon(1e-9));
  CHECK(trial.rows("solution.csv").at(1).number("lon") == doctest::Approx(-179.999).epsilon(1e-9));
}

TEST_CASE("a relative map is aligned with the true positions, if enough sensors have one") {
  Hall hall;
  hall.remove_anchors(3);
  const Trial trial = hall.run(hall.start_turned(2, -1));
  check_at_the_truth(trial);
  const Row last = trial.rows("solution.csv").back();
  CHECK(std::hypot(last.number("x") - 2, last.number("y") - 6) < 1e-3);
}

TEST_CASE("with too few true positions a relative map has the same frame from any start") {
  Hall hall;
  hall.remove_anchors(2);
  for (const int side : {1, -1}) {
    const Trial trial = hall.run(hall.start_turned(2 + side, side));
    CHECK(trial.text("rmse") == "null");
    for (std::size_t i = 0; const Row& row : trial.rows("solution.csv")) {
      CHECK(std::abs(row.number("x") - hall.places[i][0]) < 1e-3);
      CHECK(std::abs(row.number("y") - hall.places[i++][1]) < 1e-3);
      CHECK(row.at("error").empty());
    }
  }
}

TEST_CASE("the certificate of a relative map excuses its rigid motions, and no other") {
  Hall hinged;
  hinged.remove_anchors(0);
  hinged.is_read = [](auto i, auto j) { return j < 7 || i == 0; };
  CHECK(hinged.run(hinged.start_turned(1, 1)).text("certificate/second_order") == "undecided");
}

TEST_CASE("a relative map is moved only as its known coordinates and bounds allow") {
  const Hall hall;
  const auto shown_with = [&](double least_x) {
    Survey survey{3};
    std::vector<Point> start;
    for (const Point& place : hall.places) {
      survey.names.emplace_back("n");
      survey.sites.push_back({false, place});
      survey.boxes.push_back({{least_x, -Box::far, place[2]}, {Box::far, Box::far, place[2]}});
      start.push_back({100 + place[1], place[0], place[2]});
      for (NodeId last = start.size() - 1, other = 0; other < last; ++other)
        survey.ranges.push_back({other, last, hall.in_space(other, last)});
    }
    const Localization problem(survey, {}, start, 1);
    std::vector<double> values;
    for (const Point& point : start)
      values.insert(values.end(), point.begin(), point.end());
    const ShownMap map(problem, values);
    CHECK(map.aligned_rmse().value() < 1e-9);
    CHECK(squared_length(map.estimate(5), map.truth(5).value()) < 1e-18);
    return map.estimate(5);
  };
  CHECK(squared_length(shown_with(-1), {9, 3, 0.5}) < 1e-18);
  CHECK(shown_with(50)[0] == doctest::Approx(103));
}

TEST_CASE("a track has a row for each time, and the report draws it") {
  const Scratch tables;
  const Trial trial = Trial::of_file(write_circling_tag(tables, 12, 20), {"method.rho=3"});
  std::string rows;
  for (const Row& row : trial.rows("solution.csv"))
    rows += row.at("id") + ":" + row.at("time") + " ";
  CHECK(contains(rows, "post: "));
  CHECK(contains(rows, "tag:0 tag:1 tag:2 "));
  const Row wild = trial.rows("outliers.csv").at(0);
  CHECK(std::set{wild.at("from"), wild.at("to"), wild.at("time")} ==
        std::set<std::string>{"tag", "a1", "3"});
  check_in_browser(trial.folder(), "1280,900",
                   read_bytes(source_dir() / "tests/kinds/localization/map_probe.js"));
  CHECK(contains(read_bytes(trial.folder() / "report.html"), R"({"id":"tag","time":"11")"));
}

TEST_CASE("a frame thins a long track, and keeps its ends and the nodes that stand still") {
  const Scratch tables;
  const auto rows =
      Trial::of_file(write_circling_tag(tables, 2503), {"stop.max_rounds=1"}).rows("frames.csv");
  std::set<std::string> kept;
  for (const Row& row : rows)
    kept.insert(row.at("id") + ":" + row.at("time"));
  CHECK(rows.size() == 1007);
  for (const char* name : {"post:", "a5:", "tag:0", "tag:2502"})
    CHECK(kept.contains(name));
}

TEST_CASE("workers give the bytes of one process for offsets, powers, regions and tracks") {
  const Crew crew;
  const auto check = [&](const std::filesystem::path& scenario, const Arguments& flags = {}) {
    for (const std::string algorithm : {"admm", "auto"})
      crew.check(scenario, flags + Arguments{"--set=stop.max_rounds=25", "--set=network.loss=10%",
                                             "--set=method.algorithm=" + algorithm});
    check_damaged_shares(load_scenario(scenario));
  };
  Hall powers;
  powers.read_powers();
  check(powers.scenario("path_loss = 'fit'\nbounds = { x = [4, 8] }"));
  Hall earth;
  earth.put_on_earth();
  check(earth.scenario("offset = 'per-node'"));
  Hall relative;
  relative.remove_anchors(8);
  check(relative.scenario());
  const Scratch tables;
  check(write_circling_tag(tables, 9), {"--set=problem.offset=common"});
  crew.check(
      write_circling_tag(tables, 9),
      {"--set=problem.offset=per-node", "--set=method.algorithm=auto", "--set=stop.max_rounds=60"});
}
