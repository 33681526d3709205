#include "adlm/methods/peer/read_peer_method.hpp"

#include <fmt/format.h>

#include "adlm/methods/peer/edge_admm.hpp"
#include "adlm/methods/peer/gradient_node.hpp"
#include "adlm/methods/peer/peer_method.hpp"

namespace adlm {
namespace {

constexpr std::array gradient_algorithms{&dgd_algorithm, &extra_algorithm, &nids_algorithm,
                                         &gradient_tracking_algorithm, &robust_tracking_algorithm};

/// A number above 0, or nothing for "auto".
std::optional<double> read_or_auto(const Field& method, std::string_view key) {
  const Field field = method.get(key, "auto");
  return field.is_text() && field.text() == "auto" ? std::nullopt : std::optional(field.positive());
}

void refuse_one_way_links(const Field& method, const PeerProblem& problem) {
  if (has_one_way_links(problem))
    method.get("algorithm", "auto")
        .fail(R"(needs links that work both ways; on a directed graph use "robust-tracking")");
}

std::unique_ptr<PeerMethod> make_gradient_method(const GradientAlgorithm& algorithm,
                                                 const PeerProblem& problem,
                                                 GradientSettings settings) {
  std::string choice;
  if (settings.step == 0) {
    double smoothness = 0;
    for (NodeId node = 0; node < problem.graph().size(); ++node)
      smoothness = worst(smoothness, problem.smoothness(node));
    const bool known = smoothness > 0 && std::isfinite(smoothness);
    settings.step = algorithm.safe_step(Mixing(problem)) / (known ? smoothness : 1);
    choice = fmt::format("No step was given, so it took {:.3g}, {}.", settings.step,
                         known ? "a safe one unless delays are long"
                               : "a guess, since the costs show no curvature at the start");
  }
  settings.directed = has_one_way_links(problem);
  auto method = std::make_unique<PeerMethod>(
      problem,
      fmt::format("{}, step {:.3g}{}", algorithm.title, settings.step,
                  settings.batch > 0 ? fmt::format(", batches of {}", settings.batch) : ""),
      [&algorithm, &problem, settings](NodeId id) {
        return algorithm.make_node(problem, id, settings);
      },
      MethodTraits{.packet_sizes = {algorithm.packet_size(problem.dimension())},
                   .observes_neighbours = false});
  method->choice = choice;
  if (settings.batch > 0)
    method->remedy = "Batches leave noise in the iterates; try a larger batch or a smaller step.";
  else if (!algorithm.is_exact)
    method->remedy =
        "A constant step leaves DGD short of the optimum; try a smaller one, or "
        R"("robust-tracking".)";
  if (algorithm.needs_every_packet)
    method->own_traits.advice_after_faults =
        R"(This method relies on every packet being on time; "robust-tracking", "admm" and )"
        R"("auto" survive these faults.)";
  if (settings.directed)
    method->own_traits.why_not_forget = "on a one-way link a sender cannot notice silence";
  return method;
}

std::unique_ptr<PeerMethod> read_gradient_method(const Field& method, const PeerProblem& problem,
                                                 ReadContext& context) {
  const Field name = method.need("algorithm", "\"extra\"");
  const GradientAlgorithm& algorithm = **std::ranges::find(
      gradient_algorithms, name.text(), [](const GradientAlgorithm* one) { return one->name; });
  refuse_keys(method, {"rho"}, "this method has no penalty; the length of its steps is `step`");
  allow_method_keys(method, {"step", "batch"});
  if (!algorithm.takes_one_way_links)
    refuse_one_way_links(method, problem);
  GradientSettings settings{.step = read_or_auto(method, "step").value_or(0), .seed = context.seed};
  if (const auto batch = method.find("batch")) {
    settings.batch = static_cast<std::uint32_t>(batch->whole(1, INT32_MAX));
    bool draws = false;
    for (NodeId node = 0; node < problem.graph().size(); ++node)
      draws = draws || problem.samples(node) > 1;
    if (!draws)
      context.warnings.push_back(
          batch->value().where.say("`batch` changes nothing, since no node has several rows"));
  }
  return make_gradient_method(algorithm, problem, settings);
}

std::unique_ptr<PeerMethod> make_admm_method(const SecondOrderProblem& problem,
                                             std::string description, PeerNodeMaker maker,
                                             std::size_t packet_size) {
  // Its local solves take several times the work of a gradient.
  auto method = std::make_unique<PeerMethod>(problem, std::move(description), std::move(maker),
                                             MethodTraits{.packet_sizes = {packet_size},
                                                          .duals = Duals::present,
                                                          .columns = {"hessian_evaluations"},
                                                          .running_totals = {"hessian_evaluations"},
                                                          .observes_neighbours = false,
                                                          .work = 10 * problem.gradient_work()});
  method->own_traits.reads_mail_in_phase_0 = false;  // it has read it in `finish`
  return method;
}

/// The geometric mean of the curvatures at the start, which favours no variable.
double typical_curvature(const SecondOrderProblem& problem) {
  double logs = 0;
  double count = 0;
  for (const double entry : problem.curvature_at_start())
    if (entry > 0) {
      logs += std::log(entry);
      ++count;
    }
  return std::exp(logs / std::max(count, 1.0));
}

/// The most hops from the first node to another, and at least 1.
double depth_of(const Graph& graph) {
  std::vector<int> hops(graph.size(), -1);
  std::vector<NodeId> reached{0};
  hops[0] = 0;
  for (std::size_t i = 0; i < reached.size(); ++i)
    for (const NodeId peer : graph.neighbours(reached[i]))
      if (hops[peer] < 0) {
        hops[peer] = hops[reached[i]] + 1;
        reached.push_back(peer);
      }
  return std::max(1, hops[reached.back()]);
}

/// The penalty of `auto`, for a typical curvature and the mean degree.
double default_rho(const SecondOrderProblem& problem) {
  const Graph& graph = problem.graph();
  const double degree = std::max(1.0, 2.0 * static_cast<double>(graph.edge_count()) / graph.size());
  return 2 * std::sqrt(depth_of(graph)) / degree * typical_curvature(problem);
}

std::unique_ptr<Method> read_edge_admm(const Field& method, const SecondOrderProblem& problem,
                                       ReadContext& /*context*/) {
  refuse_keys(method, {"step", "batch"},
              "ADMM takes no gradient steps, and solves each node's problem; remove the key");
  allow_method_keys(method, {"rho", "relaxation"});
  refuse_one_way_links(method, problem);
  const auto given = read_or_auto(method, "rho");
  const double rho = given ? *given : default_rho(problem);
  const Field relaxation = method.get("relaxation", std::int64_t{1});
  const double theta = relaxation.number() / 2;
  if (theta <= 0 || theta >= 1)
    relaxation.fail("must lie between 0 and 2; 1 is plain ADMM, and 1.5 is often faster");
  auto admm = make_admm_method(
      problem, fmt::format("edge ADMM, rho {:.3g}, relaxation {:g}", rho, 2 * theta),
      [&problem, rho, theta](NodeId id) { return make_edge_admm(problem, id, rho, theta); },
      2 * problem.dimension());
  admm->own_traits.has_rho = true;
  admm->rho = rho;
  admm->remedy = R"(Try another rho, or "auto", which suits features of any scale.)";
  if (!given)
    admm->choice =
        fmt::format("No rho was given, so it took {:.3g}, from the costs and the graph.", rho);
  return admm;
}

std::unique_ptr<Method> read_peer_auto(const Field& method, const SecondOrderProblem& problem,
                                       ReadContext& context) {
  refuse_keys(method, {"rho", "relaxation", "step", "batch"},
              R"("auto" chooses this itself; to set it, name an algorithm such as "admm")");
  allow_method_keys(method, {});
  if (has_one_way_links(problem)) {
    auto tracking =
        make_gradient_method(robust_tracking_algorithm, problem, {.seed = context.seed});
    tracking->choice.insert(0, R"(On one-way links, auto is "robust-tracking". )");
    tracking->remedy =
        R"(Give the features one scale, or name "robust-tracking" and try another step.)";
    return tracking;
  }
  auto admm = make_admm_method(
      problem, "edge ADMM, with penalties that follow the curvature",
      [&problem](NodeId id) { return make_curvature_admm(problem, id); },
      curvature_admm_packet(problem));
  admm->remedy = problem.remedy() + ", and see that faults do not split the graph.";
  return admm;
}

}  // namespace

void add_peer_methods(Catalog& catalog) {
  for (const GradientAlgorithm* algorithm : gradient_algorithms)
    catalog.algorithms[std::string(algorithm->name)].add<PeerProblem>(read_gradient_method);
  catalog.algorithms["admm"].add<SecondOrderProblem>(read_edge_admm);
  catalog.algorithms["auto"].add<SecondOrderProblem>(read_peer_auto);
}

std::unique_ptr<Method> read_method_on_view(const Field& method,
                                            std::unique_ptr<const PeerProblem> view,
                                            ReadContext& context) {
  refuse_keys(method, {"batch"}, "this problem has no rows of data to draw from; remove the key");
  auto made = read_gradient_method(method, *view, context);
  made->view = std::move(view);
  return made;
}

}  // namespace adlm
