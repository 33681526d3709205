// Runs the contestants one after another, each in a process of its own, and prints the tables.
// usage: referee [PART...]
#include <algorithm>
#include <chrono>
#include <cmath>
#include <fstream>
#include <map>

#include <fmt/format.h>

#include "adlm/core/random.hpp"
#include "adlm/output/display.hpp"
#include "benchmark/contest.hpp"
#include "support/process.hpp"

namespace adlm::benchmark {
namespace {

using test::Arguments;
using Table = std::vector<std::vector<std::string>>;

/// Other programs disturb a measurement only upward, so the best of a few is the truest.
constexpr int attempts = 3;

struct Contestant {
  std::string name;
  std::string program;
  Arguments flags;
  double messages;  ///< to time in one attempt: about a second's worth
  std::size_t most_nodes = 1'000'000;

  std::filesystem::path path() const { return test::binary_dir() / "benchmark" / program; }
};

Contestant adlm_with(const std::string& name, Arguments flags) {
  if (std::ranges::find(flags, "--threads") == flags.end())
    flags.insert(flags.end(), {"--threads", "1"});
  return {"adlm " + name, "timed_adlm", flags, 6e6};
}

const Contestant direct = adlm_with("direct", {"--engine=direct"});
const Contestant actors = adlm_with("actors", {});
const Contestant sync = adlm_with("direct, sync", {"--engine=direct", "--set=schedule.mode=sync"});
const Contestant async =
    adlm_with("direct, async", {"--engine=direct", "--set=schedule.mode=async"});
const Contestant automatic =
    adlm_with("direct, auto", {"--engine=direct", "--set=method.algorithm=auto"});
const Contestant bare_caf{"bare CAF", "bare_caf", {}, 4e6};
// Each with the quickest of ns-3's schedulers for it.
const Contestant ns3_events{"ns-3 events", "ns3_peer", {"events", "PriorityQueue"}, 2e6, 100'000};
const Contestant ns3_packets{
    "ns-3 packets", "ns3_peer", {"packets", "PriorityQueue"}, 6e5, 100'000};
const Contestant simgrid{"SimGrid", "simgrid_peer", {}, 2e5, 10'000};

std::string output_of(const Arguments& command) {
  const test::Printed printed = test::Process(command).wait();
  if (printed.code != 0)
    throw std::runtime_error(
        fmt::format("{} ended with {}:\n{}", command[0], printed.code, printed.err));
  return printed.out;
}

/// Nothing if the contestant is not installed, or would take minutes.
std::optional<Figures> measure(const Contestant& who, std::size_t nodes, std::int64_t rounds = 0) {
  if (!std::filesystem::exists(who.path()) || nodes > who.most_nodes)
    return std::nullopt;
  if (rounds == 0)
    rounds = std::max<std::int64_t>(1, std::llround(who.messages / (20.0 * nodes)));
  const test::Scratch scratch;
  Arguments command{who.path(), std::to_string(nodes), std::to_string(rounds)};
  if (who.program == direct.program)
    command = {who.path(), std::to_string(rounds),
               "run",      scratch.write("field.toml", scenario_text(nodes)),
               "--out",    scratch / "out"};
  command.insert(command.end(), who.flags.begin(), who.flags.end());
  return read_figures(output_of(command));
}

/// The best figures of each. They take turns, so that a busy spell hits them all.
std::map<std::string, Figures> race(const std::vector<Contestant>& field, std::size_t nodes,
                                    double Figures::*judged_by, std::int64_t rounds = 0) {
  std::map<std::string, Figures> best;
  for (int attempt = 0; attempt < attempts; ++attempt)
    for (const Contestant& who : field)
      if (const auto figures = measure(who, nodes, rounds))
        if (Figures& kept = best[who.name]; attempt == 0 || *figures.*judged_by < kept.*judged_by)
          kept = *figures;
  return best;
}

double nanoseconds_a_message(const Figures& figures) {
  return 1e9 * figures.cpu_s / figures.messages;
}

void show(const std::string& title, const Table& table) {
  fmt::print("{}\n{}\n", title, aligned(table, 1));
  std::fflush(stdout);
}

void compare_with_peers() {
  constexpr std::size_t nodes = 10'000;
  const std::vector field{direct,   actors,     sync,        async,  automatic,
                          bare_caf, ns3_events, ns3_packets, simgrid};
  const auto best = race(field, nodes, &Figures::cpu_s);
  Table table{{"", "ns a message", "times direct", "times actors", "us a node and round"}};
  for (const Contestant& who : field) {
    if (!best.contains(who.name)) {
      table.push_back({who.name, "not installed", "-", "-", "-"});
      continue;
    }
    const Figures& figures = best.at(who.name);
    const double time = nanoseconds_a_message(figures);
    table.push_back({who.name, fmt::format("{:.0f}", time),
                     fmt::format("{:.2f}", time / nanoseconds_a_message(best.at(direct.name))),
                     fmt::format("{:.2f}", time / nanoseconds_a_message(best.at(actors.name))),
                     fmt::format("{:.2f}", 1e6 * figures.cpu_s / nodes)});
  }
  show("CPU time at 10,000 nodes, on one thread", table);
}

void compare_sizes() {
  Table table{{"", "nodes", "ns a message", "us a node and round", "KB a node", "set-up s"}};
  for (const Contestant& who : {direct, actors, bare_caf, ns3_events, ns3_packets, simgrid})
    for (const std::size_t nodes : {1'000, 10'000, 100'000, 1'000'000}) {
      if (const auto figures = measure(who, nodes))
        table.push_back({who.name, std::to_string(nodes),
                         fmt::format("{:.0f}", nanoseconds_a_message(*figures)),
                         fmt::format("{:.2f}", 1e6 * figures->cpu_s / nodes),
                         fmt::format("{:.2f}", figures->peak_bytes / 1000 / nodes),
                         fmt::format("{:.1f}", figures->set_up_s)});
    }
  show("Growth, on one thread. Memory is the whole process; set-up includes the first round",
       table);
}

void compare_cores() {
  const std::vector field{adlm_with("1 thread", {}), adlm_with("2 threads", {"--threads", "2"}),
                          adlm_with("2 processes", {"--processes", "2"})};
  Table table{{"", "nodes", "ms a round", "speed-up"}};
  for (const std::size_t nodes : {100, 500, 2'000, 100'000}) {
    const auto best = race(field, nodes, &Figures::wall_s, nodes < 100'000 ? 60'000 / nodes : 5);
    for (const Contestant& who : field)
      table.push_back(
          {who.name, std::to_string(nodes), fmt::format("{:.2f}", 1e3 * best.at(who.name).wall_s),
           fmt::format("{:.2f}", best.at(field[0].name).wall_s / best.at(who.name).wall_s)});
  }
  show("Wall-clock time on two cores, which must be idle", table);
}

/// The peak of a whole `adlm run`, with its closing checks, its files and its report.
void measure_memory() {
  constexpr std::size_t nodes = 100'000;
  Table table{{"", "bytes a node"}};
  for (const char* flag : {"--engine=direct", "--threads=1", "--engine=actors"}) {
    const test::Scratch scratch;
    output_of({"time", "--format=%M", "--output", scratch / "peak", test::binary_dir() / "adlm",
               "run", scratch.write("field.toml", scenario_text(nodes)), "--out", scratch / "out",
               "--set=stop.max_rounds=20", flag});
    table.push_back(
        {flag, std::to_string(1024 * std::stoull(test::read_bytes(scratch / "peak")) / nodes)});
  }
  show("Peak memory of a whole run of 20 rounds, at 100,000 nodes", table);
}

/// A tag that roams a hall of 20 m by 12 m, and reads the anchors in its corners ten times a
/// second.
std::filesystem::path write_tag_log(std::size_t readings, const test::Scratch& scratch) {
  constexpr std::array<std::array<double, 2>, 4> corners{{{0, 0}, {20, 0}, {20, 12}, {0, 12}}};
  std::string anchors = "id,x,y\n";
  for (std::size_t i = 0; i < corners.size(); ++i)
    anchors += fmt::format("A{},{},{}\n", i, corners.at(i)[0], corners.at(i)[1]);
  Draws draws(1, Purpose::method);
  std::string log = "time,from,to,range\n";
  for (std::size_t i = 0; i < readings; ++i) {
    const std::size_t stamp = i / corners.size();
    const double time = static_cast<double>(stamp) / 10;
    const auto [x, y] = corners.at(i % corners.size());
    const double distance =
        std::hypot(10 + 8 * std::sin(time / 7) - x, 6 + 4 * std::sin(time / 11) - y);
    log += fmt::format("{},tag,A{},{:.3f}\n", time, i % corners.size(),
                       distance + 0.05 * draws.normal());
  }
  scratch.write("anchors.csv", anchors);
  scratch.write("log.csv", log);
  return scratch.write("tag.toml",
                       "problem = { nodes = 'anchors.csv', ranges = 'log.csv', moving = ['tag'] }");
}

/// Whole runs of the default method, from reading the log to writing the report.
void compare_logs() {
  Table table{
      {"", "readings", "CPU s", "MB", "us a reading", "times the time", "times the memory"}};
  for (const char* flag : {"--engine=direct", "--threads=1"}) {
    std::optional<Figures> shortest;
    for (const std::size_t readings : {10'000, 100'000}) {
      const test::Scratch scratch;
      const auto scenario = write_tag_log(readings, scratch);
      Figures best{.cpu_s = HUGE_VAL};
      for (int attempt = 0; attempt < attempts; ++attempt) {
        output_of({"time", "--format=%U %S %M", "--output", scratch / "used",
                   test::binary_dir() / "adlm", "run", scenario, "--out", scratch / "out",
                   "--force", flag});
        double user_s = 0;
        double system_s = 0;
        double kibibytes = 0;
        std::ifstream(scratch / "used") >> user_s >> system_s >> kibibytes;
        best = {.cpu_s = std::min(best.cpu_s, user_s + system_s), .peak_bytes = 1024 * kibibytes};
      }
      shortest = shortest.value_or(best);
      table.push_back({flag, std::to_string(readings), fmt::format("{:.2f}", best.cpu_s),
                       fmt::format("{:.0f}", best.peak_bytes / 1e6),
                       fmt::format("{:.1f}", 1e6 * best.cpu_s / static_cast<double>(readings)),
                       fmt::format("{:.1f}", best.cpu_s / shortest->cpu_s),
                       fmt::format("{:.1f}", best.peak_bytes / shortest->peak_bytes)});
    }
  }
  show("A whole run on the log of a moving tag", table);
}

void time_the_paper() {
  std::chrono::duration<double> best = std::chrono::hours(1);
  for (int attempt = 0; attempt < attempts; ++attempt) {
    const test::Scratch scratch;
    const auto start = std::chrono::steady_clock::now();
    output_of({test::binary_dir() / "adlm", "run", test::source_dir() / "scenarios/paper.toml",
               "--out", scratch / "out", "--set", "stop.stationarity=0"});
    best = std::min<decltype(best)>(best, std::chrono::steady_clock::now() - start);
  }
  fmt::print("The paper's five settings, 1,000 rounds each, as a whole process: {:.2f} s\n\n",
             best.count());
}

}  // namespace
}  // namespace adlm::benchmark

int main(int argc, char** argv) try {
  using namespace adlm::benchmark;
  const std::map<std::string, void (*)()> parts{
      {"peers", compare_with_peers}, {"growth", compare_sizes}, {"cores", compare_cores},
      {"memory", measure_memory},    {"logs", compare_logs},    {"paper", time_the_paper}};
  Arguments chosen(argv + 1, argv + argc);
  if (chosen.empty())
    chosen = {"peers", "paper", "cores", "memory", "growth", "logs"};
  if (!std::ranges::all_of(chosen, [&](const std::string& name) { return parts.contains(name); })) {
    fmt::print(stderr,
               "usage: tests/benchmark/run [peers] [paper] [cores] [memory] [growth] [logs]\n");
    return 2;
  }
  for (const std::string& name : chosen)
    parts.at(name)();
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
