#include "adlm/study/stress/trials.hpp"

#include <numeric>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "adlm/input/table/numbers.hpp"
#include "adlm/output/output_file.hpp"
#include "adlm/output/result_reader.hpp"
#include "adlm/study/study_folder.hpp"

namespace adlm::stress {
namespace {

constexpr std::string_view own_columns =
    "stage,plan,changes,first_objective,baseline_objective,failed";
constexpr std::size_t own_column_count = 6;

/// The default tolerances leave about this share of the whole descent undone. Where the minimum is
/// 0, that is all of the objective, and any two runs differ by far more than `--worse`.
constexpr double objective_noise = 1e-8;

std::string csv_of(const Cell& cell) {
  std::string text;
  append_csv(cell, text);
  return text;
}

std::string changes_cell(const Changes& changes) {
  return csv_of(fmt::format("{}", fmt::join(changes, "; ")));
}

std::string id_of(const Trial& trial, const Changes& changes) {
  return fmt::format("{},{},{}", csv_of(trial.method), trial.seed, changes_cell(changes));
}

/// The cells of a CSV record as they stand in it, with any quotes.
std::vector<std::string_view> raw_cells(std::string_view record) {
  std::vector<std::string_view> cells;
  bool quoted = false;
  std::size_t start = 0;
  for (std::size_t i = 0; i <= record.size(); ++i)
    if (i == record.size() || (record[i] == ',' && !quoted)) {
      cells.push_back(record.substr(start, i - start));
      start = i + 1;
    } else if (record[i] == '"') {
      quoted = !quoted;
    }
  return cells;
}

std::string unquoted(std::string_view cell) {
  if (!cell.starts_with('"'))
    return std::string(cell);
  std::string text;
  for (std::size_t i = 1; i + 1 < cell.size(); i += cell[i] == '"' ? 2 : 1)
    text += cell[i];
  return text;
}

/// Nothing if the cells are not those of `run_columns`.
std::optional<Ending> read_ending(std::string_view row, std::optional<double> first_objective) {
  static const std::vector<std::string_view> columns = raw_cells(run_columns);
  const std::vector<std::string_view> cells = raw_cells(row);
  const auto cell = [&](std::string_view name) {
    return cells.at(std::ranges::find(columns, name) - columns.begin());
  };
  const auto* status = std::ranges::find(status_names, cell("status"));
  const auto rounds = plain_number(cell("rounds"));
  const auto time_s = plain_number(cell("time_s"));
  if (status == status_names.end() || !rounds || !time_s)
    return std::nullopt;
  return Ending{.status = static_cast<Status>(status - status_names.begin()),
                .rounds = std::llround(*rounds),
                .time_s = *time_s,
                .objective = plain_number(cell("objective")),
                .first_objective = first_objective,
                .reason = unquoted(cell("reason")),
                .left_out = cell("remarks").find("and left out") != std::string_view::npos};
}

std::optional<double> first_objective_of(std::string_view curve) {
  const auto cells = raw_cells(curve.substr(0, curve.find('\n')));
  return cells.size() > 3 ? plain_number(cells[3]) : std::nullopt;
}

}  // namespace

Trials::Trials(std::filesystem::path file, std::vector<std::string> keys,
               std::span<const std::string> extra_columns, double worse, RunTrials run)
    : file_(std::move(file)),
      keys_(std::move(keys)),
      header_("method,"),
      worse_(worse),
      run_(std::move(run)) {
  for (const std::string& key : keys_)
    header_ += csv_of(key) + ",";
  header_ += fmt::format("seed,{},", run_columns);
  for (const std::string& column : extra_columns)
    header_ += csv_of(column) + ",";
  header_ += own_columns;
  if (std::filesystem::exists(file_))
    read_rows();
  else
    sort_rows();
}

void Trials::read_rows() {
  ResultReader reader(file_);
  if (reader.record() != header_)
    reader.fail("the header is not that of this stress test");
  std::string whole_rows = header_ + "\n";
  while (reader.next()) {
    const std::vector<std::string_view> cells = raw_cells(reader.record());
    if (cells.size() != reader.columns().size())
      reader.fail("a quote is out of place");
    const std::size_t seed = keys_.size() + 1;
    const std::size_t stage = cells.size() - own_column_count;
    std::string own(cells[seed + 1].begin(), cells[stage - 1].end());
    const auto ending = read_ending(own, reader.number(stage + 3));
    if (!ending)
      reader.fail("the row has no status, rounds or time");
    runs_[fmt::format("{},{},{}", cells[0], cells[seed], cells[stage + 2])] = {*ending, own};
    whole_rows += reader.record() + "\n";
  }
  // A kill may have left half a row.
  replace_file(file_, whole_rows);
}

void Trials::complete(std::size_t count, const std::function<void(std::size_t)>& task) {
  std::vector<std::vector<Trial>> asked(count);
  const auto is_done = [&](std::size_t number) {
    asked_.clear();
    try {
      task(number);
    } catch (const Pending&) {
      return false;
    }
    asked[number] = std::move(asked_);
    return true;
  };
  const auto collect = [&](std::size_t number, RunRows rows) {
    const Trial& trial = wanted_[number];
    const auto ending = read_ending(rows.cells, first_objective_of(rows.curve));
    runs_[id_of(trial, trial.changes)] = {ending.value_or(Ending{}), std::move(rows.cells)};
    append_to_journal(file_, row_of(trial));
  };
  std::vector<std::size_t> waiting(count);
  std::iota(waiting.begin(), waiting.end(), 0);
  for (std::erase_if(waiting, is_done); !waiting.empty(); std::erase_if(waiting, is_done)) {
    if (!run_(wanted_, collect))
      throw Interrupted();
    wanted_.clear();
    wanted_ids_.clear();
  }
  for (const std::vector<Trial>& trials : asked)
    for (const Trial& trial : trials)
      // Two plans may be alike. They share a run, but each has its row.
      if (!std::exchange(runs_.at(id_of(trial, trial.changes)).sorted, true) ||
          trial.stage == "search")
        sorted_rows_ += row_of(trial);
}

void Trials::require(std::span<const Trial> trials) {
  bool lacking = false;
  for (const Trial& trial : trials)
    if (std::string id = id_of(trial, trial.changes); !runs_.contains(id)) {
      lacking = true;
      if (wanted_ids_.insert(std::move(id)).second)
        wanted_.push_back(trial);
    }
  if (lacking)
    throw Pending();
  asked_.insert(asked_.end(), trials.begin(), trials.end());
}

std::vector<Ending> Trials::judge(std::span<const Trial> trials) {
  // First, so that each row of the journal can say whether its run failed.
  std::vector<Trial> baselines;
  for (const Trial& trial : trials)
    if (trial.baseline != trial.changes)
      baselines.push_back({trial.method, trial.seed, trial.baseline, trial.baseline, "baseline"});
  require(baselines);
  require(trials);
  std::vector<Ending> endings;
  endings.reserve(trials.size());
  for (const Trial& trial : trials)
    endings.push_back(ending_of(trial));
  return endings;
}

Ending Trials::ending_of(const Trial& trial) const {
  Ending ending = runs_.at(id_of(trial, trial.changes)).ending;
  ending.failed = ending.status != Status::converged;
  const Ending& baseline = runs_.at(id_of(trial, trial.baseline)).ending;
  // Where the nodes do not agree, the objective may lie below the minimum.
  if (baseline.status != Status::converged || !baseline.objective || ending.left_out)
    return ending;
  const double best = *baseline.objective;
  const double descent = std::abs(baseline.first_objective.value_or(best) - best);
  ending.baseline_objective = best;
  ending.failed |= ending.objective.value_or(best) - best >
                   std::max(worse_ * std::abs(best), objective_noise * descent);
  return ending;
}

std::string Trials::row_of(const Trial& trial) const {
  const Ending ending = ending_of(trial);
  std::string row = csv_of(trial.method) + ",";
  for (const std::string& key : keys_)
    row += (key == trial.key ? trial.value : "") + ",";
  return row + fmt::format("{},{},{},{},{},{},{},{}\n", trial.seed,
                           runs_.at(id_of(trial, trial.changes)).cells, trial.stage,
                           trial.plan > 0 ? std::to_string(trial.plan) : "",
                           changes_cell(trial.changes), csv_of(cell_of(ending.first_objective)),
                           csv_of(cell_of(ending.baseline_objective)), ending.failed);
}

void Trials::sort_rows() const {
  replace_file(file_, header_ + "\n" + sorted_rows_);
}

}  // namespace adlm::stress
