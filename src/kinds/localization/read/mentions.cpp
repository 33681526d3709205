#include "adlm/kinds/localization/read/mentions.hpp"

#include <algorithm>
#include <utility>

#include "adlm/kinds/localization/read/columns.hpp"

namespace adlm {

void Mentions::scan() {
  const auto file = std::exchange(unscanned_, std::nullopt);
  if (!file)
    return;
  Table table(*file, columns::of_ranges);
  const auto from = table.find(columns::from);
  const auto to = table.find(columns::to);
  const auto add_if_marked = [&](std::string_view cell) {
    if (without_comment_mark(cell) != cell)
      ids_.emplace(cell);
  };
  if (!from || !to) {
    for (const Heading& heading : table.headings())
      add_if_marked(heading.text);
    return;
  }
  for (Records row = table.lines_left(); row.next_with_mark();) {
    const auto cells = row.cells();
    if (cells.size() <= std::max(*from, *to) || cells[*from].empty() || cells[*to].empty() ||
        cells[*to] == table.headings()[*to].text)
      continue;
    for (const std::size_t end : {*from, *to})
      if (!row.is_comment())
        ids_.emplace(without_guard(cells[end]));
      else if (end > 0 && cells.size() == table.headings().size())
        add_if_marked(cells[end]);
  }
}

bool Mentions::has(std::string_view id) {
  scan();
  return ids_.contains(id);
}

bool Mentions::has_one_outside(const Roster& roster) {
  scan();
  return std::ranges::any_of(ids_, [&](const std::string& id) { return !roster.find(id); });
}

}  // namespace adlm
