#include <algorithm>
#include <sstream>

#include <doctest/doctest.h>

#include "adlm/cli/host.hpp"
#include "adlm/simulation/direct_engine.hpp"
#include "kinds/localization/support/tables.hpp"
#include "support/refused.hpp"

using namespace adlm;
using namespace adlm::test;

TEST_CASE("the paper's experiment fits 60 lines, on a terminal or not, and ends with its table") {
  for (const bool terminal : {false, true}) {
    const Scratch scratch;
    std::ostringstream screen;
    double now_s = 0;
    const Host host{
        .out = screen,
        .err = screen,
        .err_is_terminal = terminal,
        .make_engine = [](const EngineOptions&) { return std::make_unique<DirectEngine>(); },
        .wall_s = [&] { return now_s += 0.01; },
        .interrupted = [] { return false; }};
    REQUIRE(run_command_line(
                {"run", source_dir() / "scenarios/paper.toml", "--out", scratch / "out"}, host) ==
            0);
    const std::string text = screen.str();
    CHECK(std::ranges::count(text, '\n') <= 60);
    CHECK(contains(text, "of the budget") == terminal);
    CHECK(contains(text, "\r\x1b[KADMM-1   converged") == terminal);
    CHECK(contains(unwrapped(text), "ADMM-1 converged 493 49.3 s"));
    CHECK(contains(text, "ADMM-1 converged; ADPM, ADPM-y, ADMM-10 and DGD ran out of rounds."));
  }
}

TEST_CASE("a comparison keeps its warnings, and prints its detail only with --verbose") {
  const auto paper = source_dir() / "scenarios/paper.toml";
  const Trial brief = Trial::of_file(paper, {"stop.max_rounds=50", "method.expect=converged"});
  const Trial full =
      Trial::of_file(paper, {"stop.max_rounds=50", "method.expect=converged", "--verbose"});
  for (const char* warning : {"Do not trust", "Not certified", "expects another status"})
    CHECK(contains(brief.out, warning));
  for (const char* detail : {"Cramér–Rao", "Standard error", "packets sent", "sent dropped"}) {
    CHECK_FALSE(contains(brief.out + brief.err, detail));
    CHECK(contains(full.out + full.err, detail));
  }
  CHECK(brief.differences(full) == "");
}

TEST_CASE("a comparison shows an error that is far above the Cramér–Rao bound") {
  const Trial trial = Trial::of_text(
      "problem.generate = { radius = 2, noise = { sigma = 1e-4 } }\nstop.max_rounds = 3\n"
      "method = [{ algorithm = 'admm' }, { algorithm = 'adpm' }]");
  CHECK(contains(trial.out, "Cramér–Rao"));
}

TEST_CASE("a single method prints its rounds and its precision without --verbose") {
  const Trial trial = Trial::of_text("[problem]");
  CHECK(contains(trial.err, "sent dropped"));
  CHECK(contains(trial.out, "Standard error"));
}

TEST_CASE("`adlm new` points at the user's tables from wherever the scenario is put") {
  const Scratch scratch;
  const auto field = source_dir() / "scenarios/field";
  const std::string file = scratch / "new/folder/s.toml";
  REQUIRE(invoke({"new", file, "--nodes", field / "nodes.csv", "--ranges", field / "ranges.csv"})
              .code == 0);
  CHECK(contains(invoke({"check", file}).out, "12 sensors"));
  CHECK(invoke({"new", file, "--nodes", field / "nodes.csv", "--force"}).code == 0);
  CHECK(contains(invoke({"check", file}).out, "12 sensors"));
  CHECK(invoke({"new", scratch / "t.toml", "--nodes", "missing.csv"}).code == 2);
}

TEST_CASE("a bad start or table gets its own file and line") {
  check_refused(Trial::of_text("[problem]\n\nstart = [1, 2, 3]"), "test.toml:3: ", "2 coordinates");
  const Scratch tables;
  tables.write("nodes.csv", "id,role,x,y\na,anchor,0,0\nb7,sensor,,\n");
  tables.write("ranges.csv", "from,to,range\na,B7,1\n");
  check_refused(Trial::of_text(problem_in(tables.path())), "ranges.csv:2: ", "\"b7\"");
  tables.write("ranges.csv", "from,to,range\na,b7,1\nb7,a,inf\n");
  check_refused(Trial::of_text(problem_in(tables.path())), "ranges.csv:3: ", "inf");
}

TEST_CASE("with no true position there is no rmse") {
  const Scratch tables;
  tables.write("nodes.csv", "id,role,x,y\na,anchor,0,0\ns,sensor,,\n");
  tables.write("ranges.csv", "from,to,range\na,s,1\n");
  CHECK(Trial::of_text(problem_in(tables.path())).text("rmse") == "null");
}

TEST_CASE("check weighs the paper's five settings") {
  const std::string said = unwrapped(invoke({"check", source_dir() / "scenarios/paper.toml"}).out);
  CHECK(contains(said, "None of it covers delay or loss"));
  CHECK(contains(said,
                 "ADPM-y - Proposition 1, that the residual vanishes and a limit is "
                 "stationary: forfeited. Not met: no duals."));
  CHECK(contains(said, "every limit point is stationary: could be earned"));
}
