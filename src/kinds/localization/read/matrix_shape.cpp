#include "adlm/kinds/localization/read/matrix_shape.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "adlm/core/limits.hpp"
#include "adlm/core/text.hpp"
#include "adlm/kinds/localization/read/columns.hpp"

namespace adlm {
namespace {

/// Whether most of the first headings are ids but for their letter case. That is a matrix with a
/// fault, and reading it as one gives the message that helps.
bool has_ids_in_other_case(const Table& table, const Roster& roster) {
  const auto first =
      std::span(table.headings()).first(std::min<std::size_t>(table.headings().size(), 6));
  const auto alike = std::ranges::count_if(first, [&](const Heading& heading) {
    return std::ranges::any_of(roster.survey.names, [&](const std::string& name) {
      return name.size() == heading.text.size() && edit_distance(name, heading.text) == 0;
    });
  });
  return alike >= 3 && 2 * alike > std::ssize(first);
}

/// A square of numbers that starts with 0 and has a row for each node.
bool is_bare_matrix(const Table& table, const Roster& roster) {
  const std::size_t size = roster.survey.names.size();
  return !roster.open && table.headings().size() == size &&
         NumberReader().read(table.headings()[0].text, 0) == 0.0 &&
         table.rows_left(limits::links, "readings") + 1 == size;
}

/// Whether the cell could be on the diagonal of a matrix.
bool is_zero_or_gap(std::span<const std::string_view> row, std::size_t column) {
  const std::string key = column < row.size() ? heading_key(row[column]) : "";
  return key.empty() || has_word("na nan", key) || NumberReader().read(row[column], 0) == 0.0;
}

/// Whether the rows that are left complete a square, of which `above` rows are past, and which has
/// `before` columns before it.
bool has_diagonal(const Table& table, std::size_t above, std::size_t before = 0) {
  std::size_t column = above + before;
  for (Records rows = table.lines_left(); rows.next(); ++column)
    if (column == table.headings().size() || !is_zero_or_gap(rows.cells(), column))
      return false;
  return column == table.headings().size();
}

}  // namespace

void list_nodes_of_matrix(Table& table, Roster& roster) {
  table.find_header([](const Heading&) { return false; });
  const auto& headings = table.headings();
  Records first = table.lines_left();
  if (headings.size() < 2 || !first.next())
    return;
  if (NumberReader().read(headings[0].text, 0) == 0.0 && has_diagonal(table, 1)) {
    for (std::size_t node = 1; node <= headings.size(); ++node)
      roster.add(std::to_string(node), {});
    roster.open = false;
    roster.origin = fmt::format("the numbers 1 to {}", headings.size());
    return;
  }
  const auto add = [&](std::string_view cell) {
    if (const std::string_view id = without_guard(cell);
        !id.empty() && !roster.find(id) && !names_total(id))
      roster.add(id, {});
  };
  // A header without its corner is not as full as the rows, so the first row was taken for it.
  if (NumberReader().read(headings[1].text, 0) == 0.0 && !headings[0].text.empty() &&
      has_diagonal(table, 1, 1)) {
    add(headings[0].text);
    for (Records rows = table.lines_left(); rows.next();)
      add(rows.cells()[0]);
    return;
  }
  const auto is_labelled_by = [&](const Heading& heading) {
    return first.cells()[0] == heading.text && is_zero_or_gap(first.cells(), 1);
  };
  const bool corner = is_labelled_by(headings[1]);
  if (!corner && !is_labelled_by(headings[0]) && !has_diagonal(table, 0))
    return;
  for (const Heading& heading : std::span(headings).subspan(corner ? 1 : 0))
    add(heading.text);
}

std::optional<MatrixShape> find_matrix(Table& table, Roster& roster, Warnings& warnings) {
  MatrixShape shape;
  table.find_header([](const Heading&) { return false; });
  if (is_bare_matrix(table, roster)) {
    warnings.push_back(table.where().say(fmt::format(
        "this matrix has no ids, so its rows are taken in the order of {}", roster.origin)));
    table.take_header_as_row();
    for (NodeId node = 0; node < roster.survey.names.size(); ++node)
      shape.columns.emplace_back(node);
    return shape;
  }
  const auto is_node = [&](const Heading& heading) {
    return roster.find(without_guard(heading.text)).has_value();
  };
  // Any row of a list names two nodes, and would pass for the header of a matrix.
  const auto is_reading = [](const Heading& heading) {
    return heading.names(columns::range) || heading.names(columns::rssi);
  };
  if (std::ranges::none_of(table.headings(), is_node) &&
      std::ranges::any_of(std::span(table.headings()).subspan(1), is_reading))
    return std::nullopt;
  table.find_header(is_node);
  const auto& headings = table.headings();
  const std::vector<std::string> row = table.peek();
  const std::size_t named = std::count_if(headings.begin() + 1, headings.end(), is_node);
  const bool mostly_nodes = roster.open ? named > 1 : 2 * named > headings.size() - 1;
  if (row.empty() || !(mostly_nodes || has_ids_in_other_case(table, roster)))
    return std::nullopt;
  for (std::size_t i = 1; i < std::min(row.size(), headings.size()); ++i)
    if (is_node(headings[i]) && roster.find(row[i]) && !plain_number(row[i]))
      return std::nullopt;
  if (row.size() == headings.size() + 1 && !row.back().empty() && row[0] == headings[0].text)
    table.add_corner();
  if (!is_node(headings[0]))
    shape.labels = 0;
  else if (const auto ids = table.find(columns::id); ids && !is_node(headings[*ids]))
    shape.labels = ids;
  else if (table.rows_left(limits::links, "readings") != headings.size())
    return std::nullopt;

  std::size_t end = headings.size();
  while (headings[end - 1].text.empty())
    --end;
  shape.columns.resize(end);
  for (std::size_t i = 0; i < end; ++i) {
    if (i == shape.labels)
      continue;
    if (headings[i].text.empty())
      table.fail(fmt::format("column {} of this matrix has no id; name its node", i + 1));
    if (names_total(headings[i].text) && !is_node(headings[i]))
      warnings.push_back(table.where().say(
          fmt::format("skipped the column {} of totals", cited(headings[i].text))));
    else if (roster.open || !shape.labels || is_node(headings[i]))
      shape.columns[i] = roster.resolve(table, without_guard(headings[i].text));
  }
  return shape;
}

}  // namespace adlm
