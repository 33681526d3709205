#include <sstream>

#include "adlm/cli/commands.hpp"
#include "adlm/cli/engine_commands.hpp"
#include "adlm/cli/memory_need.hpp"
#include "adlm/cli/stress.hpp"
#include "adlm/core/text.hpp"
#include "adlm/output/display.hpp"
#include "adlm/study/report.hpp"

namespace adlm {
namespace {

void add_scenario_options(CLI::App& command, ScenarioOptions& options) {
  command.add_option("SCENARIO", options.file, "A scenario file, in TOML")
      ->type_name("")
      ->required();
  command.add_option("--set", options.overrides, "Override a key, as in network.loss=20%")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

void add_seed_option(CLI::App& command, ScenarioOptions& options) {
  command.add_option("--seed", options.seed, "Override the seed")->type_name("N");
}

void add_out_option(CLI::App& command, std::optional<std::filesystem::path>& out) {
  command
      .add_option_function<std::string>(
          "--out", [&](const std::string& path) { out = path; },
          "The result folder; by default a new one under results/")
      ->type_name("DIR");
}

void add_jobs_option(CLI::App& command, std::size_t& jobs) {
  command.add_option("--jobs,--threads", jobs, "Runs at a time; by default one for each core")
      ->type_name("N")
      ->check(CLI::Range(1, 1024).description(""));
}

void add_new(CLI::App& app, NewOptions& options, const Catalog& catalog, Action& chosen) {
  std::string kinds;
  for (const auto& [name, kind] : catalog.kinds)
    if (kind.starter.text)
      kinds += (kinds.empty() ? "" : ", ") + name + (name == options.kind ? " (the default)" : "");
  CLI::App* command = app.add_subcommand("new", "Write a commented scenario to start from");
  command->add_option("FILE", options.file, "The file to write; by default scenario.toml")
      ->type_name("");
  command->add_option("--kind", options.kind, kinds)->type_name("KIND");
  command->add_option("--nodes", options.nodes, "Your table of id, role, x, y[, z]")
      ->type_name("CSV");
  command->add_option("--ranges", options.ranges, "Your table of from, to, range[, sigma]")
      ->type_name("CSV");
  command->add_flag("--force", options.force, "Replace FILE if it exists");
  command->footer("Example:\n  adlm new site.toml --nodes nodes.csv --ranges ranges.csv");
  command->callback([&] { chosen = [&](const Host& host) { return new_command(options, host); }; });
}

void add_check(CLI::App& app, ScenarioOptions& options, Action& chosen) {
  CLI::App* check =
      app.add_subcommand("check", "Validate a scenario, and print it with every default");
  add_scenario_options(*check, options);
  add_seed_option(*check, options);
  check->footer("Example:\n  adlm check site.toml --set schedule.mode=async");
  check->callback([&] { chosen = [&](const Host& host) { return check_command(options, host); }; });
}

void add_run(CLI::App& app, RunOptions& options, Action& chosen) {
  CLI::App* run = app.add_subcommand("run", "Run a scenario, and write its results and report");
  add_scenario_options(*run, options.scenario);
  add_seed_option(*run, options.scenario);
  add_out_option(*run, options.out);
  run->add_flag("--force", options.force, "Replace the results that are in DIR");
  run->add_flag("--quiet", options.quiet, "Print only warnings and verdicts");
  run->add_flag("--verbose", options.verbose, "With several methods, print each one in full");
  run->add_flag("--trace", options.trace, "Write every packet to trace.csv");
  run->footer(
      "In --set, method.rho applies to every method, and method.NAME.rho to one.\n"
      "Ctrl-C ends the run after its current round, and keeps the results.\n\n"
      "Example:\n  adlm run site.toml --set network.loss=30% --set network.delay=50ms");
  run->callback([&] { chosen = [&](const Host& host) { return run_command(options, host); }; });
  add_engine_commands(app, *run, options.engine, chosen);
}

void add_sweep(CLI::App& app, SweepOptions& options, Action& chosen) {
  CLI::App* sweep =
      app.add_subcommand("sweep", "Run a scenario at every combination of values and seeds");
  add_scenario_options(*sweep, options.scenario);
  sweep->add_option("--vary", options.vary, "A key and its values; repeat it for more keys")
      ->type_name("KEY=A,B,C")
      ->allow_extra_args(false);
  sweep->add_option("--seeds", options.seeds, "A range or a list; by default the scenario's seed")
      ->type_name("1..N");
  add_out_option(*sweep, options.out);
  add_jobs_option(*sweep, options.jobs);
  add_engine_option(*sweep, options.engine);
  sweep->add_flag("--force", options.force, "Start again, and replace the results in DIR");
  sweep->add_flag("--quiet", options.quiet, "Print only warnings and the table");
  sweep->footer(
      "The same command resumes a sweep that was interrupted or killed.\n\n"
      "Example:\n  adlm sweep site.toml --vary network.loss=0%,10%,30%,50% --seeds 1..100");
  sweep->callback([&] { chosen = [&](const Host& host) { return sweep_command(options, host); }; });
}

void add_stress(CLI::App& app, StressOptions& options, Action& chosen) {
  CLI::App* command = app.add_subcommand(
      "stress", "Find where a method breaks, and the smallest scenario that shows it");
  stress::Request& request = options.request;
  add_scenario_options(*command, options.scenario);
  command->add_option("--margin", request.margins, "Find the value of a key up to which it holds")
      ->type_name("KEY=LOW..HIGH")
      ->allow_extra_args(false);
  command->add_option("--seeds", request.seeds, "Those of a margin; by default 1..20")
      ->type_name("1..N");
  command
      ->add_option("--share", request.share, "A value holds if so many seeds pass; by default 90%")
      ->type_name("SHARE");
  command
      ->add_option("--search", request.plans, "Try N random plans of faults, and shrink failures")
      ->type_name("N")
      ->check(CLI::Range(std::size_t{1}, most_sweep_runs).description(""));
  command->add_option("--within", request.within, "The range that the plans draw a fault from")
      ->type_name("KEY=LOW..HIGH")
      ->allow_extra_args(false);
  add_seed_option(*command, options.scenario);
  command
      ->add_option("--worse", request.worse,
                   "A run fails this far above the objective with no faults; by default 1%")
      ->type_name("SHARE");
  add_out_option(*command, options.out);
  add_jobs_option(*command, options.jobs);
  add_engine_option(*command, options.engine);
  command->add_flag("--force", options.force, "Start again, and replace the results in DIR");
  command->add_flag("--quiet", options.quiet, "Print only warnings and what was found");
  command->footer(
      "A run fails if it does not converge within the scenario's budget, or ends at a worse\n"
      "objective. The exit code is 3 if a method with expect = \"converged\" fails.\n"
      "The same command resumes a stress test that was interrupted or killed.\n\n"
      "Examples:\n  adlm stress site.toml --margin network.loss=0..90%\n"
      "  adlm stress site.toml --search 200 --within network.delay=0..2s");
  command->callback(
      [&] { chosen = [&](const Host& host) { return stress_command(options, host); }; });
}

void add_report(CLI::App& app, std::string& folder, Action& chosen) {
  CLI::App* report = app.add_subcommand("report", "Rebuild report.html from a result folder");
  report
      ->add_option("DIR", folder, "The folder of a run, a sweep or a stress test, finished or not")
      ->type_name("")
      ->required();
  report->footer("Example:\n  adlm report results/site-1");
  report->callback([&] {
    chosen = [&](const Host& host) {
      const std::filesystem::path file = write_report(folder, host.catalog);
      host.out << "Wrote " << file.string() << '\n';
      return ExitCode::ok;
    };
  });
}

/// CLI11 would read 010 as octal, and refuse 008.
void read_numbers_as_decimal(CLI::App& app) {
  const auto without_leading_zeros = [](std::string text) {
    const std::size_t first = text.find_first_not_of(" +");
    while (first < text.size() && text[first] == '0' && text[first + 1] >= '0' &&
           text[first + 1] <= '9')
      text.erase(first, 1);
    return text;
  };
  for (CLI::App* command : app.get_subcommands({}))
    for (CLI::Option* option : command->get_options())
      if (option->get_type_name() == "N" || option->get_type_name().starts_with("N:"))
        option->transform(without_leading_zeros);
}

void check_subcommand(const std::string& word, const CLI::App& app) {
  std::vector<std::string> names;
  for (const CLI::App* command : app.get_subcommands({}))
    names.push_back(command->get_name());
  if (std::ranges::find(names, word) == names.end())
    throw InputError({"adlm"}, "there is no subcommand \"" + word + "\"" +
                                   did_you_mean(word, names) + "; write one of " +
                                   listed(names, names.size()));
}

ExitCode dispatch(std::vector<std::string> arguments, const Host& host) {
  CLI::App app(
      "Will this distributed optimization converge on my network, to the right answer, "
      "and at what cost?",
      "adlm");
  app.set_version_flag("--version", "adlm " ADLM_VERSION, "Print the version and exit");
  app.require_subcommand(0, 1);

  Action chosen;
  NewOptions new_options;
  add_new(app, new_options, host.catalog, chosen);
  ScenarioOptions check_options;
  add_check(app, check_options, chosen);
  RunOptions run_options;
  add_run(app, run_options, chosen);
  SweepOptions sweep_options;
  add_sweep(app, sweep_options, chosen);
  StressOptions stress_options;
  add_stress(app, stress_options, chosen);
  std::string report_folder;
  add_report(app, report_folder, chosen);
  read_numbers_as_decimal(app);
  // Last, since a subcommand inherits the footer that it finds.
  app.footer(
      "To start:\n  adlm new study.toml && adlm run study.toml\n\n"
      "`adlm SUBCOMMAND --help` lists its flags, and the file that `adlm new` writes explains\n"
      "the main scenario keys. An installation has the manual in share/doc/adlm, and example\n"
      "scenarios in share/adlm/scenarios.\n\n"
      "Exit codes:\n"
      "  0    the runs ended, whatever their status\n"
      "  1    the program, the disk or a worker failed\n"
      "  2    bad input\n"
      "  3    a method's `expect` was not met\n"
      "  130  interrupted");

  if (!arguments.empty() && !arguments[0].starts_with('-'))
    check_subcommand(arguments[0], app);
  try {
    std::ranges::reverse(arguments);
    app.parse(arguments);
  } catch (const CLI::ParseError& error) {
    return app.exit(error, host.out, host.err) == 0 ? ExitCode::ok : ExitCode::bad_input;
  }
  if (chosen)
    return chosen(host);
  host.err << app.help();
  return ExitCode::bad_input;
}

}  // namespace

ExitCode run_or_throw(std::vector<std::string> arguments, const Host& host) {
  Host tracking = host;
  tracking.catalog = track_memory(host.catalog);
  return dispatch(std::move(arguments), tracking);
}

int run_command_line(std::vector<std::string> arguments, const Host& host) {
  ExitCode code = ExitCode::failure;
  try {
    code = run_or_throw(std::move(arguments), host);
    if (!host.out.flush())
      throw std::runtime_error("cannot write to the standard output");
  } catch (const InputError& error) {
    // An error in a formula has further lines, which point at the column.
    std::istringstream lines(error.what());
    for (std::string line; std::getline(lines, line);)
      host.err << message_line(line);
    code = ExitCode::bad_input;
  } catch (const std::bad_alloc&) {
    host.err << "adlm: " << with_memory_advice() << '\n';
  } catch (const std::exception& error) {
    host.err << "adlm: " << message_line(with_memory_advice(error.what()));
    code = ExitCode::failure;
  }
  return static_cast<int>(code);
}

}  // namespace adlm
