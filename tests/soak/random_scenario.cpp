#include "soak/random_scenario.hpp"

#include <fstream>
#include <sstream>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "support/trial.hpp"

namespace adlm::test {
namespace {

/// `auto` is what most runs use, and it gets the rounds that its searches and restarts need.
constexpr double share_of_auto = 0.4;
constexpr int rounds_of_auto = 1200;
constexpr int rounds_of_others = 400;

const Family& draw_family(Dice& dice, std::span<const Family> among) {
  std::vector<const Family*> lots;
  for (const Family& family : among)
    lots.insert(lots.end(), family.weight, &family);
  return *dice.pick(lots);
}

}  // namespace

RandomScenario::RandomScenario(std::uint64_t seed, std::span<const Family> among) {
  Dice dice(seed);
  const Family& family = draw_family(dice, among);
  kind_ = family.kind;
  algorithm_ = dice.chance(share_of_auto) ? "auto" : dice.pick(family.algorithms);
  problem_ = family.draw(dice, algorithm_);
  text_ = fmt::format(
      "seed = {}\n\n[problem]\nkind = '{}'\n{}\n[[method]]\nalgorithm = '{}'\n{}\n"
      "[stop]\nmax_rounds = {}\n{}",
      seed, kind_, problem_.keys, algorithm_, problem_.method_keys,
      algorithm_ == "auto" ? rounds_of_auto : rounds_of_others, problem_.stop_keys);
  if (dice.chance(0.1))
    return;
  draw_network(dice);
  draw_schedule(dice);
  for (int left = dice.pick<int>({0, 0, 1, 1, 2, 3}); left > 0; --left)
    draw_event(dice);
  if (!forgets_)
    final_network_.forgotten.clear();
  if (is_centralized(algorithm_)) {
    final_network_ = {};
    last_change_s_ = 0;
  }
}

void RandomScenario::draw_network(Dice& dice) {
  text_ += "\n[network]\n";
  text_ += dice.line({"", "", "delay = '50ms'", "delay = '10ms'\njitter = '8ms'",
                      "delay = '90ms'\njitter = '70ms'", "delay = '250ms'\njitter = '20ms'"});
  text_ += "distribution = ";
  text_ += dice.line({"'uniform'", "'normal'", "'exponential'", "'lognormal'", "'pareto'"});
  text_ += dice.line({"", "", fmt::format("loss = {:.2f}", dice.uniform(0, 0.5)), "loss = 0.05",
                      "loss = { enter = 0.05, leave = 0.3 }",
                      "loss = { enter = 0.01, leave = 0.08, bad = 0.95, good = 0.02 }"});
  text_ += dice.line({"", "", "duplicate = 0.2"});
  if (dice.chance(0.15))
    text_ += dice.line(
        {"quantize = 44", "quantize = 32", "quantize = 20", "rate = '16kbit'\nqueue = 400"});
  if (dice.chance(0.1)) {
    const NodePair link = dice.pick(problem_.links);
    const bool dead = problem_.takes_lasting_faults && dice.chance(0.5);
    text_ += "links = 'links.csv'\n";
    problem_.files["links.csv"] =
        fmt::format("from,to,loss\n{},{},{}\n", problem_.nodes[link.first],
                    problem_.nodes[link.second], dead ? "100%" : "70%");
    if (dead)
      final_network_.forgotten.insert(link);
  }
}

void RandomScenario::draw_schedule(Dice& dice) {
  text_ += "\n[schedule]\n";
  // A period that is left to the program is up to a few seconds, and no timeout may be shorter.
  const bool sets_period = dice.chance(0.7);
  text_ += sets_period ? "period = '100ms'\n" : "";
  // These converge on little else.
  const bool is_fragile =
      algorithm_ == "extra" || algorithm_ == "nids" || algorithm_ == "gradient-tracking";
  text_ += dice.chance(is_fragile ? 0.6 : 0.25)
               ? "mode = 'sync'\n"
               : dice.line({"", "", "mode = 'async'", "mode = 'async'\ndrift = 0.3",
                            "mode = 'async'\nphase = 'aligned'"});
  forgets_ = problem_.takes_forget_after && dice.chance(0.5);
  if (forgets_)
    text_ += fmt::format("forget_after = '{}s'\n", sets_period ? dice.number({0.3, 1, 2}) : 10);
  const std::string slow = dice.pick(problem_.nodes);
  text_ += dice.line({"", "", "", "", sets_period ? "max_staleness = '400ms'" : "",
                      fmt::format("stragglers = {{ '{}' = '{}ms' }}", slow, dice.between(30, 400)),
                      "compute = { mean = '20ms', jitter = '20ms' }"});
}

void RandomScenario::draw_event(Dice& dice) {
  // Some come after the run would have converged.
  const std::uint32_t at_ms = 25 * dice.below(dice.chance(0.7) ? 120 : 800);
  const bool lasts = problem_.takes_lasting_faults && dice.chance(forgets_ ? 0.4 : 0.1);
  const std::uint32_t until_ms = lasts ? at_ms : at_ms + 25 * dice.between(1, 160);
  last_change_s_ = std::max(last_change_s_, until_ms / 1000.0);
  text_ += fmt::format("\n[[event]]\nat = '{}ms'\n", at_ms);
  if (!lasts)
    text_ += fmt::format("until = '{}ms'\n", until_ms);

  auto [a, b] = dice.pick(problem_.links);
  if (dice.chance(0.5))
    std::swap(a, b);
  const std::vector<std::string>& names = problem_.nodes;
  FinalNetwork healed;
  FinalNetwork& after = lasts ? final_network_ : healed;
  if (const double lot = dice.uniform(); lot < 0.4) {
    text_ += fmt::format("crash = ['{}']\n", names[a]);
    text_ += lasts ? "" : dice.line({"", "keep_state = false"});
    after.down.insert(a);
  } else if (lot < 0.6) {
    const std::set group{a, names.size() > 2 && dice.chance(0.5) ? b : a};
    text_ += fmt::format("partition = [['{}'{}]]\n", names[a],
                         group.size() > 1 ? ", '" + names[b] + "'" : "");
    for (const NodePair& link : problem_.links)
      if (group.contains(link.first) != group.contains(link.second))
        after.forgotten.insert(link);
  } else if (lot < 0.8) {
    text_ += fmt::format("cut = [['{}', '{}']]\n", names[a], names[b]);
    after.forgotten.emplace(a, b);
  } else {
    text_ += dice.line({"loss = 0.6", lasts ? "duplicate = 0.5" : "loss = 1", "delay = '400ms'"});
  }
}

std::filesystem::path RandomScenario::write(const std::filesystem::path& folder) const {
  std::filesystem::create_directories(folder);
  const auto save = [&](const std::string& name, const std::string& bytes) {
    if (!(std::ofstream(folder / name) << bytes << std::flush))
      throw std::runtime_error("cannot write " + (folder / name).string());
    return folder / name;
  };
  for (const auto& [name, bytes] : problem_.files)
    save(name, bytes);
  return save("scenario.toml", text_);
}

std::vector<Promise> RandomScenario::promises(const Answer& answer) const {
  std::vector<Promise> all = problem_.check(answer, final_network_);
  all.push_back({"the time of the last event", last_change_s_, answer.at("summary/time_s")});
  all.push_back({"the certificate's refusal", 1 - answer.at("summary/certificate/certified"), 0});
  return all;
}

Answer read_answer(const std::filesystem::path& folder) {
  Answer answer;
  const auto summary = nlohmann::json::parse(read_bytes(folder / "summary.json"));
  const auto fields = summary.at("runs").at(0).flatten();
  for (const auto& [name, value] : fields.items())
    if (value.is_number() || value.is_boolean())
      answer["summary" + name] = value.is_number() ? value.get<double>() : value ? 1 : 0;
  for (const auto& entry : summary.at("files")) {
    const std::filesystem::path file = entry.get<std::string>();
    if (file == "convergence.csv" || file == "frames.csv")
      continue;
    std::istringstream lines(read_bytes(folder / file));
    std::string line;
    std::getline(lines, line);
    for (const auto header = cells_of(line); std::getline(lines, line);) {
      const auto cells = cells_of(line);
      for (std::size_t i = 2; i < cells.size(); ++i) {
        char* end = nullptr;
        if (const double value = std::strtod(cells[i].c_str(), &end); end != cells[i].c_str())
          answer[fmt::format("{}/{}/{}", file.stem().string(), cells[1], header.at(i))] = value;
      }
    }
  }
  return answer;
}

}  // namespace adlm::test
