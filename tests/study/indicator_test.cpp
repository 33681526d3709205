#include "output/report/browser.hpp"
#include "output/report/extended_kind.hpp"

using namespace adlm;
using namespace adlm::test;

namespace {

/// Says yes for the seeds up to `yes`, no for those up to 8, and nothing for the rest.
class Indicated final : public PeerProblem {
 public:
  Indicated(std::int64_t yes, std::int64_t seed) : yes_(yes), seed_(seed) {}

  std::string describe() const override { return "indicated"; }
  const Graph& graph() const override { return graph_; }
  std::span<const std::string> names() const override { return names_; }
  std::span<const std::string> variables() const override { return std::span(names_).first(1); }
  std::vector<std::string> indicator_columns() const override { return {"missed"}; }

  double evaluate(NodeId node, const Vector& x, Vector& gradient) const override {
    gradient[0] += 2 * (x[0] - node);
    return (x[0] - node) * (x[0] - node);
  }

  void complete(Observation& total) const override {
    PeerProblem::complete(total);
    if (seed_ <= 8)
      total.extras["missed"] = seed_ <= yes_ ? 1 : 0;
  }

 private:
  std::int64_t yes_;
  std::int64_t seed_;
  Graph graph_{2, std::array{NodePair{0, 1}}};
  std::vector<std::string> names_{"a", "b"};
};

}  // namespace

TEST_CASE("a sweep gives an indicator's share and interval, over the runs that have a value") {
  Catalog catalog = extended_catalog();
  catalog.kinds["indicated"] = [](const Field& problem, ReadContext& context) {
    return std::make_unique<Indicated>(problem.need("yes", "1").whole(0, 8), context.seed);
  };
  const Scratch scratch;
  const auto scenario = scratch.write("s.toml", extended_run);
  const auto sweep = [&](const std::string& seeds) {
    return invoke(
               {"sweep", scenario, "--set", "problem.kind=indicated", "--vary", "problem.yes=0,2,8",
                "--vary", "network.loss=0%,50%", "--seeds", seeds, "--out", scratch / "out"},
               Via::direct, &catalog)
        .out;
  };
  // Wilson's interval for 2 of 8 is from 0.07148 to 0.59072.
  const std::string table = sweep("1..8");
  CHECK(contains(table, " 0.25 [0.0715, 0.591]  "));
  CHECK(contains(table, " 0 [0, 0.324]  "));
  CHECK_FALSE(contains(table, "rmse"));
  CHECK(contains(sweep("1..9"), " 0.25 [0.0715, 0.591] of 8 "));

  const Row row = read_rows(scratch / "out/sweep_summary.csv").at(2);
  CHECK(row.number("runs") == 9);
  CHECK(row.number("missed_runs") == 8);
  CHECK(row.number("missed_share") == 0.25);
  CHECK(row.number("missed_share_low") == doctest::Approx(0.07148).epsilon(1e-4));
  CHECK(row.number("missed_share_high") == doctest::Approx(0.59072).epsilon(1e-4));
  CHECK(row.contains("gradient_evaluations_median"));

  check_in_browser(scratch / "out", "1280,900", R"js(function probeMore() {
    const text = document.getElementById("verdicts").textContent;
    check(text.includes("missed") && text.includes("0.250.0715–0.591 of 8"), "the table's share");
    const { scales, data } = chartNamed("extra-0");
    const [none, some] = data.datasets[0].data;
    check(scales.y.type === "logarithmic" && none.y === scales.y.min, "0 is on the bottom edge");
    check(some.y === 0.25, "the chart's share");
  })js");
}
