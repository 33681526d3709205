#include "adlm/kinds/localization/read/mentions.hpp"

#include <algorithm>
#include <utility>

#include "adlm/kinds/localization/read/columns.hpp"

namespace adlm {
namespace {

bool is_marked(std::string_view cell) {
  return without_comment_mark(cell) != cell;
}

/// The columns of a list's two ends. A matrix has none, or ids such as "a" and "i" that fit one.
std::optional<std::array<std::size_t, 2>> ends_of(const Table& table) {
  try {
    return std::array{table.need(columns::from), table.need(columns::to)};
  } catch (const InputError&) {
    return std::nullopt;
  }
}

void scan_list(const Table& table, const std::function<void(std::string_view)>& visit) {
  const auto ends = ends_of(table);
  if (!ends)
    return;
  const auto [from, to] = *ends;
  for (Records row = table.lines_left(); row.next_with_mark();) {
    const auto cells = row.cells();
    if (cells.size() <= std::max(from, to) || cells[from].empty() || cells[to].empty() ||
        cells[to] == table.headings()[to].text)
      continue;
    for (const std::size_t end : *ends)
      if (!row.is_comment() ||
          (end > 0 && cells.size() == table.headings().size() && is_marked(cells[end])))
        visit(without_guard(cells[end]));
  }
}

}  // namespace

bool Mentions::has(std::string_view id) {
  if (ranges_ && !std::exchange(scanned_, true)) {
    const Table table(*ranges_, columns::of_ranges);
    for (const Heading& heading : table.headings())
      if (is_marked(heading.text))
        ids_.insert(heading.text);
    scan_list(table, [&](std::string_view found) {
      if (is_marked(found) || names_total(found))
        ids_.emplace(found);
    });
  }
  return ids_.contains(id);
}

bool Mentions::has_one_outside(const Roster& roster) const {
  if (!ranges_)
    return false;
  const Table table(*ranges_, columns::of_ranges);
  // The ids of a matrix may be "A" and "B", which also head the ends of a list.
  if (std::ranges::any_of(table.headings(), [&](const Heading& heading) {
        return roster.find(heading.text).has_value();
      }))
    return false;
  bool outside = false;
  scan_list(table, [&](std::string_view id) { outside = outside || !roster.find(id); });
  return outside;
}

}  // namespace adlm
