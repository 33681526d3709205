#include "adlm/scenario/read_method.hpp"

#include "adlm/core/limits.hpp"
#include "adlm/method/auto/auto_method.hpp"
#include "adlm/method/consensus_method.hpp"
#include "adlm/scenario/catalog.hpp"

namespace adlm {
namespace {

const SharedProblem& as_shared(const Field& method, const Problem& problem) {
  const auto* shared = dynamic_cast<const SharedProblem*>(&problem);
  if (shared == nullptr)
    method.need("algorithm", "\"admm\"").fail("does not apply to this kind of problem");
  return *shared;
}

}  // namespace

Penalty read_penalty(const Field& method, const std::string& default_growth) {
  Penalty penalty{method.get("rho", std::int64_t{1}).positive()};
  const Field growth = method.get("growth", default_growth);
  if (!growth.is_table()) {
    if (growth.is_text() && growth.text() == "geometric")
      growth.fail("for geometric growth write { factor = 2, every = 10, max = 1e6 }");
    penalty.growth = static_cast<Penalty::Growth>(growth.choice({"none", "linear"}));
    return penalty;
  }
  growth.allow({"factor", "every", "max"});
  penalty.growth = Penalty::Growth::geometric;
  const Field factor = growth.need("factor", "2");
  penalty.factor = factor.number();
  if (penalty.factor < 1)
    factor.fail("a penalty may not shrink; write 1 or more");
  penalty.every = growth.get("every", penalty.every).whole(1, limits::rounds);
  const Field max = growth.get("max", std::max(penalty.max, penalty.rho));
  penalty.max = max.number();
  if (penalty.max < penalty.rho)
    max.fail("is below rho; raise it, or lower rho");
  return penalty;
}

std::unique_ptr<Method> read_paper_method(const Field& method, const Problem& problem,
                                          ReadContext& /*context*/) {
  allow_method_keys(method, {"rho", "growth", "duals", "relaxation", "missing"});
  const std::string algorithm = method.need("algorithm", "\"admm\"").text();
  const Penalty penalty = read_penalty(method, algorithm == "admm" ? "none" : "linear");
  ConsensusRules rules{.gradient_step = algorithm == "dgd"};
  const Field duals = method.get("duals", algorithm == "admm");
  rules.duals = duals.flag();
  if (rules.duals && rules.gradient_step)
    duals.fail("DGD has none; remove the key, or use \"admm\" or \"adpm\"");
  const Field relaxation = method.get("relaxation", std::int64_t{1});
  rules.relaxation = relaxation.number();
  if (rules.relaxation <= 0 || rules.relaxation >= 2)
    relaxation.fail("must lie between 0 and 2; 1 is plain ADMM, and 1.5 is often faster");
  rules.missing = static_cast<Missing>(
      method.get("missing", "hold").choice({"hold", "average-arrived", "stale-duals"}));
  return std::make_unique<ConsensusMethod>(as_shared(method, problem), rules, penalty);
}

std::unique_ptr<Method> read_auto(const Field& method, const Problem& problem,
                                  ReadContext& /*context*/) {
  for (const char* key : {"rho", "growth", "duals", "relaxation", "missing"})
    if (const auto setting = method.find(key))
      setting->fail(R"("auto" chooses this itself; to set it, add algorithm = "admm")");
  allow_method_keys(method, {});
  if (auto tailored = make_localization_auto(problem))
    return tailored;
  const SharedProblem& shared = as_shared(method, problem);
  const double scale = shared.curvature();
  return std::make_unique<ConsensusMethod>(
      shared, ConsensusRules{},
      Penalty{0.01 * scale, Penalty::Growth::geometric, 1.004, 1, 10 * scale});
}

}  // namespace adlm
