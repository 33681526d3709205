#include "adlm/cli/commands.hpp"
#include "adlm/cli/engine_commands.hpp"
#include "adlm/output/display.hpp"

namespace adlm {
namespace {

void add_scenario_options(CLI::App& command, ScenarioOptions& options) {
  command.add_option("SCENARIO", options.file, "A scenario file, in TOML")->required();
  command.add_option("--set", options.overrides, "Override a key, as in network.loss=20%")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

void add_seed_option(CLI::App& command, ScenarioOptions& options) {
  command.add_option("--seed", options.seed, "Override the seed")->type_name("N");
}

void add_run(CLI::App& app, RunOptions& options, Action& chosen) {
  CLI::App* run = app.add_subcommand("run", "Run a scenario and write its results");
  add_scenario_options(*run, options.scenario);
  add_seed_option(*run, options.scenario);
  run->add_option_function<std::string>(
         "--out", [&](const std::string& path) { options.out = path; },
         "The result folder; by default a new one under results/")
      ->type_name("DIR");
  run->add_flag("--force", options.force, "Replace the results that are in DIR");
  run->add_flag("--quiet", options.quiet, "Print only warnings and verdicts");
  run->add_flag("--trace", options.trace, "Write every packet to trace.csv");
  run->callback([&] { chosen = [&](const Host& host) { return run_command(options, host); }; });
  add_engine_commands(app, *run, options.engine, chosen);
}

void add_check(CLI::App& app, ScenarioOptions& options, Action& chosen) {
  CLI::App* check =
      app.add_subcommand("check", "Validate a scenario, and print it with every default");
  add_scenario_options(*check, options);
  add_seed_option(*check, options);
  check->callback([&] { chosen = [&](const Host& host) { return check_command(options, host); }; });
}

ExitCode dispatch(std::vector<std::string> arguments, const Host& host) {
  CLI::App app(
      "Will this distributed optimization converge on my network, to the right answer, "
      "and at what cost?",
      "adlm");
  app.set_version_flag("--version", "adlm " ADLM_VERSION);
  app.require_subcommand(0, 1);
  app.footer(
      "Exit codes: 0 the runs ended, 1 a failure, 2 bad input, 3 an `expect` was not met, "
      "130 interrupted.");

  Action chosen;
  RunOptions run_options;
  add_run(app, run_options, chosen);
  ScenarioOptions check_options;
  add_check(app, check_options, chosen);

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

int run_command_line(std::vector<std::string> arguments, const Host& host) {
  ExitCode code = ExitCode::failure;
  try {
    code = dispatch(std::move(arguments), host);
    if (!host.out.flush())
      throw std::runtime_error("cannot write to the standard output");
  } catch (const InputError& error) {
    host.err << printable(error.what()) << '\n';
    code = ExitCode::bad_input;
  } catch (const std::bad_alloc&) {
    host.err << "adlm: out of memory\n";
  } catch (const std::exception& error) {
    host.err << "adlm: " << printable(error.what()) << '\n';
    code = ExitCode::failure;
  }
  return static_cast<int>(code);
}

}  // namespace adlm
