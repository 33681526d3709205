#include "soak/soak.hpp"

#include <csignal>
#include <cstring>
#include <ctime>
#include <optional>
#include <sstream>
#include <utility>

#include <fmt/format.h>
#include <unistd.h>

#include "adlm/output/result_folder.hpp"
#include "adlm/simulation/direct_engine.hpp"
#include "adlm/study/pool.hpp"
#include "support/trial.hpp"

namespace adlm::test {
namespace {

/// The engines give the same bytes, and `direct` is quicker. But only actors can wait for ever.
constexpr std::uint64_t seeds_per_run_on_actors = 50;
/// The log of the rounds and the report cost half as much again as a small run.
constexpr std::uint64_t seeds_per_whole_command = 25;
/// About a hundred times the mean. Such a run is no offence, but worth a look.
constexpr double slow_s = 2;

struct Ending {
  std::string status = "none";
  std::string offence;
  double cpu_s = 0;
};

/// As `adlm run`, but it writes only the answer and the verdict.
Ending run_briefly(const std::filesystem::path& file, const std::filesystem::path& out) {
  const Scenario scenario = load_scenario(file);
  const MethodEntry& entry = scenario.methods.front();
  ResultFolder folder(claim_folder(out, false, file), scenario, false);
  folder.begin(entry);
  DirectEngine engine;
  RunLog silent;
  Outcome outcome = run_method(engine, scenario.world(entry), scenario.stop, silent);
  if (outcome.status == Status::failed && !outcome.solution)
    return {.offence = "crash: " + outcome.reason};
  const std::array verdicts{make_verdict(entry, std::move(outcome), folder)};
  folder.summarize(verdicts);
  return {std::string(name_of(verdicts[0].outcome.status))};
}

Ending run_command(const std::filesystem::path& file, const std::filesystem::path& out,
                   bool on_actors) {
  const Trial trial = Trial::of_file(file, {on_actors ? "--threads=2" : "--engine=direct"});
  if (trial.code != 0)
    return {.offence = fmt::format("exit code {}: {}", trial.code, unwrapped(trial.err))};
  Ending ending{trial.text("status")};
  std::filesystem::rename(trial.folder(), out);
  return ending;
}

Ending run_and_check(std::uint64_t seed, const RandomScenario& scenario) {
  const Scratch folder;
  const auto file = scenario.write(folder.path());
  Ending ending = seed % seeds_per_whole_command != 0
                      ? run_briefly(file, folder / "out")
                      : run_command(file, folder / "out", seed % seeds_per_run_on_actors == 0);
  if (ending.status == "converged")
    for (const Promise& promise : scenario.promises(read_answer(folder / "out")))
      if (!promise.is_kept())
        ending.offence += fmt::format("{}{} is {:.3g}, and may be {:.3g}",
                                      ending.offence.empty() ? "false `converged`: " : "; ",
                                      promise.name, promise.value, promise.limit);
  return ending;
}

class SoakJobs final : public Jobs {
 public:
  SoakJobs(const SoakOptions& options, std::ostream& log)
      : options_(&options), log_(&log), left_(options.seeds) {}

  /// The pool stops at a child's death, so it is started again on the seeds that are left.
  SoakResult run() {
    while (!left_.empty()) {
      seeds_.assign(left_.begin(), left_.end());
      try {
        run_in_children(*this, seeds_.size(), options_->jobs);
      } catch (const std::runtime_error& error) {
        const auto seed = std::exchange(failed_, std::nullopt);
        if (!seed)
          throw;
        const bool hung = contains(error.what(), ::strsignal(SIGALRM));
        note(*seed, {.offence = hung ? fmt::format("hang: no end in {} s", options_->hang_s)
                                     : error.what()});
      }
    }
    return result_;
  }

 private:
  std::string work(std::size_t job) override {
    const std::uint64_t seed = seeds_[job];
    const std::clock_t start = std::clock();
    ::alarm(options_->hang_s);
    const Ending ending = run_and_check(seed, RandomScenario(seed, options_->among));
    ::alarm(0);
    const double cpu_s = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    return fmt::format("{} {} {}", ending.status, cpu_s, ending.offence);
  }

  void collect(std::size_t job, std::string result) override {
    std::istringstream words(result);
    Ending ending;
    std::getline(words >> ending.status >> ending.cpu_s >> std::ws, ending.offence);
    note(seeds_[job], ending);
  }

  bool should_stop() override { return false; }

  std::string describe(std::size_t job) const override {
    failed_ = seeds_[job];
    return "crash";
  }

  void note(std::uint64_t seed, const Ending& ending) {
    left_.erase(seed);
    const RandomScenario scenario(seed, options_->among);
    SoakCount& count = result_.counts[{scenario.kind(), scenario.algorithm()}];
    ++count.runs;
    ++count.statuses[ending.status];
    count.cpu_s += ending.cpu_s;
    const auto tell = [&](const std::string& what) {
      *log_ << fmt::format("seed {}, {} by {}: {}\n  adlm run {}\n", seed, scenario.kind(),
                           scenario.algorithm(), what,
                           scenario.write(options_->out / std::to_string(seed)).string());
    };
    if (!ending.offence.empty()) {
      ++count.offences;
      tell(result_.offences[seed] = ending.offence);
    } else if (ending.cpu_s > slow_s) {
      tell(fmt::format("slow, at {:.1f} CPU s", ending.cpu_s));
    }
    if (!left_.empty() && left_.size() % 5000 == 0)
      *log_ << left_.size() << " to go\n";
    log_->flush();
  }

  const SoakOptions* options_;
  std::ostream* log_;
  std::set<std::uint64_t> left_;
  std::vector<std::uint64_t> seeds_;  ///< of the pool's jobs
  mutable std::optional<std::uint64_t> failed_;
  SoakResult result_;
};

}  // namespace

double SoakCount::converged_share() const {
  const auto found = statuses.find("converged");
  return found == statuses.end() ? 0 : static_cast<double>(found->second) / runs;
}

SoakCount SoakResult::count(const std::string& kind, const std::string& algorithm) const {
  SoakCount sum;
  for (const auto& [names, part] : counts) {
    if ((!kind.empty() && kind != names.first) || (!algorithm.empty() && algorithm != names.second))
      continue;
    sum.runs += part.runs;
    sum.offences += part.offences;
    sum.cpu_s += part.cpu_s;
    for (const auto& [status, runs] : part.statuses)
      sum.statuses[status] += runs;
  }
  return sum;
}

std::string SoakResult::table() const {
  constexpr std::string_view layout = "{:<19}{:<18}{:>7}{:>11}{:>10}{:>8}  {}\n";
  std::string text =
      fmt::format(layout, "kind", "method", "runs", "converged", "offences", "CPU s", "the others");
  const auto add_row = [&](const std::string& kind, const std::string& algorithm) {
    const SoakCount sum = count(kind, algorithm);
    std::string others;
    for (const auto& [status, runs] : sum.statuses)
      if (status != "converged")
        others += fmt::format("{}{} {}", others.empty() ? "" : ", ", runs, status);
    text += fmt::format(layout, kind.empty() ? "all" : kind, algorithm.empty() ? "all" : algorithm,
                        sum.runs, fmt::format("{:.1f}%", 100 * sum.converged_share()), sum.offences,
                        fmt::format("{:.1f}", sum.cpu_s), others);
  };
  for (auto row = counts.begin(); row != counts.end();) {
    const auto& [kind, algorithm] = row->first;
    add_row(kind, algorithm);
    if (++row == counts.end() || row->first.first != kind)
      add_row(kind, "");
  }
  add_row("", "auto");
  add_row("", "");
  return text;
}

SoakResult soak(const SoakOptions& options, std::ostream& log) {
  return SoakJobs(options, log).run();
}

}  // namespace adlm::test
