#include "adlm/simulation/scenario/read_links.hpp"

#include <array>
#include <cmath>
#include <tuple>

#include <fmt/format.h>

#include "adlm/core/limits.hpp"
#include "adlm/core/text.hpp"
#include "adlm/input/node_parts.hpp"
#include "adlm/input/table/columns.hpp"
#include "adlm/input/table/node_index.hpp"
#include "adlm/input/table/table.hpp"

namespace adlm {
namespace {

constexpr std::array link_columns{columns::from, columns::to,    columns::delivery,
                                  columns::loss, columns::delay, columns::jitter};

/// An optional column of durations.
class TimeColumn {
 public:
  TimeColumn(const Table& table, const ColumnName& name) : column_(table.find(name)) {
    if (!column_)
      return;
    const TableUnit* unit = table.unit(*column_, Quantity::time);
    if (unit == nullptr)
      table.fail(fmt::format(R"(column {0} has no unit; name it "{1}_ms" or "{1} [s]")",
                             cited(table.headings()[*column_].text), name.name));
    nanoseconds_ = unit->size;
  }

  bool present() const { return column_.has_value(); }

  std::optional<Time> read(Table& table) const {
    constexpr double year = 366 * 86400e9;
    const auto amount = column_ ? table.optional_number(*column_) : std::nullopt;
    if (!column_ || !amount)
      return std::nullopt;
    if (*amount < 0 || *amount * nanoseconds_ > year)
      table.fail(*column_, "is not a time from 0 to a year; leave the cell empty for no reading");
    return Time{std::llround(*amount * nanoseconds_)};
  }

 private:
  std::optional<std::size_t> column_;
  double nanoseconds_ = 0;
};

/// The optional columns `delivery` and `loss`, which say the same thing.
class LossColumns {
 public:
  explicit LossColumns(const Table& table)
      : delivery_(table.find(columns::delivery)), loss_(table.find(columns::loss)) {
    for (const auto& column : {delivery_, loss_})
      if (column)
        table.unit(*column, Quantity::share);
  }

  bool present() const { return delivery_ || loss_; }

  std::optional<double> read(Table& table) const {
    using Share = std::optional<double>;
    constexpr double rounding = 0.011;
    const auto share = [&](auto column) {
      return column ? table.optional_share(*column) : Share{};
    };
    const Share delivery = share(delivery_);
    const Share loss = share(loss_);
    if (!delivery)
      return loss;
    if (loss && std::abs(*delivery + *loss - 1) > rounding)
      table.fail("the delivery and the loss do not add up to 1; keep one of the two");
    return loss.value_or(1 - *delivery);
  }

 private:
  std::optional<std::size_t> delivery_;
  std::optional<std::size_t> loss_;
};

}  // namespace

std::vector<LinkRow> read_links_table(const std::filesystem::path& file, const Graph& graph,
                                      std::span<const std::string> names, Warnings& warnings) {
  Table table(file, link_columns);
  const std::size_t from_column = table.need(columns::from);
  const std::size_t to_column = table.need(columns::to);
  const LossColumns loss(table);
  const TimeColumn delay(table, columns::delay);
  const TimeColumn jitter(table, columns::jitter);
  if (!loss.present() && !delay.present() && !jitter.present())
    table.fail("no column says anything of the links; add delivery, loss, delay_ms or jitter_ms");

  const NodeIndex index(names);
  const NodeParts parts(names);
  const auto nodes_of = [&](std::string_view name) {
    const auto node = index.find(names, name);
    const std::span<const NodeId> all = node ? std::span(&*node, 1) : parts.of(name);
    return std::vector(all.begin(), all.end());
  };
  table.take_nan_as_empty();
  table.expect_ids({from_column, to_column},
                   [&](std::string_view id) { return !nodes_of(id).empty(); });
  std::vector<bool> seen(2 * graph.edge_count());
  std::vector<LinkRow> rows;
  rows.reserve(std::min(table.rows_left(2 * limits::links, "directed links"), seen.size()));
  std::int64_t unused = 0;
  Where first_unused;
  std::string example;
  while (table.next()) {
    const std::string_view from_name = table.id(from_column);
    const std::string_view to_name = table.id(to_column);
    const std::vector<NodeId> from = nodes_of(from_name);
    const std::vector<NodeId> to = nodes_of(to_name);
    LinkRow row{0, 0, loss.read(table), delay.read(table), jitter.read(table)};
    const std::vector<NodePair> links = links_between(graph, from, to);
    for (const NodePair& link : links) {
      std::tie(row.from, row.to) = link;
      const std::size_t arc = graph.arc(row.from, graph.link(row.from, row.to).value_or(0));
      if (seen[arc])
        table.fail(fmt::format("this is a second row from {} to {}; keep one for each direction",
                               cited(names[row.from]), cited(names[row.to])));
      seen[arc] = true;
      rows.push_back(row);
    }
    if (links.empty() && unused++ == 0) {
      const std::string_view unknown = from.empty() ? from_name : to_name;
      first_unused = table.where();
      example =
          !from.empty() && !to.empty()
              ? fmt::format("{} and {} are not neighbours", cited(from_name), cited(to_name))
              : fmt::format("there is no node {}{}", cited(unknown), did_you_mean(unknown, names));
    }
  }
  table.warn_of_skipped_rows(warnings);
  if (rows.empty() && unused == 0)
    warnings.push_back(Where{table.source()}.say(
        "the table has no rows, so every link has the settings of [network]"));
  if (unused > 0)
    warnings.push_back(first_unused.say(
        fmt::format("ignored {} for pairs that the problem does not use; on this line, {}",
                    counted(unused, "row"), example)));
  return rows;
}

}  // namespace adlm
