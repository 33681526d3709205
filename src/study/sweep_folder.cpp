#include "adlm/study/sweep_folder.hpp"

#include <sstream>
#include <utility>

#include <fmt/format.h>

#include "adlm/output/earlier_results.hpp"
#include "adlm/output/extra_columns.hpp"
#include "adlm/output/result_folder.hpp"
#include "adlm/study/bands.hpp"

namespace adlm {
namespace {

namespace fs = std::filesystem;

std::string sweep_header(const Grid& grid) {
  return grid.columns() + "seed," + std::string(run_columns);
}

/// The current row of sweep.csv with these extra columns. A sweep that is extended may gain some.
std::string with_extra_columns(const ResultReader& reader, std::span<const std::string> columns) {
  std::string row = reader.record();
  // These cells hold numbers, and so no comma.
  for (std::size_t i = reader.need("remarks") + 1; i < reader.columns().size(); ++i)
    row.erase(row.rfind(','));
  for (const std::string& name : columns) {
    const auto column = reader.find(name);
    append_csv(column ? cell_of(reader.number(*column)) : Cell(), row += ',');
  }
  return row;
}

std::string curves_header(const Plan& plan) {
  std::string header = plan.grid.columns() + "seed,round";
  for (const std::string_view column : sampled_columns_with(plan.extra_columns))
    header += fmt::format(",{}", column);
  return header;
}

bool is_unfinished(const fs::path& folder, const Grid& grid) {
  if (Grid::read(folder / "sweep.json").to_json() != grid.to_json())
    return false;
  std::size_t rows = 0;
  for (ResultReader reader(folder / "sweep.csv"); reader.next();)
    ++rows;
  return rows < grid.runs;
}

}  // namespace

fs::path claim_sweep_folder(const Plan& plan, const std::optional<fs::path>& out, bool force,
                            const fs::path& scenario) {
  const auto is_same = [&](const fs::path& folder) {
    return Grid::read(folder / "sweep.json").fingerprint == plan.grid.fingerprint;
  };
  return claim_study_folder(
      {"sweep", "a sweep of another scenario, other tables or other keys", is_same,
       [&](const fs::path& folder) { return is_unfinished(folder, plan.grid); }},
      out, force, scenario);
}

SweepFolder::SweepFolder(fs::path path, const Plan& plan, bool afresh)
    : path_(std::move(path)), plan_(&plan), lock_(path_) {
  check_replaceable(
      path_, std::array<std::string, 3>{"sweep.csv", "sweep_curves.csv", "sweep_summary.csv"});
  if (!afresh && fs::exists(path_ / "sweep.csv")) {
    read_rows();
    read_curves();
  }
  // Old rows go before the plan is replaced, so that a kill cannot leave them under the new one.
  if (afresh)
    fs::remove(path_ / "sweep.csv");
  replace_file(path_ / "sweep.json", plan.grid.to_json());
  sort_rows();
  copy_inputs(plan.inputs, path_);
  replace_file(path_ / "scenario.toml", plan.scenario);
  remove_results(path_, {"sweep.json", "sweep.csv", "sweep_curves.csv"});
}

void SweepFolder::read_rows() {
  const Grid& grid = plan_->grid;
  ResultReader reader(path_ / "sweep.csv");
  if (!(reader.record() + ",").starts_with(sweep_header(grid) + ","))
    reader.fail("the header is not that of this sweep");
  while (reader.next()) {
    const auto run = grid.run_of(reader);
    if (!run || !plan_->settings.contains(run->setting))
      throw InputError({"--out " + path_.string()},
                       "holds runs with values or seeds that this sweep leaves out; include them, "
                       "name a new folder, or add --force to replace its results");
    rows_[*run] = {with_extra_columns(reader, plan_->extra_columns) + "\n"};
  }
  const auto has_column = [&](const std::string& name) {
    return std::ranges::count(plan_->extra_columns, name) > 0;
  };
  const auto extras = std::span(reader.columns()).subspan(reader.need("remarks") + 1);
  if (!rows_.empty() && !std::ranges::all_of(extras, has_column))
    throw InputError({"--out " + path_.string()},
                     "its sweep.csv has a column that this sweep would lose; name a new folder, or "
                     "add --force to replace its results");
}

void SweepFolder::read_curves() {
  ResultReader reader(path_ / "sweep_curves.csv");
  const bool gains_gap = has_gap(plan_->extra_columns) && !reader.find("gap");
  while (reader.next())
    // A kill may have come between a run's curve and its row. That run is done again.
    if (const auto run = plan_->grid.run_of(reader); run && has(*run))
      rows_[*run].curve += reader.record() + (gains_gap ? ",\n" : "\n");
}

void SweepFolder::add(const SweepRun& run, const RunRows& rows) {
  const std::string lead = fmt::format("{}{},", plan_->grid.cells_of(run.setting), run.seed);
  Lines lines{lead + rows.cells + "\n"};
  std::istringstream samples(rows.curve);
  for (std::string sample; std::getline(samples, sample);)
    lines.curve += lead + sample + "\n";
  append_to_journal(path_ / "sweep_curves.csv", lines.curve);
  append_to_journal(path_ / "sweep.csv", lines.row);
  rows_[run] = std::move(lines);
}

void SweepFolder::sort_rows() {
  Lines all{sweep_header(plan_->grid), curves_header(*plan_) + "\n"};
  for (const std::string& column : plan_->extra_columns)
    append_csv(column, all.row += ',');
  all.row += '\n';
  for (const auto& [run, lines] : rows_) {
    all.row += lines.row;
    all.curve += lines.curve;
  }
  replace_file(path_ / "sweep_curves.csv", all.curve);
  replace_file(path_ / "sweep.csv", all.row);
}

}  // namespace adlm
