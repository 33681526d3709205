#include "adlm/output/extra_columns.hpp"

#include <fmt/format.h>

namespace adlm {
namespace {

constexpr std::string_view standard_names =
    " method round time_s rho objective consensus stationarity dual_change rmse sent delivered"
    " dropped duplicated late in_flight bytes staleness_mean_s staleness_max_s skipped seed name"
    " status reason expect rounds messages remarks certificate coordinator_help ";

void check_column_name(const std::string& column) {
  if (column.empty())
    throw std::logic_error("an extra column has no name");
  if (column.find(' ') == std::string::npos &&
      standard_names.find(' ' + column + ' ') != std::string_view::npos)
    throw std::logic_error(fmt::format(
        "the results have a column \"{}\" already; give the extra column another name", column));
}

}  // namespace

std::vector<std::string> extra_columns_of(const Scenario& scenario) {
  std::vector<std::string> columns;
  const auto add = [&](const std::vector<std::string>& more) {
    for (const std::string& column : more) {
      check_column_name(column);
      if (std::ranges::count(columns, column) == 0)
        columns.push_back(column);
    }
  };
  add(scenario.problem->extra_columns());
  add(scenario.problem->indicator_columns());
  for (const MethodEntry& entry : scenario.methods) {
    add(entry.method->problem().extra_columns());
    add(entry.method->traits().columns);
  }
  return columns;
}

std::vector<Cell> extra_cells(std::span<const std::string> columns,
                              const std::map<std::string, double>& values) {
  std::vector<Cell> cells(columns.size());
  for (const auto& [name, value] : values) {
    const auto column = std::ranges::find(columns, name);
    if (column == columns.end())
      throw std::logic_error(
          fmt::format("neither the problem nor the method declares a column \"{}\"", name));
    cells[column - columns.begin()] = value;
  }
  return cells;
}

}  // namespace adlm
