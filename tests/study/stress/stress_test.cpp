#include <atomic>
#include <sstream>

#include <doctest/doctest.h>
#include <nlohmann/json.hpp>

#include "adlm/cli/host.hpp"
#include "adlm/model/owner_problem.hpp"
#include "adlm/output/result_reader.hpp"
#include "adlm/simulation/direct_engine.hpp"
#include "output/report/browser.hpp"
#include "support/catalog.hpp"
#include "support/process.hpp"

using namespace adlm;
using namespace adlm::test;
namespace fs = std::filesystem;

namespace {

const std::string small_admm = smoothing + R"(problem.nodes = 5
  method = [{ name = "m", algorithm = "admm", rho = 2 }]
  schedule.period = "100ms"
  stop = { max_rounds = 600, consensus = 1e-4, stationarity = 1e-3 }
  )";

/// Flags after which a search draws only what a later flag asks for.
Arguments drawing_only(const Arguments& ranges, Arguments flags) {
  for (const std::string key :
       {"network.loss", "network.delay", "network.duplicate", "schedule.drift",
        "schedule.stragglers", "event.crash", "event.partition", "event.cut"})
    if (std::ranges::none_of(ranges, [&](auto& range) { return range.starts_with(key + "="); }))
      flags.insert(flags.end(), {"--within", key + "=0..0"});
  for (const std::string& range : ranges)
    flags.insert(flags.end(), {"--within", range});
  return flags;
}

enum class Defect { falls_silent, throws, settles_higher };

/// ADMM, but a node that restarts with its state lost has a defect.
class Forgetful final : public Method {
 public:
  Forgetful(std::unique_ptr<Method> sound, Defect defect)
      : sound_(std::move(sound)), defect_(defect), made_(problem().graph().size()) {}

  std::string describe() const override { return "forgetful ADMM"; }
  const Problem& problem() const override { return sound_->problem(); }
  int phases() const override { return sound_->phases(); }
  MethodTraits traits() const override { return sound_->traits(); }
  std::unique_ptr<Controller> make_pilot() const override { return sound_->make_pilot(); }
  std::unique_ptr<Node> make_node(NodeId node) const override {
    if (made_[node]++ == 0)
      return sound_->make_node(node);
    return std::make_unique<Restarted>(sound_->make_node(node), defect_);
  }

 private:
  struct Restarted final : Node, Outbox {
    Restarted(std::unique_ptr<Node> node, Defect fault) : sound(std::move(node)), defect(fault) {}

    void act(const StepContext& context, Outbox& out) override {
      if (defect == Defect::throws)
        throw std::out_of_range("no \"state\", at all");
      sound->act(context, defect == Defect::falls_silent ? *this : out);
    }
    void finish(const StepContext& context) override { sound->finish(context); }
    std::span<const double> estimate() const override { return sound->estimate(); }
    void observe(const Inbox& truth, LiveLinks live, Observation& seen) override {
      sound->observe(truth, live, seen);
      seen.objective += defect == Defect::settles_higher ? 1000 : 0;
    }
    void save(NodeState& state) const override { sound->save(state); }
    void send(LinkId /*link*/, std::span<const double> /*values*/, std::uint32_t /*tag*/) override {
    }

    std::unique_ptr<Node> sound;
    Defect defect;
  };

  std::unique_ptr<Method> sound_;
  Defect defect_;
  mutable std::vector<std::atomic<int>> made_;
};

/// A scenario, and stress tests of it into folders beside it.
struct Bench {
  explicit Bench(const std::string& text = small_admm) : file(scratch.write("s.toml", text)) {}

  void plant(Defect defect) {
    const Algorithm admm = catalog.algorithms.at("admm");
    catalog.algorithms["admm"] = Algorithm();
    catalog.algorithms["admm"].add<OwnerProblem>(
        [=](const Field& method, const OwnerProblem& problem, ReadContext& context) {
          return std::make_unique<Forgetful>(admm(method, problem, context), defect);
        });
  }

  Arguments command(Arguments flags, const std::string& out = "out") const {
    flags.insert(flags.begin(), {"stress", file, "--out", scratch / out});
    return flags;
  }
  Printed stress(const Arguments& flags, const std::string& out = "out") const {
    return invoke(command(flags, out), Via::direct, &catalog);
  }

  nlohmann::json manifest() const {
    return nlohmann::json::parse(read_bytes(scratch / "out/stress.json"));
  }
  Row margin() const { return read_rows(scratch / "out/margins.csv").at(0); }

  std::vector<Row> runs(const std::string& stage) const {
    std::vector<Row> rows;
    for (ResultReader reader(scratch / "out/stress.csv"); reader.next();) {
      Row row;
      for (std::size_t i = 0; i < reader.columns().size(); ++i)
        row[reader.columns()[i]] = reader.text(i);
      if (row.at("stage") == stage)
        rows.push_back(row);
    }
    return rows;
  }

  /// The saved scenario of the failure with that cause, or "".
  std::string saved(const std::string& cause) const {
    const nlohmann::json json = manifest();
    for (const auto& failure : json["failures"])
      if (failure["cause"] == cause)
        return read_bytes(scratch / "out" / failure["file"].get<std::string>());
    return "";
  }

  void check_that_failures_repeat() const {
    const nlohmann::json json = manifest();
    REQUIRE(!json["failures"].empty());
    for (const auto& failure : json["failures"])
      for (const std::string engine : {"actors", "direct"}) {
        const Trial again = Trial::of_file(scratch / "out" / failure["file"].get<std::string>(),
                                           {"--engine", engine}, Via::actors, &catalog);
        CHECK(again.text("status") == failure["status"].get<std::string>());
        CHECK(again.text("reason") == failure["reason"].get<std::string>());
        if (failure["status"] == "converged")
          CHECK(again.number("objective") >
                1.01 * Trial::of_file(file, {}, Via::direct, &catalog).number("objective"));
      }
  }

  std::map<std::string, std::string> files(const std::string& out) const {
    std::map<std::string, std::string> all;
    for (const auto& entry : fs::recursive_directory_iterator(scratch / out))
      all[fs::relative(entry.path(), scratch / out)] =
          entry.is_directory() ? "" : read_bytes(entry.path());
    return all;
  }

  Scratch scratch;
  std::string file;
  Catalog catalog = test_catalog();
};

}  // namespace

TEST_CASE("averaging only what arrived has a loss margin under 5%, and shrinks to loss alone") {
  const Bench bench;
  const Printed printed =
      bench.stress({"--set", "method.missing=average-arrived", "--set", "method.expect=converged",
                    "--margin", "network.loss=0..0.9", "--seeds", "1..10", "--search", "12"});
  CHECK(printed.code == 3);
  CHECK(contains(printed.out, "m holds up to "));
  CHECK(bench.margin().number("fails_from") < 0.05);
  CHECK(bench.margin().number("holds_up_to") < bench.margin().number("fails_from"));
  const std::string saved = bench.saved("loss");
  CHECK(saved.starts_with("# With "));
  CHECK(contains(saved, "[network]\nloss = "));
  for (const char* other : {"delay", "[[event]]", "drift", "stragglers", "duplicate"})
    CHECK_FALSE(contains(saved, other));
  bench.check_that_failures_repeat();
}

TEST_CASE("stale duals shrink to delay alone, with the scenario's own faults and tables") {
  const Bench bench(smoothing + R"(problem.data = "t.csv"
    method = [{ algorithm = "admm", rho = 0.5 }, { algorithm = "admm", rho = 0.5, missing = "stale-duals" }]
    network = { delay = "20ms", duplicate = 0.1 }
    schedule.period = "100ms"
    event = { at = "1s", until = "2s", crash = "a" }
    stop = { max_rounds = 1500, consensus = 1e-2, stationarity = 1e-1 })");
  bench.scratch.write("t.csv", "id,t\na,1\nb,5\nc,2\nd,9\n");
  CHECK(bench
            .stress({"--search", "4", "--within", "network.delay=800ms..1s", "--within",
                     "network.jitter=250ms..350ms"})
            .code == 0);
  fs::remove(bench.scratch / "t.csv");
  const nlohmann::json json = bench.manifest();
  CHECK(json["searches"][0]["failed"] == 0);
  CHECK(json["searches"][1]["failed"] > 0);
  CHECK(json["failures"][0]["method"] == "admm-2");
  const std::string saved = bench.saved("delay");
  CHECK(contains(saved, "[network]\ndelay = "));
  for (const char* other : {"loss", "jitter", "[[event]]", "drift", "stragglers", "duplicate"})
    CHECK_FALSE(contains(saved, other));
  bench.check_that_failures_repeat();
}

TEST_CASE("a method that breaks after a crash without state shrinks to one crash of one node") {
  for (const auto& [defect, status] : {std::pair{Defect::falls_silent, "max_rounds"},
                                       {Defect::throws, "failed"},
                                       {Defect::settles_higher, "converged"}}) {
    Bench bench;
    bench.plant(defect);
    REQUIRE(bench
                .stress({"--search", "12", "--within", "network.delay=0..40ms", "--within",
                         "event.crash=2..3", "--within", "event.nodes=2..3"})
                .code == 0);
    const nlohmann::json failures = bench.manifest()["failures"];
    REQUIRE(failures.size() == 1);
    CHECK(failures[0]["plans"].size() > 5);
    CHECK(failures[0]["status"] == status);
    CHECK(failures[0]["sentence"].get<std::string>().starts_with("With a crash of node "));
    const std::string saved = bench.saved("a crash with state lost");
    CHECK(saved.find("[[event]]") == saved.rfind("[[event]]"));
    CHECK(contains(saved, "keep_state = false"));
    CHECK_FALSE(contains(saved, "[network]"));
    bench.check_that_failures_repeat();
  }
}

TEST_CASE("--worse says how far above the objective with no faults a run may end") {
  Bench bench;
  bench.plant(Defect::settles_higher);
  const auto failed_at = [&](const std::string& worse) {
    REQUIRE(bench
                .stress(drawing_only({"event.crash=1..1", "event.keep_state=0..0"},
                                     {"--search", "3", "--force", "--worse", worse}))
                .code == 0);
    return bench.manifest()["searches"][0]["failed"];
  };
  CHECK(failed_at("1%") == 3);
  CHECK(failed_at("1e9") == 0);
}

TEST_CASE("a margin's edge is what `adlm run` gives, and most of its runs are near it") {
  const Bench bench;
  const auto needed = static_cast<int>(Trial::of_file(bench.file).number("rounds"));
  for (const std::string range : {"1..5000", "5000..1"}) {
    const Printed printed = bench.stress({"--margin", "stop.max_rounds=" + range, "--seeds", "1",
                                          "--force", "--set", "method.expect=converged"});
    CHECK(printed.code == 3);
    CHECK(contains(printed.out, "m holds down to max_rounds "));
    CHECK(bench.margin().number("holds_up_to") >= needed);
    CHECK(bench.margin().number("fails_from") < needed);
    CHECK(bench.margin().number("fails_from") >= 0.9 * needed - 1);
  }

  REQUIRE(bench.stress({"--margin", "network.delay=0..20s", "--force", "--seeds", "1..12"}).code ==
          0);
  const double holds = bench.margin().number("holds_up_to");
  const double fails = bench.margin().number("fails_from");
  CHECK(holds > 0.04);
  CHECK(fails - holds <= std::max(0.1 * fails, 0.04) + 1e-9);
  std::map<std::string, int> runs;
  for (const Row& row : bench.runs("margin"))
    ++runs[row.at("network.delay")];
  CHECK(runs.at("20s") == 3);
  const nlohmann::json points = bench.manifest()["margins"][0]["points"];
  for (const auto& point : points)
    if (point["value"] == holds || point["value"] == fails) {
      const std::string text = point["text"];
      int converged = 0;
      for (int seed = 1; seed <= 12; ++seed)
        converged +=
            Trial::of_file(bench.file, {"network.delay=" + text, "--seed", std::to_string(seed)})
                .text("status") == "converged";
      CHECK(runs.at(text) == 12);
      CHECK(point["failed"] == 12 - converged);
      CHECK((converged >= 11) == (point["value"] == holds));
    }
}

TEST_CASE("a margin says when it is not monotone, has no edge, or needs no fault to fail") {
  const Bench bench;
  const auto said = [&](Arguments flags) {
    flags.insert(flags.end(), {"--force", "--seeds", "1..2"});
    return unwrapped(bench.stress(flags).out);
  };
  const std::string window = said({"--margin", "method.rho=1e-4..1e5"});
  CHECK(contains(window, "The outcome is not monotone: m fails from 0.0001 to "));
  CHECK(contains(window, "m holds from rho "));
  CHECK(bench.margin().number("holds_up_to") > 2);
  CHECK(bench.manifest()["margins"][0]["holds_from"] < 2);

  CHECK(contains(said({"--margin", "network.duplicate=0..1", "--set", "method.expect=converged"}),
                 "m holds up to duplicate 100%, the end of the range."));
  CHECK(bench.margin().at("fails_from").empty());
  CHECK(bench.manifest()["unexpected"].empty());

  const std::string hopeless =
      said({"--margin", "network.loss=0..50%", "--search", "5", "--set", "stop.max_rounds=3"});
  CHECK(contains(hopeless, "m fails even with no faults."));
  CHECK(contains(hopeless, "so no plan was tried: it does not converge in 3 rounds."));
  CHECK(bench.margin().at("holds_up_to").empty());
  CHECK(bench.runs("search").empty());
}

TEST_CASE("a stress test has the same bytes at any --jobs, on either engine, and when resumed") {
  const Bench bench;
  const auto command = [&](const std::string& out, Arguments flags) {
    flags.insert(flags.end(), {"--set", "method.missing=average-arrived", "--search", "6",
                               "--margin", "network.loss=0..20%", "--seeds", "1..3"});
    return bench.command(flags, out);
  };
  REQUIRE(invoke(command("out", {"--jobs", "1"})).code == 0);
  REQUIRE(!bench.manifest()["failures"].empty());
  CHECK(bench.runs("search").size() == 6);

  const auto journal = bench.scratch / "cut/stress.csv";
  const auto rows_of = [](const fs::path& file) {
    return fs::exists(file) ? std::ranges::count(read_bytes(file), '\n') - 1 : 0;
  };
  const auto total = rows_of(bench.scratch / "out/stress.csv");
  for (const auto stop_at : {total / 4, total / 2, total - 8}) {
    std::ostringstream text;
    int forks = 0;
    const Host host{.out = text,
                    .err = text,
                    .make_engine = [](const auto&) { return std::make_unique<DirectEngine>(); },
                    .wall_s = [] { return 0.0; },
                    .interrupted = [&] { return rows_of(journal) >= stop_at; },
                    .catalog = bench.catalog,
                    .fork =
                        [&] {
                          ++forks;
                          return ::fork();
                        }};
    CHECK(run_command_line(command("cut", {"--jobs", "3"}), host) == 130);
    CHECK(contains(text.str(), "the same command resumes"));
    CHECK(forks > 0);
    CHECK_FALSE(fs::exists(bench.scratch / "cut/margins.csv"));
    CHECK(invoke({"report", bench.scratch / "cut"}).code == 0);
  }
  // As if a kill had come in the middle of a row.
  bench.scratch.write("cut/stress.csv", read_bytes(journal) + "m,20%,1,m,conv");
  const std::string kept = std::to_string(rows_of(journal));
  Arguments on_actors = command("cut", {"--jobs", "2", "--engine", "actors"});
  on_actors.insert(on_actors.begin(), program());
  CHECK(contains(Process(on_actors).wait().err, "resuming after " + kept));
  CHECK(bench.files("out") == bench.files("cut"));
  fs::remove(bench.scratch / "cut/report.html");
  CHECK(invoke({"report", bench.scratch / "cut"}).code == 0);
  CHECK(bench.files("out") == bench.files("cut"));
}

TEST_CASE("a failure that is only slowness says so, and one that lasts does not shrink into it") {
  const Bench bench;
  const auto needed = static_cast<int>(Trial::of_file(bench.file).number("rounds"));
  const auto sentence_with = [&](const std::string& loss) {
    bench.stress(drawing_only(
        {"network.loss=" + loss, "network.loss.leave=1..1"},
        {"--search", "1", "--force", "--set", "stop.max_rounds=" + std::to_string(needed + 5)}));
    return bench.manifest()["failures"].at(0)["sentence"].get<std::string>();
  };
  CHECK(contains(sentence_with("30%..30%"), "only slowed"));
  CHECK_FALSE(contains(sentence_with("99%..99%"), "only slowed"));
  CHECK(Trial::of_file(bench.scratch / "out/failures/1/scenario.toml",
                       {"stop.max_rounds=" + std::to_string(3 * needed)})
            .text("status") == "max_rounds");

  bench.scratch.write("out/failures/1/scenario.toml", "# edited");
  REQUIRE(bench
              .stress(drawing_only(
                  {"network.loss=99%..99%", "network.loss.leave=1..1"},
                  {"--search", "1", "--set", "stop.max_rounds=" + std::to_string(needed + 5)}))
              .code == 0);
  CHECK(read_bytes(bench.scratch / "out/failures/1/scenario.toml") == "# edited");
}

TEST_CASE("what is not the method's failure is not counted as one, and an empty test is no pass") {
  const Bench bench;
  const auto said = [&](Arguments flags) {
    flags.emplace_back("--force");
    const Printed printed = bench.stress(flags);
    return unwrapped(printed.err + printed.out);
  };
  said({"--margin", "network.loss=0..1%", "--seeds", "1", "--set", "schedule.forget_after=1s",
        "--set", "event=[{at='1s', crash=[1]}]"});
  for (const Row& row : bench.runs("margin"))
    CHECK((row.at("failed") == "false" && row.at("baseline_objective").empty()));
  CHECK(contains(said(drawing_only({}, {"--search", "2"})), "leaves no fault to draw"));
  CHECK(contains(said({"--margin", "schedule.drift=0..50%", "--seeds", "1"}),
                 "changed none of the runs"));
  CHECK(contains(said({"--margin", "network.quantize=40..64", "--seeds", "1"}),
                 "holds from quantize 40 up to 64"));
  CHECK(contains(said({"--search", "1", "--set", "network.loss=99%"}),
                 "the scenario's own faults alone"));
}

TEST_CASE("a margin stops at a seed that the scenario does not fit") {
  Bench bench;
  bench.catalog.kinds["smoothing"] = [read = bench.catalog.kinds.at("smoothing")](
                                         const Field& problem, ReadContext& context) {
    if (context.seed == 2)
      problem.fail("cannot be drawn");
    return read(problem, context);
  };
  const Printed printed = bench.stress({"--margin", "network.loss=0..1%", "--seeds", "1..2"});
  CHECK(printed.code == 2);
  CHECK(contains(printed.err, "with seed 2, the scenario was refused"));
}

TEST_CASE("--force replaces a stress test's files, and no others") {
  const Bench bench(smoothing +
                    "problem.data = 't.csv'\nstop.max_rounds = 300\n"
                    "method = { algorithm = 'admm', missing = 'average-arrived' }");
  bench.scratch.write("t.csv", "id,t\na,1\nb,5\nc,2\n");
  const Arguments search = drawing_only({"network.loss=20%..30%"}, {"--search", "1"});
  REQUIRE(bench.stress(search).code == 0);
  REQUIRE(fs::exists(bench.scratch / "out/failures/1/inputs/t.csv"));
  CHECK(contains(bench.stress({"--search", "2"}).err, "holds a stress test of another scenario"));

  bench.scratch.write("out/failures/1/notes.txt", "mine");
  REQUIRE(invoke({"run", bench.file, "--out", bench.scratch / "out", "--force"}).code == 0);
  for (const char* name : {"stress.json", "stress.csv", "margins.csv", "failures/1/inputs",
                           "failures/1/scenario.toml"})
    CHECK_FALSE(fs::exists(bench.scratch / "out" / name));
  CHECK(read_bytes(bench.scratch / "out/failures/1/notes.txt") == "mine");
  CHECK(contains(bench.stress({"--search", "1", "--force"}).err, "its failures is not from"));

  fs::remove_all(bench.scratch / "out/failures");
  REQUIRE(bench.stress({"--search", "1", "--force"}).code == 0);
  CHECK_FALSE(fs::exists(bench.scratch / "out/summary.json"));
  bench.scratch.write("out/stress.json", "{\"format\": 1}");
  CHECK(contains(invoke({"report", bench.scratch / "out"}).err, "is not a stress test in format"));
}

TEST_CASE("a bad flag of `adlm stress` is refused with a remedy, and no folder is made") {
  const Bench bench;
  const std::vector<std::pair<Arguments, std::string>> cases{
      {{}, "there is nothing to do"},
      {{"--margin", "network.loss"}, "write KEY=LOW..HIGH"},
      {{"--margin", "network.loss=0...5"}, "write KEY=LOW..HIGH"},
      {{"--margin", "network.loss=0..lots"}, "is not an amount"},
      {{"--margin", "network.loss=0.1..50%"}, "not in like units"},
      {{"--margin", "network.loss=0..2"}, "--margin network.loss=0..2: network.loss: 2 is not a p"},
      {{"--margin", "network.los=0..1"}, "the nearest is \"loss\""},
      {{"--margin", "network.delay=0..5"}, "has no unit"},
      {{"--margin", "method.rho=1..1"}, "its ends are the same"},
      {{"--margin", "method.rho=1..2", "--margin", "method.rho=3..4"}, "given twice"},
      {{"--margin", "seed=1..5"}, "--seeds"},
      {{"--margin", "method.rho=1..2", "--share", "90"}, "up to 100%"},
      {{"--margin", "method.rho=1..2", "--within", "network.loss=0..1%"}, "belongs to a search"},
      {{"--search", "5", "--seeds", "1..5"}, "belongs to --margin"},
      {{"--search", "5", "--worse", "1s"}, "write 0 or more"},
      {{"--search", "5", "--within", "network.los=0..1%"}, "did you mean \"network.loss\""},
      {{"--search", "5", "--within", "network.delay=0..5"}, "within 0s..86400s"},
      {{"--search", "5", "--within", "network.delay=0..0", "--within", "network.jitter=1s..2s"},
       "needs a delay"},
      {{"--search", "5", "--within", "event.crash=0..1.5"}, "whole numbers"}};
  for (const auto& [flags, remedy] : cases) {
    const Printed printed = bench.stress(flags);
    CHECK(printed.code == 2);
    CHECK_MESSAGE(contains(printed.err, remedy), printed.err);
    CHECK_FALSE(fs::exists(bench.scratch / "out"));
  }
}

TEST_CASE("the report of a stress test draws its margins and lists its failures") {
  const Bench bench;
  REQUIRE(bench
              .stress({"--set", "method.missing=average-arrived", "--set", "method.name=<b>x</b>",
                       "--margin", "network.loss=0..20%", "--seeds", "1..3", "--search", "4"})
              .code == 0);
  check_in_browser(bench.scratch / "out", "1280,900",
                   read_bytes(source_dir() / "tests/study/stress/stress_probe.js"));
}
