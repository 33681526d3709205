#include <fmt/format.h>

#include "adlm/cli/commands.hpp"
#include "adlm/cli/memory_need.hpp"
#include "adlm/cli/study_run.hpp"
#include "adlm/core/text.hpp"
#include "adlm/output/display.hpp"
#include "adlm/output/progress.hpp"
#include "adlm/output/result_folder.hpp"
#include "adlm/study/digest.hpp"
#include "adlm/study/one_run.hpp"
#include "adlm/study/pool.hpp"
#include "adlm/study/report.hpp"
#include "adlm/study/sweep_folder.hpp"

namespace adlm {
namespace {

/// The runs of a plan that its folder does not have yet.
class SweepJobs final : public Jobs {
 public:
  SweepJobs(const Plan& plan, std::filesystem::path path, SweepFolder& folder, EngineKind engine,
            const Host& host)
      : plan_(&plan),
        runner_{std::move(path), engine, plan.extra_columns, &host},
        folder_(&folder),
        host_(&host) {
    // Seed by seed, so that a sweep cut short has treated its settings alike, and so that the
    // runs done are a fair guide to the time left.
    for (const std::int64_t seed : plan.grid.seeds)
      for (const auto& [setting, overrides] : plan.settings)
        if (!folder.has({setting, seed}))
          runs_.push_back({setting, seed});
  }

  void run(std::size_t processes, bool quiet) {
    if (!quiet)
      progress_.emplace(host_->err, host_->err_is_terminal, folder_->size(), plan_->grid.runs,
                        host_->wall_s());
    run_in_children(*this, runs_.size(), processes, host_->fork);
  }

  void enter_child() override { folder_->unlock(); }

  std::string work(std::size_t job) override {
    const SweepRun& run = runs_[job];
    return runner_
        .run(plan_->grid.methods[run.setting.method], plan_->settings.at(run.setting), run.seed)
        .pack();
  }

  void collect(std::size_t job, std::string result) override {
    folder_->add(runs_[job], RunRows::unpack(result));
  }

  bool should_stop() override {
    if (progress_)
      progress_->show(folder_->size(), host_->wall_s());
    return host_->interrupted();
  }

  std::string describe(std::size_t job) const override {
    const SweepRun& run = runs_[job];
    std::string text = "the run of " + plan_->grid.methods[run.setting.method] + " with ";
    for (const std::string& assignment : plan_->settings.at(run.setting))
      text += assignment + ", ";
    return text + fmt::format("seed {}", run.seed);
  }

 private:
  const Plan* plan_;
  StudyRunner runner_;
  SweepFolder* folder_;
  const Host* host_;
  std::vector<SweepRun> runs_;
  std::optional<SweepProgress> progress_;
};

Plan plan_and_warn(const SweepOptions& options, const Host& host) {
  std::vector<Axis> axes;
  axes.reserve(options.vary.size());
  for (const std::string& flag : options.vary)
    axes.push_back(parse_axis(flag));
  Plan plan = make_plan(options.scenario.file, options.scenario.overrides, std::move(axes),
                        options.seeds ? parse_seeds(*options.seeds) : std::vector<std::int64_t>{},
                        host.catalog);
  for (const std::string& warning : plan.warnings)
    host.err << "warning: " << message_line(warning);
  return plan;
}

std::string plan_text(const Plan& plan, std::size_t done, std::size_t processes) {
  constexpr std::size_t indent = 10;
  const Grid& grid = plan.grid;
  std::string text = hanging("problem", indent, grid.problem);
  text += hanging("methods", indent, listed(grid.methods, 10));
  for (const Axis& axis : grid.axes)
    text += hanging("vary", indent, axis.key + ": " + listed(axis.values, 10));
  const std::string seeds = grid.seeds.size() == 1 ? fmt::format("seed {} alone", grid.seeds[0])
                                                   : fmt::format("{} seeds", grid.seeds.size());
  return text + hanging("runs", indent,
                        fmt::format("{}: {} with {}, {} at a time{}", grid.runs,
                                    counted(std::ssize(plan.settings), "setting"), seeds, processes,
                                    done > 0 ? fmt::format("; resuming after {}", done) : ""));
}

}  // namespace

ExitCode sweep_command(const SweepOptions& options, const Host& host) {
  const Plan plan = plan_and_warn(options, host);
  if (host.interrupted())
    return ExitCode::interrupted;
  const auto path = claim_sweep_folder(plan, options.out, options.force, options.scenario.file);
  SweepFolder folder(path, plan, options.force);
  const std::size_t processes = options.jobs > 0 ? options.jobs : usable_cores();
  if (const auto warning = memory_warning(std::min(processes, plan.grid.runs)))
    host.err << "warning: " << *warning << '\n';
  if (!options.quiet)
    host.err << plan_text(plan, folder.size(), processes) << '\n';

  const auto how_far = [&] {
    return fmt::format("{} of {} runs are in {}, and the same command resumes the sweep",
                       folder.size(), plan.grid.runs, path.string());
  };
  try {
    SweepJobs(plan, path, folder, options.engine, host).run(processes, options.quiet);
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(fmt::format("{}. {}", error.what(), how_far()));
  }

  folder.sort_rows();
  const Digest digest = Digest::read(path);
  replace_file(path / "sweep_summary.csv", digest.to_csv());
  write_report(path, host.catalog);
  host.out << digest.to_text();
  if (digest.unexpected > 0)
    host.out << fmt::format("The scenario expects another status of {}.\n",
                            counted(static_cast<std::int64_t>(digest.unexpected), "run"));
  if (digest.runs < plan.grid.runs) {
    host.out << "\nInterrupted: " << how_far() << ".\n";
    return ExitCode::interrupted;
  }
  host.out << where_results_are(path);
  return digest.unexpected > 0 ? ExitCode::unexpected_status : ExitCode::ok;
}

}  // namespace adlm
