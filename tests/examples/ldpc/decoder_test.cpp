#include "ldpc/decoder.hpp"

#include "adlm/output/result_reader.hpp"
#include "ldpc/kind.hpp"
#include "support/refused.hpp"

using namespace adlm;
using namespace adlm::test;

namespace {

const Catalog* with_ldpc() {
  static const Catalog catalog = [] {
    Catalog all = Catalog::standard();
    ldpc::add_ldpc(all);
    return all;
  }();
  return &catalog;
}

std::filesystem::path tanner_scenario() {
  return source_dir() / "docs/examples/ldpc/tanner.toml";
}

Trial decode(const Arguments& flags, Via via = Via::direct) {
  return Trial::of_file(tanner_scenario(), flags, via, with_ldpc());
}

Trial decode_alist(const std::string& bytes, Arguments flags = {}) {
  const Scratch scratch;
  flags.push_back("problem.code=" + scratch.write("c.alist", bytes).string());
  return decode(flags);
}

}  // namespace

TEST_CASE("the penalty lowers the frame error rate on Tanner's code") {
  const Scratch scratch;
  REQUIRE(invoke({"sweep", tanner_scenario(), "--vary", "problem.penalty=0,0.8", "--seeds",
                  "1..150", "--set", "stop.max_rounds=200", "--out", scratch / "out"},
                 Via::direct, with_ldpc())
              .code == 0);
  std::map<std::string, int> saved_by_penalty;
  for (ResultReader row(scratch / "out/sweep.csv"); row.next();)
    if (row.text(row.need("frame_error")) == "1")
      saved_by_penalty[row.text(row.need("seed"))] += row.text(1) == "0" ? 1 : -1;
  const auto frames = [&](int sign) {
    return std::ranges::count(saved_by_penalty, sign, [](auto& frame) { return frame.second; });
  };
  // McNemar's test on the frames that only one of them gets wrong, at three standard deviations.
  CHECK(frames(1) - frames(-1) > 3 * std::sqrt(frames(1) + frames(-1)));
}

TEST_CASE("the channel sends both symbols, with the noise that Eb/N0 and the true rate give") {
  double ones = 0;
  double sum = 0;
  double squares = 0;
  constexpr int frames = 20;
  for (int seed = 1; seed <= frames; ++seed)
    for (const Row& bit :
         decode({"seed=" + std::to_string(seed), "stop.max_rounds=1"}).rows("solution.csv")) {
      const double towards_sent = bit.number("llr") * (1 - 2 * bit.number("sent"));
      ones += bit.number("sent");
      sum += towards_sent;
      squares += towards_sent * towards_sent;
    }
  // A true LLR on this channel has the mean 4 R Eb/N0, and twice that as its variance.
  const double count = 155 * frames;
  const double mean = 4 * 64 / 155.0 * std::pow(10, 0.2);
  CHECK(relative_error(ones / count, 0.5) < 0.06);
  CHECK(relative_error(sum / count, mean) < 0.05);
  CHECK(relative_error(squares / count - std::pow(sum / count, 2), 2 * mean) < 0.08);
}

TEST_CASE("the observer accepts only values and duals that meet the KKT conditions") {
  // Two bits that must be equal. The word 00 costs 0, and 11 costs 1.
  const ldpc::Decoding problem({2, {{0, 1}}}, {{}, {2, -1}}, 0, "");
  const auto residual = [&](double x1, double x2, const std::vector<double>& duals) {
    Observation seen{.copies = {{0, {x1}}, {1, {x2}}, {2, duals}}};
    problem.complete(seen);
    CHECK(seen.extras["frame_error"] == (x1 + x2 > 0 ? 1 : 0));
    return std::max(seen.consensus, seen.stationarity);
  };
  CHECK(residual(0, 0, {-1.5, 1.5}) == 0);
  CHECK(residual(0, 0, {0, 0}) > 0.1);
  CHECK(residual(0, 1, {0, 0}) > 0.1);
  CHECK(residual(1, 1, {-2, 1}) > 0.1);
  CHECK(residual(1, 1, {-2, 2}) > 0.1);
  CHECK(residual(0.25, 0.25, {-2, 2}) > 0.1);
}

TEST_CASE("the penalty is in the objective and in its gradient") {
  const ldpc::Decoding problem({1, {}}, {{}, {-1}}, 2, "");
  Observation seen{.copies = {{0, {0.25}}}};
  problem.complete(seen);
  CHECK(seen.objective == -0.25 + 2 * 0.25 * 0.75);
  CHECK(seen.stationarity == 0);
  CHECK(seen.extras["frame_error"] == 1);
  CHECK(seen.extras["rounded_error"] == 0);
}

TEST_CASE("with no penalty the minimum is global") {
  const Trial trial = decode({"problem.ebn0_db=5", "problem.penalty=0"});
  CHECK(contains(unwrapped(trial.out), "global minimum"));
}

TEST_CASE("a round that cannot end gets advice that the decoder can take") {
  const Trial trial = decode({"schedule.mode=sync", "event=[{at='0s', crash=['b1']}]"});
  CHECK(trial.text("status") == "stalled");
  CHECK_FALSE(contains(trial.text("reason"), "forget_after"));
}

TEST_CASE("the decoder outlasts faults, with the same bytes on each engine") {
  const Arguments faults{"problem.ebn0_db=3",
                         "network.loss=30%",
                         "network.duplicate=10%",
                         "schedule.mode=async",
                         "schedule.max_staleness=600ms",
                         "event=[{at='300ms', until='1s', crash=['b2', 'c7'], keep_state=false}]"};
  const Trial trial = decode(faults);
  CHECK(trial.text("status") == "converged");
  CHECK(trial.number("frame_error") == 0);
  CHECK(contains(trial.out, "This is the codeword that was sent."));
  CHECK_FALSE(contains(unwrapped(trial.out), "global minimum"));
  CHECK(trial.differences(decode(faults, Via::actors)) == "");
}

TEST_CASE("a frame is in error if a bit is down at the end, or the rounds ran out too soon") {
  const Trial crashed =
      decode({"problem.ebn0_db=6", "stop.max_rounds=40", "event=[{at='2s', crash=['b1']}]"});
  const Trial hurried = decode({"stop.max_rounds=1"});
  for (const Trial& trial : {crashed, hurried}) {
    CHECK(trial.text("status") == "max_rounds");
    CHECK(trial.number("frame_error") == 1);
    CHECK(contains(trial.out, "Frame error: the bits break"));
  }
}

TEST_CASE("an alist file from Windows decodes, also where the penalty outweighs rho") {
  const Trial trial = decode_alist(
      "\xEF\xBB\xBF"
      "3 1\r\n1 2\r\n1 0 1\r\n2\r\n1\r\n0\r\n1\r\n1 3\r\n",
      {"problem.ebn0_db=8", "problem.penalty=2", "seed=2"});
  CHECK(trial.text("status") == "converged");
  CHECK(trial.number("frame_error") == 0);
  CHECK(std::filesystem::exists(trial.folder() / "inputs/c.alist"));
}

TEST_CASE("a scenario that the decoder cannot honour is refused") {
  check_refused(decode({"problem.ebn0_db=400"}), "ebn0_db", "between -30 and 30");
  check_refused(decode({"problem.penalty=-1"}), "penalty", "-1");
  check_refused(decode({"problem.code=taner"}), "code", "taner");
  check_refused(decode({"schedule.forget_after=1s"}), "forget_after", "one of its bits");
  check_refused(decode_alist("1 1\n1 1\n1\n1\n1\n1\n"), "code", "no codeword but zero");
  check_refused(decode_alist("1 1\n1 1\n1\n1\n1\nx\n"), "c.alist:6", "whole numbers");
  CHECK(contains(decode_alist("2 3\n3 2\n3 3\n2 2 2\n1 2 3\n1 2 3\n1 2\n1 2\n1 2\n").err,
                 "more checks than bits"));
}
