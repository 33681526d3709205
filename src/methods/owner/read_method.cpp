#include "adlm/methods/owner/read_method.hpp"

#include <fmt/format.h>

#include "adlm/core/limits.hpp"
#include "adlm/methods/owner/attempts.hpp"
#include "adlm/methods/owner/gossip.hpp"

namespace adlm {
namespace {

constexpr std::int64_t most_gossip_steps = 1000;

/// Returns 0 for averaging at the owner.
int read_gossip_steps(const Field& method) {
  if (method.get("averaging", "owner").choice({"owner", "gossip"}) == 1)
    return static_cast<int>(
        method.get("gossip_steps", std::int64_t{10}).whole(1, most_gossip_steps));
  refuse_keys(method, {"gossip_steps"}, R"(needs averaging = "gossip"; add that, or remove this)");
  return 0;
}

/// With the keys on averaging.
std::unique_ptr<PaperMethod> read_averaging(const Field& method, const OwnerProblem& problem,
                                            PaperSettings settings, std::uint64_t seed) {
  settings.gossip_steps = read_gossip_steps(method);
  if (settings.gossip_steps == 0) {
    if (const auto fault = problem.why_owner_is_out_of_reach())
      method.get("averaging", "owner")
          .fail(*fault + R"(; set averaging = "gossip" in [[method]], or add that edge)");
    return std::make_unique<ConsensusMethod>(problem, settings, seed);
  }

  if (settings.rules.missing != Missing::hold)
    refuse_keys(method, {"missing"}, "applies only to averaging at an owner; remove it");
  GossipPlan plan(problem);
  if (const auto stranded = plan.stranded) {
    NodeId owner = problem.graph().size() - 1;
    while (problem.first_value(owner) > stranded->variable)
      --owner;
    method.get("averaging", "gossip")
        .fail(
            fmt::format(R"(no chain of nodes that hold "{0}" leads from "{1}" to its owner "{2}"; )"
                        R"(add an edge, or add "+ 0*{0}" to the costs of the nodes between them)",
                        problem.name_of_value(stranded->variable),
                        problem.names()[stranded->holder], problem.names()[owner]));
  }
  return make_gossip_method(problem, std::move(plan), settings, seed);
}

std::unique_ptr<Method> read_named(const Field& method, const OwnerProblem& problem,
                                   ReadContext& context) {
  const PaperSettings settings = read_paper_settings(method);
  require_owner_shape(method, problem);
  if (settings.rules.gradient_step && problem.has_constraint_sets())
    method.need("algorithm", "\"admm\"")
        .fail(R"(DGD takes no account of intervals or constraints, such as bounds, known )"
              R"(coordinates or an unknown that all nodes share; use "admm" or "adpm")");
  return read_averaging(method, problem, settings, context.seed);
}

std::unique_ptr<Method> read_adaptive(const Field& method, const OwnerProblem& problem,
                                      ReadContext& context) {
  allow_auto_keys(method);
  return make_adaptive_method(problem,
                              [&](const OwnerProblem& form, const PaperSettings& settings) {
                                return read_averaging(method, form, settings, context.seed);
                              });
}

}  // namespace

void add_owner_methods(Catalog& catalog) {
  for (const char* name : {"admm", "adpm", "dgd"})
    catalog.algorithms[name].add<OwnerProblem>(read_named);
  catalog.algorithms["auto"].add<OwnerProblem>(read_adaptive);
}

void require_owner_shape(const Field& method, const OwnerProblem& problem) {
  if (const auto fault = problem.why_shape_falls_short())
    method.find("algorithm").value_or(method).fail(*fault);
}

void read_dual_bound(const Field& method, ConsensusRules& rules) {
  if (!rules.duals)
    refuse_keys(method, {"dual_bound"}, "this method has no duals to bound; remove the key");
  if (const auto bound = method.find("dual_bound"))
    rules.dual_bound = bound->positive();
}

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

PaperSettings read_paper_settings(const Field& method) {
  allow_method_keys(method, {"rho", "growth", "duals", "dual_bound", "relaxation", "missing",
                             "averaging", "gossip_steps"});
  const std::string algorithm = method.need("algorithm", "\"admm\"").text();
  const Penalty penalty = read_penalty(method, algorithm == "admm" ? "none" : "linear");
  ConsensusRules rules{.gradient_step = algorithm == "dgd"};
  const Field duals = method.get("duals", algorithm == "admm");
  rules.duals = duals.flag();
  if (rules.duals && rules.gradient_step)
    duals.fail(R"(DGD has none; remove the key, or use "admm" or "adpm")");
  const Field relaxation = method.get("relaxation", std::int64_t{1});
  rules.relaxation = relaxation.number();
  if (rules.relaxation <= 0 || rules.relaxation >= 2)
    relaxation.fail("must lie between 0 and 2; 1 is plain ADMM, and 1.5 is often faster");
  rules.missing = static_cast<Missing>(
      method.get("missing", "hold").choice({"hold", "average-arrived", "stale-duals"}));
  read_dual_bound(method, rules);
  return {rules, penalty};
}

void allow_auto_keys(const Field& method, bool averaging) {
  const std::string chosen = R"("auto" chooses this itself; to set it, add algorithm = "admm")";
  refuse_keys(method, {"rho", "growth", "duals", "dual_bound", "relaxation", "missing"}, chosen);
  allow_method_keys(method, {"averaging", "gossip_steps"});
  if (!averaging)
    refuse_keys(method, {"averaging", "gossip_steps"}, chosen);
}

}  // namespace adlm
