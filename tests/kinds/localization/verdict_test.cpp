#include <doctest/doctest.h>

#include "kinds/localization/support/tables.hpp"

using namespace adlm::test;

namespace {

const std::string paper_problem = "[problem]\ncost = 'squared-range'\nstart = [0.5, 0.5]\n";

}  // namespace

TEST_CASE("a sensor with no neighbours is flagged, and the verdict speaks of the rest") {
  const auto field = source_dir() / "scenarios/field";
  const Scratch more;
  more.write("nodes.csv", read_bytes(field / "nodes.csv") + "hermit,sensor,500,500\n");
  more.write("ranges.csv", read_bytes(field / "ranges.csv"));
  const Trial trial = Trial::of_text(problem_in(more.path()));
  CHECK(trial.text("status") == "converged");
  CHECK(contains(trial.out, "1 sensor (hermit)"));
  CHECK(contains(trial.rows("solution.csv").back().at("flags"), "no_anchor"));
  CHECK(relative_error(trial.number("rmse"), Trial::of_text(problem_in(field)).number("rmse")) <
        1e-3);
}

TEST_CASE("ADMM-1 cycles on some of the paper's networks, and the verdict says so") {
  int cycling = 0;
  for (int seed = 1; seed <= 16; ++seed) {
    const Trial trial = Trial::of_text(
        paper_problem,
        {"method.algorithm=admm", "stop.max_rounds=1000", "seed=" + std::to_string(seed)});
    if (!contains(trial.text("reason"), "cycling since round"))
      continue;
    ++cycling;
    CHECK(trial.text("status") == "max_rounds");
    CHECK(has_only_finite_numbers(trial));
    const auto rows = trial.rows("convergence.csv");
    double late_change = 0;
    for (std::size_t i = 900; i < rows.size(); ++i)
      late_change = std::max(late_change, rows[i].number("dual_change"));
    CHECK(late_change > 1e-3);
  }
  CHECK(cycling > 0);
}

TEST_CASE("consensus far from a minimum is not convergence") {
  const Trial trial = Trial::of_text(
      paper_problem, {"method.algorithm=adpm", "method.duals=true", "stop.max_rounds=2000"});
  CHECK(trial.number("consensus") < 1e-6);
  CHECK(trial.number("stationarity") > 1e-3);
  CHECK(trial.text("status") == "max_rounds");
}

TEST_CASE("DGD that overflows has diverged, and keeps its last finite iterates") {
  const Trial trial = Trial::of_text(problem_in(source_dir() / "scenarios/field"),
                                     {"problem.cost=squared-range", "method.algorithm=dgd"});
  CHECK(trial.code == 0);
  CHECK(trial.text("status") == "diverged");
  CHECK(trial.number("rounds") < 10);
  CHECK(trial.rows("solution.csv").size() == 12);
  CHECK(has_only_finite_numbers(trial));
}

TEST_CASE("rounding is not called cycling, nor a slow return from a blow-up progress") {
  const std::string field = problem_in(source_dir() / "scenarios/field");
  CHECK(contains(Trial::of_text(field, {"stop.consensus=0", "stop.max_rounds=3000"}).text("reason"),
                 "level of rounding"));
  CHECK(
      contains(Trial::of_text(field, {"method.algorithm=dgd", "stop.max_rounds=90"}).text("reason"),
               "far worse"));
}

TEST_CASE("a localization is certified from its positions") {
  const auto reference = source_dir() / "tests/kinds/localization/reference/reference.toml";
  const Trial early = Trial::of_file(reference);
  for (int run = 0; run < 5; ++run) {
    CHECK(early.text("certificate/certified", run) == "false");
    CHECK(relative_error(early.number("certificate/lagrangian_gradient", run),
                         early.number("stationarity", run)) < 1e-9);
  }
  for (const char* name : {"field.toml", "crash.toml"})
    CHECK(Trial::of_file(source_dir() / "scenarios" / name).text("certificate/second_order") ==
          "minimum");

  // A sensor on the line between two anchors that are both too near: it would rather be off it.
  const Scratch scratch;
  scratch.write("nodes.csv", "id,role,x,y\na,anchor,-1,0\nb,anchor,1,0\ns,sensor,,\n");
  scratch.write("ranges.csv", "from,to,range\na,s,2\nb,s,2\n");
  const Trial balanced =
      Trial::of_text(problem_in(scratch.path()),
                     {"problem.start=[0,0]", "method.algorithm=admm", "method.rho=50"});
  CHECK(balanced.text("status") == "converged");
  CHECK(balanced.text("certificate/second_order") == "saddle");
}

TEST_CASE("a method with no duals makes no claim about them") {
  CHECK(Trial::of_text("[problem]").text("certificate/duals_settled") == "null");
}

TEST_CASE("the metrics of auto are those of its answer, also where a round ends between phases") {
  for (int rounds = 5; rounds <= 30; ++rounds) {
    const Trial trial =
        Trial::of_text(problem_in(source_dir() / "scenarios/field"),
                       {"schedule.mode=async", "schedule.drift=40%", "problem.start=truth",
                        "stop.stationarity=0", "stop.max_rounds=" + std::to_string(rounds)});
    CAPTURE(rounds);
    // The certificate starts from the positions in solution.csv.
    CHECK(relative_error(trial.number("stationarity"),
                         trial.number("certificate/lagrangian_gradient")) < 1e-6);
  }
}

TEST_CASE("a common sigma does not change where the squared cost counts as converged") {
  const auto field = source_dir() / "scenarios/field";
  const auto with_sigma = [&](const std::string& sigma) {
    const Scratch tables;
    tables.write("nodes.csv", read_bytes(field / "nodes.csv"));
    std::string ranges = "from,to,range,sigma\n";
    for (const Row& row : read_rows(field / "ranges.csv"))
      ranges += row.at("from") + "," + row.at("to") + "," + row.at("range") + "," + sigma + "\n";
    tables.write("ranges.csv", ranges);
    return Trial::of_text(problem_in(tables.path()),
                          {"problem.cost=squared-range", "problem.start=truth"});
  };
  const Trial plain = with_sigma("1");
  for (const char* sigma : {"1e-6", "300"}) {
    const Trial weighted = with_sigma(sigma);
    CHECK(weighted.text("status") == "converged");
    CHECK(relative_error(weighted.number("rmse"), plain.number("rmse")) < 1e-3);
  }
}

TEST_CASE("the common offset is given also where only anchors are left to fit it") {
  const Scratch tables;
  tables.write("nodes.csv",
               "id,role,x,y\nA,anchor,0,0\nB,anchor,3,0\nC,anchor,0,4\ns,sensor,3,4\n");
  tables.write("ranges.csv",
               "from,to,range\nA,B,3.1\nA,C,4.2\nB,C,5.6\ns,A,5.3\ns,B,4.3\ns,C,3.3\n");
  const Trial trial = Trial::of_text(
      problem_in(tables.path()) + "offset = 'common'\n[[event]]\nat = '1s'\ncrash = 's'",
      {"schedule.forget_after=1s"});
  CHECK(trial.text("status") == "converged");
  CHECK(trial.number("offset") == doctest::Approx(0.3).epsilon(1e-4));
}

TEST_CASE("the metrics are those of the answer, whose known coordinates are exact") {
  const Scratch tables;
  tables.write("nodes.csv", "id,role,x,y,fixed\nA,anchor,0,0,\nB,anchor,8,0,\ns,sensor,4,3,y\n");
  tables.write("ranges.csv", "from,to,range\ns,A,7\ns,B,6\n");
  const Trial trial =
      Trial::of_text(problem_in(tables.path()), {"method.algorithm=admm", "stop.max_rounds=2"});
  const Row answer = trial.rows("solution.csv").at(0);
  const double x = answer.number("x");
  CHECK(answer.number("y") == 3);
  const double to_a = std::hypot(x, 3);
  const double to_b = std::hypot(x - 8, 3);
  CHECK(trial.number("objective") ==
        doctest::Approx(2 * (std::pow(to_a - 7, 2) + std::pow(to_b - 6, 2))));
  CHECK(trial.number("certificate/lagrangian_gradient") ==
        doctest::Approx(4 * std::abs((1 - 7 / to_a) * x + (1 - 6 / to_b) * (x - 8))));
}

TEST_CASE("under gossip, an owner that has not yet averaged is judged at its start") {
  const Trial trial =
      Trial::of_text(problem_in(source_dir() / "scenarios/field"),
                     {"method.algorithm=admm", "method.averaging=gossip", "schedule.mode=async",
                      "problem.start=truth", "stop.max_rounds=1"});
  CHECK(relative_error(trial.number("stationarity"),
                       trial.number("certificate/lagrangian_gradient")) < 1e-9);
}

TEST_CASE("parts that fit different common offsets have not converged") {
  const Scratch tables;
  tables.write(
      "nodes.csv",
      "id,role,x,y\nA,anchor,0,0\nB,anchor,3,0\nC,anchor,0,4\nD,anchor,3,4\ns,sensor,1,1\n");
  tables.write("ranges.csv", "from,to,range\nA,B,3.1\nC,D,3.5\nA,C,4.3\ns,A,2\n");
  const std::string split = problem_in(tables.path()) +
                            "offset = 'common'\n[schedule]\nforget_after = '1s'\n"
                            "[[event]]\nat = '1s'\npartition = [['C', 'D']]";
  const Trial apart =
      Trial::of_text(split, {"method.algorithm=admm", "method.rho=5", "stop.max_rounds=500"});
  CHECK(apart.text("status") == "max_rounds");
  // The offsets are 0.1 and 0.5, on five nodes.
  CHECK(apart.number("consensus") == doctest::Approx(0.04));
  // The coordinator of `auto` fits one for all.
  const Trial joined = Trial::of_text(split);
  CHECK(joined.text("status") == "converged");
  CHECK(joined.number("offset") == doctest::Approx(0.3).epsilon(1e-3));
}
