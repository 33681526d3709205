#include "adlm/study/stress/study.hpp"

#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "adlm/core/text.hpp"
#include "adlm/study/stress/failure_text.hpp"

namespace adlm::stress {
namespace {

/// The default share of 90% then allows two failures.
constexpr std::int64_t default_seed_count = 20;
constexpr std::size_t most_margin_seeds = 10'000;

double parse_share(const std::string& flag, const std::string& text, double least, double most,
                   const std::string& remedy) {
  const Where where{flag + " " + text};
  const Amount amount = parse_amount(text, where);
  if (amount.unit > Unit::share || amount.value < least || amount.value > most)
    throw InputError(where, remedy);
  return amount.value;
}

void check_request(const Request& request, bool has_seed) {
  if (request.margins.empty() && request.plans == 0)
    throw InputError({"adlm stress"},
                     "there is nothing to do; add --margin network.loss=0..90%, or --search 200");
  if (request.plans == 0 && !request.within.empty())
    throw InputError({"--within"}, "belongs to a search; add --search N, or use --margin");
  if (request.margins.empty() && request.seeds)
    throw InputError({"--seeds"}, "belongs to --margin; a search takes one --seed");
  if (request.plans == 0 && request.seeds && has_seed)
    throw InputError({"--seed"}, "has no effect on margins that have --seeds; leave one out");
}

std::vector<std::int64_t> margin_seeds(const Request& request, std::optional<std::int64_t> seed) {
  const std::int64_t first = std::clamp<std::int64_t>(
      seed.value_or(1), 0, std::numeric_limits<std::int64_t>::max() - default_seed_count);
  auto seeds = parse_seeds(
      request.seeds.value_or(fmt::format("{}..{}", first, first + default_seed_count - 1)));
  if (seeds.size() > most_margin_seeds)
    throw InputError({"--seeds"},
                     fmt::format("a margin has at most {} seeds; give fewer", most_margin_seeds));
  return seeds;
}

/// Loads the scenario at both ends, and between two whole numbers to see if the key takes others.
Range checked_margin(const std::string& flag, const std::filesystem::path& file,
                     const std::vector<std::string>& overrides, Plan& plan,
                     const Catalog& catalog) {
  Range range = parse_range("--margin", flag);
  if (range.key == "seed")
    throw InputError(range.where, "seeds have a flag of their own; write --seeds 1..100");
  if (range.first == range.last)
    throw InputError(range.where, "its ends are the same; write two, as in network.loss=0..50%");
  const auto load_at = [&](double value) {
    std::vector<std::string> all = overrides;
    all.push_back(range.assignment(value));
    try {
      return load_scenario(file, all, catalog);
    } catch (const InputError& error) {
      const std::string message = error.what();
      const std::string set = "--set " + all.back() + ": ";
      throw InputError(range.where, message.substr(message.starts_with(set) ? set.size() : 0));
    }
  };
  const Scenario first = load_at(range.first);
  const Scenario last = load_at(range.last);
  if (!std::ranges::equal(first.methods, plan.grid.methods, {}, &MethodEntry::name))
    throw InputError(range.where, "renames a method; write a key that takes a number");
  if (range.unit == Unit::none && std::floor(range.first) == range.first &&
      std::floor(range.last) == range.last) {
    try {
      load_at(std::min(range.first, range.last) + 0.5);
    } catch (const InputError&) {
      range.whole = true;
    }
  }
  for (const Scenario* end : {&first, &last})
    for (const std::string& warning : end->warnings)
      if (std::ranges::count(plan.warnings, warning) == 0)
        plan.warnings.push_back(warning);
  if (is_fault_key(range.key) && first.network.schedule().period != last.network.schedule().period)
    plan.warnings.push_back(range.where.say(
        "the period follows this key, so that packets stay on time; to see what late ones do, add "
        "--set schedule.period=100ms"));
  return range;
}

std::vector<Margin> find_margins(const Study& study, const Range& range, Trials& trials,
                                 const SearchLog& log) {
  log.stage("margin",
            fmt::format(
                "{} from {} to {}, with {}", range.key, Amount{range.first, range.unit}.text(),
                Amount{range.last, range.unit}.text(), count_of(study.rules.seeds.size(), "seed")),
            0);
  const std::vector<std::string> methods = study.methods_of(range);
  std::vector<Margin> margins(methods.size());
  trials.complete(methods.size(), [&](std::size_t i) {
    margins[i] = find_margin(trials, methods[i], range, study.rules);
  });
  return margins;
}

}  // namespace

Study::Study(const std::filesystem::path& file, std::vector<std::string> overrides,
             std::optional<std::int64_t> seed, const Request& request, const Catalog& catalog)
    : plans(request.plans),
      within(parse_within(request.within)),
      worse(
          parse_share("--worse", request.worse, 0, 1e100, "write 0 or more, such as 1% or 0.01")) {
  check_request(request, seed.has_value());
  rules.share = parse_share("--share", request.share, 1e-6, 1,
                            "write a share above 0 and up to 100%, such as 90% or 0.9");
  if (!request.margins.empty())
    rules.seeds = margin_seeds(request, seed);
  if (seed)
    overrides.push_back(fmt::format("seed={}", *seed));
  plan = make_plan(file, overrides, {}, {}, catalog);
  scenario = load_scenario(file, overrides, catalog);
  if (plans * scenario.methods.size() > most_sweep_runs)
    throw InputError({"--search"},
                     fmt::format("the limit is {} plans over all the methods; search again with "
                                 "another --seed for more",
                                 most_sweep_runs));
  written = parse_toml(plan.scenario, "scenario.toml");
  if (const SplitScenario split(written); !split.faults.empty())
    rules.no_faults = split.with({});
  for (const std::string& flag : request.margins) {
    Range range = checked_margin(flag, file, overrides, plan, catalog);
    if (std::ranges::count(margins, range.key, &Range::key) > 0)
      throw InputError(range.where, "that key is given twice; keep one range");
    margins.push_back(std::move(range));
  }
}

std::vector<std::string> Study::methods_of(const Range& range) const {
  const std::vector<std::string>& methods = plan.grid.methods;
  for (std::size_t i = 0; i < methods.size(); ++i)
    if (range.key.starts_with("method." + methods[i] + ".") ||
        range.key.starts_with(fmt::format("method.{}.", i + 1)))
      return {methods[i]};
  return methods;
}

std::vector<std::string> Discoveries::summary() const {
  std::vector<std::string> sentences;
  sentences.reserve(margins.size() + search.methods.size());
  for (const std::vector<Margin>& along_a_key : margins)
    sentences.push_back(margin_sentence(along_a_key));
  for (const MethodSearch& method : search.methods)
    sentences.push_back(method.sentence);
  return sentences;
}

std::vector<std::string> Discoveries::unexpected(const Scenario& scenario) const {
  std::vector<std::string> names;
  for (const MethodEntry& entry : scenario.methods) {
    bool fails = std::ranges::any_of(search.methods, [&](const MethodSearch& method) {
      return method.method == entry.name && (method.failed > 0 || method.fails_without_faults);
    });
    for (const std::vector<Margin>& along_a_key : margins)
      for (const Margin& margin : along_a_key)
        fails |= margin.method == entry.name && margin.fails_from;
    if (fails && entry.expect == Status::converged)
      names.push_back(entry.name);
  }
  return names;
}

Discoveries carry_out(const Study& study, Trials& trials, const SearchLog& log) {
  Discoveries found;
  try {
    for (const Range& range : study.margins)
      found.margins.push_back(find_margins(study, range, trials, log));
    if (study.plans > 0)
      found.search = search_for_failures(trials, study.scenario, study.written, study.plans,
                                         study.within, log);
  } catch (const Interrupted&) {
    return found;
  }
  found.finished = true;
  return found;
}

}  // namespace adlm::stress
