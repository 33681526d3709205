#include "adlm/cli/stress.hpp"

#include <fmt/format.h>

#include "adlm/cli/memory_need.hpp"
#include "adlm/cli/study_run.hpp"
#include "adlm/core/text.hpp"
#include "adlm/output/display.hpp"
#include "adlm/output/progress.hpp"
#include "adlm/output/result_folder.hpp"
#include "adlm/study/pool.hpp"
#include "adlm/study/stress/failure_text.hpp"
#include "adlm/study/stress/stress_folder.hpp"

namespace adlm {
namespace {

constexpr std::size_t stress_indent = 10;

/// Does each batch of trials that the stages ask for, and shows how far they have come.
class StressJobs final : public Jobs {
 public:
  using Collect = std::function<void(std::size_t, RunRows)>;

  StressJobs(StudyRunner runner, stress::StressFolder& folder, std::size_t processes, bool quiet)
      : runner_(std::move(runner)), folder_(&folder), processes_(processes), quiet_(quiet) {}

  void begin_stage(const std::string& label, const std::string& text, std::size_t runs) {
    end_stage();
    if (!quiet_)
      runner_.host->err << hanging(label, stress_indent, text);
    stage_runs_ = runs;
  }

  void end_stage() { progress_.reset(); }

  bool run(std::span<const stress::Trial> trials, const Collect& collect) {
    const Host& host = *runner_.host;
    if (!quiet_ && !progress_) {
      done_ = stage_runs_ - std::min(stage_runs_, trials.size());
      progress_.emplace(host.err, host.err_is_terminal, done_, stage_runs_, host.wall_s());
    }
    trials_ = trials;
    collect_ = &collect;
    run_in_children(*this, trials.size(), processes_, host.fork);
    return !host.interrupted();
  }

  void enter_child() override { folder_->unlock(); }

  std::string work(std::size_t job) override {
    const stress::Trial& trial = trials_[job];
    try {
      return runner_.run(trial.method, trial.changes, trial.seed).pack();
    } catch (const std::runtime_error& error) {
      // A node that throws when a packet is missing is just what a stress test looks for.
      const std::string reason = error.what();
      if (!reason.starts_with("the actor of node ") || reason.find("out of memory") != reason.npos)
        throw;
      return failed_rows(trial.method, reason, runner_.extra_columns).pack();
    }
  }

  void collect(std::size_t job, std::string result) override {
    (*collect_)(job, RunRows::unpack(result));
    ++done_;
  }

  bool should_stop() override {
    if (progress_)
      progress_->show(done_, runner_.host->wall_s());
    return runner_.host->interrupted();
  }

  std::string describe(std::size_t job) const override {
    const stress::Trial& trial = trials_[job];
    std::string text = "the run of " + trial.method + " with ";
    for (const std::string& change : trial.changes)
      text += change + ", ";
    return text + fmt::format("seed {}", trial.seed);
  }

 private:
  StudyRunner runner_;
  stress::StressFolder* folder_;
  std::size_t processes_;
  bool quiet_;
  std::span<const stress::Trial> trials_;
  const Collect* collect_ = nullptr;
  std::size_t stage_runs_ = 0;  ///< 0 if that is not known
  std::size_t done_ = 0;
  std::optional<SweepProgress> progress_;
};

std::string study_text(const stress::Study& study, std::size_t done, std::size_t processes) {
  const Grid& grid = study.plan.grid;
  return hanging("problem", stress_indent, grid.problem) +
         hanging("methods", stress_indent, listed(grid.methods, 10)) +
         hanging("runs", stress_indent,
                 fmt::format("{} at a time{}", processes,
                             done > 0 ? fmt::format("; resuming after {}", done) : ""));
}

std::string discoveries_text(const stress::Discoveries& found, const std::filesystem::path& path) {
  constexpr std::size_t failures_shown = 20;
  std::string text;
  for (const std::vector<stress::Margin>& margins : found.margins) {
    text += "\n" + printable(margins[0].range.key) + "\n" + margin_table(margins);
    for (const stress::Margin& margin : margins)
      if (const std::string remarks = margin.remarks(); !remarks.empty())
        text += hanging("", 0, remarks);
  }
  if (!found.margins.empty())
    text += "\nIn brackets: the 95% interval of the share of seeds that pass.\n";
  const std::vector<stress::Failure>& failures = found.search.failures;
  for (std::size_t i = 0; i < std::min(failures.size(), failures_shown); ++i)
    text += fmt::format("\n{}     {}: adlm run {}\n",
                        hanging(std::to_string(i + 1), 5, failures[i].sentence),
                        stress::count_of(failures[i].plans.size(), "plan"),
                        printable((path / stress::failure_file(i + 1)).string()));
  if (failures.size() > failures_shown)
    text += fmt::format("\nThe report has {} more.\n", failures.size() - failures_shown);
  text += '\n';
  for (const std::string& sentence : found.summary())
    text += hanging("", 0, sentence);
  return text;
}

}  // namespace

ExitCode stress_command(const StressOptions& options, const Host& host) {
  const stress::Study study(options.scenario.file, options.scenario.overrides,
                            options.scenario.seed, options.request, host.catalog);
  const auto warn = [&](const std::string& text) { host.err << "warning: " << message_line(text); };
  std::ranges::for_each(study.plan.warnings, warn);
  if (host.interrupted())
    return ExitCode::interrupted;
  stress::StressFolder folder(study, options.out, options.force);
  const std::filesystem::path& path = folder.path();
  const std::size_t processes = options.jobs > 0 ? options.jobs : usable_cores();
  if (const auto warning = memory_warning(processes))
    warn(*warning);

  StressJobs jobs({path, options.engine, study.plan.extra_columns, &host, stress::Ending::refusal},
                  folder, processes, options.quiet);
  std::vector<std::string> keys(study.margins.size());
  std::ranges::transform(study.margins, keys.begin(), &stress::Range::key);
  stress::Trials trials(path / "stress.csv", keys, study.plan.extra_columns, study.worse,
                        std::bind_front(&StressJobs::run, &jobs));
  if (!options.quiet)
    host.err << study_text(study, trials.size(), processes);

  const auto how_far = [&] {
    return fmt::format("{} has {}, and the same command resumes the stress test", path.string(),
                       stress::count_of(trials.size(), "run"));
  };
  const stress::SearchLog log{std::bind_front(&StressJobs::begin_stage, &jobs),
                              [&](const std::string& text) {
                                jobs.end_stage();
                                warn(text);
                              }};
  stress::Discoveries found;
  try {
    found = carry_out(study, trials, log);
  } catch (const InputError&) {
    throw;
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(fmt::format("{}. {}", error.what(), how_far()));
  }
  jobs.end_stage();

  if (found.finished)
    trials.sort_rows();
  folder.save(found, trials.size());
  stress::write_stress_report(path);
  host.out << discoveries_text(found, path);
  if (!found.finished) {
    host.out << "Interrupted: " << how_far() << ".\n";
    return ExitCode::interrupted;
  }
  const std::vector<std::string> unexpected = found.unexpected(study.scenario);
  if (!unexpected.empty())
    host.out << hanging(
        "", 0, "The scenario expects " + stress::joined_by_and(unexpected) + " to converge.");
  host.out << where_results_are(path);
  return unexpected.empty() ? ExitCode::ok : ExitCode::unexpected_status;
}

}  // namespace adlm
