#include <complex>
#include <numbers>
#include <set>

#include <fmt/format.h>

#include "adlm/kinds/power_flow/read/read_case.hpp"
#include "support/refused.hpp"
#include "support/same_bytes.hpp"

using namespace adlm::test;

namespace {

const std::array<std::string, 2> untuned{"method.algorithm=auto", "method.algorithm=aladin"};

std::filesystem::path valley() {
  return source_dir() / "scenarios/power_flow/valley.m";
}

Trial run_case(const std::filesystem::path& file, const Arguments& flags,
               const std::string& more = "") {
  return Trial::of_text(
      fmt::format("problem = {{ kind = 'power-flow', case = '{}' }}\n{}", file.string(), more),
      flags);
}

/// Each text is the rows of that table.
std::string case_text(double base, const std::string& bus, const std::string& gen,
                      const std::string& branch, const std::string& cost) {
  return fmt::format(
      "function mpc = grid\nmpc.version = '2';\nmpc.baseMVA = {};\nmpc.bus = [{}];\n"
      "mpc.gen = [{}];\nmpc.branch = [{}];\nmpc.gencost = [{}];\n",
      base, bus, gen, branch, cost);
}

/// From the result files, by complex currents and with none of the program's equations.
double largest_mismatch(const Trial& trial, const std::filesystem::path& file) {
  using Complex = std::complex<double>;
  adlm::Warnings warnings;
  const adlm::PowerGrid grid = adlm::read_case(read_bytes(file), "grid", warnings);
  std::vector<Complex> v;
  std::vector<Complex> surplus;
  for (const Row& row : trial.rows("buses.csv")) {
    const auto& bus = grid.buses.at(v.size());
    v.push_back(std::polar(row.number("vm"), row.number("va_deg") * std::numbers::pi / 180));
    surplus.push_back(-bus.load - v.back() * std::conj(bus.shunt * v.back()));
  }
  for (std::size_t i = 0; const Row& row : trial.rows("generators.csv"))
    surplus[grid.generators.at(i++).bus] +=
        Complex(row.number("pg_mw"), row.number("qg_mvar")) / grid.base_mva;
  for (const auto& branch : grid.branches) {
    const Complex near = v[branch.from] / std::polar(branch.tap, branch.shift);
    const Complex far = v[branch.to];
    const Complex current = (near - far) / branch.impedance;
    const Complex charging(0, branch.charging / 2);
    surplus[branch.from] -= near * std::conj(current + charging * near);
    surplus[branch.to] -= far * std::conj(charging * far - current);
  }
  double largest = 0;
  for (const Complex power : surplus)
    largest = std::max({largest, std::abs(power.real()), std::abs(power.imag())});
  return largest;
}

void check_cost(const Trial& trial, const std::filesystem::path& file, double cost) {
  CAPTURE(trial.out);
  CHECK(trial.text("status") == "converged");
  CHECK(relative_error(trial.number("objective"), cost) < 1e-4);
  CHECK(largest_mismatch(trial, file) < 1e-4);
}

}  // namespace

TEST_CASE("a congested line parts two prices as worked out by hand, in any units") {
  // At 1 p.u. on both ends, an angle limit of 3° lets sin 3° / 0.1 p.u. through a lossless line.
  const double flow = 100 * std::sin(std::numbers::pi / 60) / 0.1;
  for (const auto& [base, money] : {std::pair{100.0, 1.0}, {1e4, 1e-6}, {1, 1e6}})
    for (const std::string& method : untuned) {
      const Scratch folder;
      const auto file = folder.write(
          "grid.m",
          case_text(
              base, "7 3 0 0 0 0 1 1 20 1 1 1 1; 4 1 90 10 0 0 2 1 0 1 1 1 1",
              "7 0 0 Inf -Inf 1 100 1 200 0; 4 0 0 99 -99 1 100 1 200 0",
              fmt::format("7 4 0 {} 0 0 0 0 0 0 1 -3 3", 0.1 * base / 100),
              fmt::format("2 0 0 3 {0}*0.1 {0}*10 5*{0} 0 0 0; 1 0 0 3 0 0 20 {0}*600 200 {0}*7800",
                          money)));
      const Trial trial = run_case(file, {method});
      check_cost(trial, file, money * (0.1 * flow * flow + 10 * flow + 5 + 600 + 40 * (70 - flow)));
      const auto buses = trial.rows("buses.csv");
      CHECK(relative_error(buses[0].number("price"), money * (10 + 0.2 * flow)) < 1e-3);
      CHECK(relative_error(buses[1].number("price"), money * 40) < 1e-3);
      CHECK(std::abs(buses[1].number("va_deg") - 17) < 0.01);
      CHECK(trial.rows("branches.csv")[0].at("binding") == "angle");
    }
}

TEST_CASE("taps, shifts, shunts and parallel ties balance, also across islands") {
  const Scratch folder;
  const auto file = folder.write(
      "grid.m", case_text(100,
                          "1 3 0 0 0 0 1 1 0 1 1 1.1 0.9; 2 1 60 20 4 9 2 1 0 1 1 1.1 0.9; 3 1 30 "
                          "9 0 0 2 1 0 1 1 1.1 0.9;"
                          "8 1 20 5 0 0 2 1 0 1 1 1.1 0.9; 9 3 0 0 0 0 3 1 -40 1 1 1.1 0.9",
                          "1 0 0 90 -90 1 100 1 200 0; 9 0 0 90 -90 1 100 1 200 0",
                          "1 2 0.01 0.1 0.03 0 0 0 0.97 4 1 0 0; 2 1 0.02 0.15 0 0 0 0 0 0 1 0 0;"
                          "2 3 0.01 0.05 0.02 0 0 0 1.02 0 1 0 0; 8 9 0.02 0.1 0 0 0 0 0 0 1 0 0",
                          "2 0 0 2 20 0; 2 0 0 2 50 0"));
  const Trial whole = run_case(file, {"problem.areas=1"});
  CHECK(whole.number("rounds") == 1);
  for (const std::string& method : untuned)
    for (const std::string areas : {"problem.areas=case", "problem.areas=5"})
      check_cost(run_case(file, {method, areas}), file, whole.number("objective"));
}

TEST_CASE("stiff ties, long feeders and extreme prices end at the centralized cost") {
  const auto feeder = [](int buses, const std::string& line, double cheap, double dear) {
    std::string bus = "1 3 0 0 0 0 1 1 0 1 1 1.1 0.9;";
    std::string branch;
    for (int i = 2; i <= buses; ++i) {
      bus += fmt::format("{} 1 {} {} 0 0 {} 1 0 1 1 1.1 0.9;", i, 90.0 / buses, 30.0 / buses,
                         1 + 3 * (i - 1) / buses);
      branch += fmt::format("{} {} {} 0 0 0 0 0 0 1 -30 30;", i - 1, i,
                            i == 3 ? line : fmt::format("{0} {0}", 0.1 / buses));
    }
    return case_text(
        100, bus,
        fmt::format(
            "1 0 0 99 -99 1 100 1 200 0; {0} 0 0 0 0 1 100 1 99 0; {0} 0 0 0 0 1 100 1 99 0",
            buses),
        branch, fmt::format("2 0 0 2 {0} 0; 2 0 0 2 {1} 0; 2 0 0 2 {1} 0", cheap, dear));
  };
  for (const std::string& text : {feeder(3, "0 1e-6", 10, 50), feeder(40, "0.003 0.003", 10, 50),
                                  feeder(4, "0.01 0.1", 10, 1e6), feeder(4, "0.3 0.5", 1e-3, 100)})
    for (const std::string& method : untuned) {
      const Scratch folder;
      const auto file = folder.write("grid.m", text);
      CAPTURE(text);
      const Trial trial = run_case(file, {method, "stop.max_rounds=1500"});
      check_cost(trial, file, trial.number("centralized/objective"));
    }
}

TEST_CASE("the areas reach one cost under free-running clocks, loss and restarts") {
  const std::string restarts = R"(
    event = [{ at = "1.5s", until = "2.5s", crash = [2], keep_state = false },
             { at = "4s", until = "4.5s", crash = ["hub", 1], keep_state = false },
             { at = "6s", until = "7s", partition = [[3]] }])";
  const double cost = run_case(valley(), {"problem.areas=1"}).number("objective");
  for (const std::string& method : untuned) {
    const Trial trial = run_case(valley(),
                                 {method, "network.loss=20%", "network.duplicate=10%",
                                  "network.delay=30ms", "schedule.mode=async"},
                                 restarts);
    check_cost(trial, valley(), cost);
    CHECK(trial.text("coordinator_help") == "none");
    CHECK(trial.rows("branches.csv")[4].at("binding") == "rating");
  }
  check_cost(run_case(valley(), {"method.algorithm=admm", "method.rho=2"}), valley(), cost);
}

TEST_CASE("an area that is down for good leaves the grid unsolved") {
  const Trial trial =
      run_case(valley(), {"stop.max_rounds=300"}, "event = [{ at = '2s', crash = [3] }]");
  CHECK(trial.text("status") == "max_rounds");
  CHECK(contains(trial.text("reason"), "Node 3 is down."));
  check_refused(run_case(valley(), {"schedule.forget_after=1s"}), "forget_after", "carries power");
}

TEST_CASE("on an infeasible grid the verdict names the limit") {
  const auto verdict = [](const std::string& generator, const std::string& line) {
    const Scratch folder;
    const Trial trial = run_case(
        folder.write("grid.m",
                     case_text(100, "1 3 0 0 0 0 1 1 0 1 1 1 1; 2 1 80 30 0 0 2 1 0 1 1 1.1 0.9",
                               generator, line, "2 0 0 2 20 0")),
        {});
    CHECK(trial.text("status") == "stalled");
    CHECK(contains(unwrapped(trial.out), "The grid seems infeasible"));
    return unwrapped(trial.out);
  };
  CHECK(contains(verdict("1 0 0 99 -99 1 100 1 200 0", "1 2 0.1 0.2 0 0 0 0 0 0 1 0 0"),
                 "the voltage limit of bus 2"));
  const std::string short_of_power =
      verdict("1 0 0 99 -99 1 100 1 50 0", "1 2 0.01 0.05 0 0 0 0 0 0 1 0 0");
  CHECK(contains(short_of_power, "real power"));
}

TEST_CASE("a table names the areas, and must cover each bus once") {
  const auto with = [](const std::string& last_rows) {
    const Scratch folder;
    std::string table = "Bus;Zone\r\n";
    for (int bus = 1; bus <= 11; ++bus)
      table += fmt::format("{};{}\r\n", bus, bus <= 6 ? "west" : "east");
    return run_case(valley(),
                    {"stop.max_rounds=2",
                     "problem.areas=" + folder.write("areas.csv", table + last_rows).string()});
  };
  CHECK(with("12;coast\r\n").rows("buses.csv").back().at("area") == "coast");
  check_refused(with(""), "areas.csv", "no area is given for bus 12");
  check_refused(with("11;west\r\n"), "areas.csv:13", "twice");
  check_refused(with("13;west\r\n"), "areas.csv:13", "no bus");
  check_refused(with("12;hub\r\n"), "areas.csv:13", "the hub");
}

TEST_CASE("a count of areas leaves none empty") {
  for (std::size_t count = 1; count <= 12; ++count) {
    std::set<std::string> areas;
    for (const Row& row :
         run_case(valley(), {"stop.max_rounds=1", fmt::format("problem.areas={}", count)})
             .rows("buses.csv"))
      areas.insert(row.at("area"));
    CHECK(areas.size() == count);
  }
  check_refused(run_case(valley(), {"problem.areas=13"}), "areas", "12");
}

TEST_CASE("power flow gives the same bytes on every engine, and on workers") {
  const std::string scenario = fmt::format(
      "problem = {{ kind = 'power-flow', case = '{}', areas = 4 }}\n"
      "method = [{{ algorithm = 'auto' }}, {{ algorithm = 'aladin' }}]\n"
      "network.loss = '20%'\nstop.max_rounds = 30\n",
      valley().string());
  check_against_oracle(scenario, {"schedule.mode=async"});
  const Scratch folder;
  CHECK(Crew().check(folder.write("s.toml", scenario), {}).code == 0);
}

TEST_CASE("the areas reach the published costs of public grids, in about the expected rounds") {
  const std::map<std::string, double> published{
      {"14_ieee", 2178.1},    {"24_ieee_rts", 63352}, {"30_ieee", 8208.5}, {"30_as__api", 4996.2},
      {"30_as__sad", 897.35}, {"57_ieee", 37589},     {"118_ieee", 97214}, {"300_ieee", 565220}};
  const std::array<std::array<int, 2>, 2> most_rounds{{{400, 800}, {60, 150}}};
  for (const auto& [name, cost] : published) {
    const auto file = public_data("pglib/pglib_opf_case" + name + ".m");
    if (!file)
      return;
    for (const int areas : {3, 5, 8})
      for (const int method : {0, 1})
        for (const int lossy : {0, 1}) {
          const Trial trial =
              run_case(*file, {untuned.at(method), fmt::format("problem.areas={}", areas),
                               fmt::format("network.loss={}%", 20 * lossy)});
          check_cost(trial, *file, cost);
          if (!contains(name, "30_as"))
            CHECK(trial.number("rounds") <= most_rounds.at(method).at(lossy));
        }
  }
  if (const auto file = public_data("pglib/pglib_opf_case14_ieee.m"))
    for (const std::string& method : untuned)
      check_cost(run_case(*file, {method, "problem.areas=14"}), *file, 2178.1);
  if (const auto file = public_data("pglib/pglib_opf_case1354_pegase.m"))
    check_cost(run_case(*file, {untuned[1], "problem.areas=5"}), *file, 1258800);
}

TEST_CASE("an area that is always late does not make the others swing") {
  const double cost = run_case(valley(), {"problem.areas=1"}).number("objective");
  check_cost(run_case(valley(), {"schedule.period=100ms", "schedule.stragglers.2=180ms"}), valley(),
             cost);
}
