#include "adlm/output/result_folder.hpp"

#include <fstream>
#include <sstream>

#include <fmt/format.h>

#include "adlm/output/earlier_results.hpp"
#include "adlm/output/extra_columns.hpp"

namespace adlm {
namespace {

namespace fs = std::filesystem;

constexpr std::array fate_names{"",         "delivered", "duplicate",    "lost",
                                "overflow", "cut",       "receiver_down"};

bool is_same_file(const fs::path& a, const fs::path& b) {
  std::error_code missing;
  return fs::equivalent(a, b, missing);
}

/// Several may write to one table, such as two methods, if they agree on its columns.
void add_table(const ResultTable& table, std::vector<ResultTable>& tables) {
  const auto known = std::ranges::find(tables, table.name, &ResultTable::name);
  if (known == tables.end())
    tables.push_back(table);
  else if (known->columns != table.columns)
    throw std::logic_error(
        fmt::format("the table \"{}\" is declared with two sets of columns", table.name));
}

std::vector<ResultTable> tables_of_a_run(const Scenario& scenario, bool trace) {
  std::vector<ResultTable> tables{
      {"convergence",
       {"round", "time_s", "rho", "objective", "consensus", "stationarity", "dual_change", "rmse",
        "sent", "delivered", "dropped", "duplicated", "late", "in_flight", "bytes",
        "staleness_mean_s", "staleness_max_s", "skipped"}}};
  std::ranges::move(extra_columns_of(scenario), std::back_inserter(tables[0].columns));
  for (ResultTable& table : scenario.problem->sheets()) {
    if (table.name == "frames")
      table.columns.insert(table.columns.begin(), {"round", "time_s"});
    add_table(table, tables);
  }
  const Network& network = scenario.network;
  if (network.schedule().forget_after != never || !network.settings().events.empty())
    add_table({"left_out", {"id", "neighbour"}}, tables);
  if (trace)
    add_table(
        {"trace", {"from", "to", "sequence", "phase", "sent_s", "arrival_s", "fate", "bytes"}},
        tables);
  for (const MethodEntry& entry : scenario.methods)
    for (const MethodTraits traits = entry.method->traits();
         const ResultTable& table : traits.tables)
      add_table(table, tables);
  return tables;
}

}  // namespace

fs::path claim_folder(const std::optional<fs::path>& out, bool force, const fs::path& scenario) {
  if (!out) {
    fs::create_directories("results");
    for (int n = 1;; ++n) {
      fs::path path = fs::path("results") / fmt::format("{}-{}", scenario.stem().string(), n);
      if (!fs::exists(path) && fs::create_directory(path))
        return path;
    }
  }
  const Where flag{"--out " + out->string()};
  if (out->empty() || (fs::exists(*out) && !fs::is_directory(*out)))
    throw InputError(flag, "is not a folder; name a new one");
  if (!force && fs::exists(*out) && !fs::is_empty(*out))
    throw InputError(flag,
                     "is not empty; name a new folder, or add --force to replace its results");
  check_replaceable(*out);
  fs::create_directories(*out);
  return *out;
}

std::string where_results_are(const fs::path& folder) {
  return fmt::format("\nResults are in {}\nOpen {} for the plots.\n", folder.string(),
                     (folder / "report.html").string());
}

void remove_results(const fs::path& folder, std::initializer_list<std::string_view> kept) {
  for (const std::string& name : earlier_results(folder))
    if (std::ranges::find(kept, name) == kept.end() &&
        (!fs::is_directory(folder / name) || fs::is_empty(folder / name)))
      fs::remove(folder / name);
}

void copy_inputs(std::span<const InputFiles::File> inputs, const fs::path& folder) {
  for (const InputFiles::File& input : inputs) {
    const fs::path copy = folder / input.copy;
    if (is_same_file(input.original, copy))
      continue;
    fs::create_directories(copy.parent_path());
    fs::remove(copy);  // it may be read-only, as its original was
    fs::copy_file(input.original, copy);
  }
}

void save_scenario(const Scenario& scenario, const fs::path& folder) {
  const std::string resolved = to_toml(scenario.resolved);
  if (is_same_file(scenario.file, folder / "scenario.toml")) {
    std::ostringstream written;
    written << std::ifstream(scenario.file).rdbuf();
    if (written.str() != resolved)
      throw InputError(
          {"--out " + folder.string()},
          "its scenario.toml is the one being run, and would be rewritten; name another folder");
  }
  copy_inputs(scenario.inputs, folder);
  replace_file(folder / "scenario.toml", resolved);
}

ResultFolder::ResultFolder(fs::path path, const Scenario& scenario, bool trace)
    : path_(std::move(path)), scenario_(&scenario), extras_(extra_columns_of(scenario)) {
  const std::vector<ResultTable> tables = tables_of_a_run(scenario, trace);
  for (const ResultTable& table : tables)
    tables_.push_back(table.name + ".csv");
  check_replaceable(path_, tables_);
  // The inputs are copied first, since one of them may be an earlier result in this folder.
  save_scenario(scenario, path_);
  remove_results(path_);
  for (const ResultTable& table : tables)
    open(table);
  summarize({});
}

void ResultFolder::open(const ResultTable& table) {
  OutputFile& file = files_.try_emplace(table.name, path_ / (table.name + ".csv")).first->second;
  file.append_row(std::array<Cell, 1>{"method"},
                  std::vector<Cell>(table.columns.begin(), table.columns.end()));
}

void ResultFolder::begin(const MethodEntry& entry) {
  problem_ = &entry.method->problem();
  row_prefix_ = {entry.name};
}

void ResultFolder::row(std::string_view table, std::span<const Cell> cells) {
  const auto file = files_.find(table);
  if (file == files_.end())
    throw std::logic_error(
        fmt::format("neither the problem nor the method declares a table \"{}\"", table));
  file->second.append_row(row_prefix_, cells);
}

void ResultFolder::round(const RoundRecord& record) {
  const Traffic& traffic = record.traffic;
  std::vector<Cell> cells{record.round,
                          seconds(record.time),
                          cell_of(record.shown_rho()),
                          record.objective,
                          record.consensus,
                          record.stationarity,
                          cell_of(record.shown_dual_change()),
                          cell_of(record.rmse),
                          traffic.sent,
                          traffic.delivered,
                          traffic.dropped,
                          traffic.duplicated,
                          traffic.late,
                          traffic.in_flight,
                          traffic.bytes,
                          cell_of(record.staleness_mean_s),
                          cell_of(record.staleness_max_s),
                          record.skipped};
  std::ranges::move(extra_cells(extras_, record.extras), std::back_inserter(cells));
  row("convergence", cells);
}

void ResultFolder::frame(const RoundRecord& record, std::span<const double> values) {
  row_prefix_.insert(row_prefix_.end(), {record.round, seconds(record.time)});
  problem_->draw_frame(values, *this);
  row_prefix_.resize(1);
}

void ResultFolder::trace(std::span<const TraceRow> rows) {
  for (const TraceRow& packet : rows)
    row("trace",
        std::initializer_list<Cell>{
            problem_->names()[packet.from], problem_->names()[packet.to],
            std::int64_t{packet.sequence}, std::int64_t{packet.phase}, seconds(packet.sent),
            arrives(packet.fate) ? Cell(seconds(packet.arrival)) : Cell(),
            fate_names.at(static_cast<std::size_t>(packet.fate)), packet.bytes});
}

void ResultFolder::flush() {
  for (auto& [name, file] : files_)
    file.flush();
}

void ResultFolder::summarize(std::span<const Verdict> verdicts) {
  flush();
  replace_file(path_ / "summary.json", summary_json(*scenario_, verdicts, tables_));
}

}  // namespace adlm
