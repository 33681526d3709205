#include "adlm/kinds/localization/read/read_nodes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "adlm/core/limits.hpp"
#include "adlm/kinds/localization/read/columns.hpp"
#include "adlm/kinds/localization/read/lengths.hpp"

namespace adlm {
namespace {

constexpr std::array node_columns{columns::node_id, columns::role, columns::is_anchor,
                                  columns::x,       columns::y,    columns::z,
                                  columns::lat,     columns::lon};

constexpr std::string_view sensor_words = "sensor tag mobile unknown agent node s";
constexpr std::string_view anchor_words = "anchor beacon base reference fixed known a";
constexpr std::string_view no_words = "0 false no n f none";
constexpr std::string_view yes_words = "1 true yes y t x";

bool role_is_anchor(const Table& table, std::size_t column) {
  const std::string word = heading_key(table.text(column));
  if (word.empty() || has_word(sensor_words, word))
    return false;
  if (!has_word(anchor_words, word))
    table.fail(column, R"(is not a role; write "anchor" or "sensor", or name the anchors in the )"
                       R"(scenario, as in anchors = ["1", "2", "3"])");
  return true;
}

bool is_yes_or_no(std::string_view cell) {
  const std::string word = heading_key(cell);
  return word.empty() || has_word(no_words, word) || has_word(yes_words, word);
}

bool flag_is_set(const Table& table, std::size_t column) {
  if (!is_yes_or_no(table.text(column)))
    table.fail(column,
               fmt::format("is neither yes nor no; write 1 for an anchor and 0 for a sensor{}",
                           table.headings()[column].is("fixed")
                               ? R"(, or add a column "role" so that this one can name axes)"
                               : ""));
  return has_word(yes_words, heading_key(table.text(column)));
}

bool holds_only_flags(const Table& table, std::size_t column) {
  for (Records row = table.lines_left(); row.next();)
    if (column < row.cells().size() && !is_yes_or_no(row.cells()[column]) &&
        row.cells()[column] != table.headings()[column].text && !names_total(row.cells()[0]))
      return false;
  return true;
}

/// The columns that say what a node is. At most one of `role` and `flag` is set.
struct RoleColumns {
  RoleColumns(const Table& table, std::size_t id, bool with_roles)
      : fixed(table.find(columns::fixed)) {
    if (!with_roles)
      return;
    role = table.find(columns::role);
    flag = table.find(columns::is_anchor);
    const std::string& heading = table.headings()[id].key;
    all_anchors = !role && (!flag || flag == id) && heading.starts_with("anchor");
    // Beside a flag, a "type" is something else.
    if (flag == id || (role && flag &&
                       (table.headings()[*role].is("role") ||
                        (flag == fixed && !holds_only_flags(table, *flag)))))
      flag.reset();
    if (flag && flag == fixed)
      overruled = role;
    if (flag)
      role.reset();
    if (flag == fixed)
      fixed.reset();
  }

  bool is_anchor(const Table& table) const {
    return role ? role_is_anchor(table, *role) : flag ? flag_is_set(table, *flag) : all_anchors;
  }

  bool states_role(const Table& table) const {
    const std::string word = role ? heading_key(table.text(*role)) : "";
    return has_word(sensor_words, word) || has_word(anchor_words, word);
  }

  std::optional<std::size_t> role;
  std::optional<std::size_t> flag;
  std::optional<std::size_t> fixed;      ///< where it names axes
  std::optional<std::size_t> overruled;  ///< a "type" beside a "fixed" that marks the anchors
  bool all_anchors = false;              ///< the ids are headed "anchor"
};

/// The axes in a cell such as "z", "xy" or "lat, lon". Nothing if it only says yes.
std::optional<AxisSet> read_axes(const Table& table, std::size_t column, bool geodetic) {
  AxisSet axes{};
  const std::string_view cell = table.text(column);
  const std::string whole = heading_key(cell);
  if (has_word(no_words, whole) || has_word("na nan null", whole))
    return axes;
  if (has_word("1 true yes t", whole))
    return std::nullopt;
  const auto names = geodetic ? std::array{columns::lon, columns::lat, columns::height}
                              : std::array{columns::x, columns::y, columns::z};
  for (std::size_t at = 0, end = 0; at < cell.size(); at = end + 1) {
    end = std::min(cell.find_first_of(" ,;+|/&", at), cell.size());
    const Heading word(cell.substr(at, end - at));
    const auto* named = std::ranges::find_if(names, [&](auto& name) { return word.names(name); });
    if (named != names.end())
      axes.at(named - names.begin()) = true;
    else if (word.key.find_first_not_of(geodetic ? "" : "xyz") == std::string::npos)
      for (const char letter : word.key)
        axes.at(letter - 'x') = true;
    else
      table.fail(column, fmt::format("does not name axes; write those that are known, as in {}",
                                     geodetic ? R"("height" or "lat lon")" : R"("z" or "x y")"));
  }
  return axes;
}

std::size_t id_column(const Table& table) {
  // A data frame saves its index under an empty heading, and a list of anchors may head its ids so.
  const Heading& first = table.headings()[0];
  const bool headless = first.text.empty() && !table.find(columns::id);
  return headless || (first.is("anchor") && !table.find(columns::node_id))
             ? 0
             : table.need(columns::node_id);
}

/// Extra columns are allowed, but these look as if they were meant to change the answer.
void warn_of_unused_columns(const Table& table, const PointColumns& points, Warnings& warnings) {
  std::string heights = "alt elev ele depth h up msl amsl altmsl altagl";
  for (const Heading& heading : table.headings())
    for (const std::string_view word : {"altitude", "height", "elevation"})
      if (heading.key.find(word) != std::string::npos)
        heights += ' ' + heading.key;
  if (!points.has(2))
    table.warn_of_lookalike(
        "", heights,
        fmt::format(R"(for three dimensions, call it "{}")", axis_name(2, points.geodetic())),
        warnings);
  table.warn_of_lookalike("", "known fixedz knownz fixedheight knownheight",
                          R"(name a sensor's known axes in a column "fixed")", warnings);
  table.warn_of_lookalike(
      "", "offset rangeoffset antennadelay",
      R"(subtract known offsets from the ranges, or fit them with offset = "per-node")", warnings);
  table.warn_of_lookalike("", "moving moves ismoving",
                          R"(name the nodes that move in [problem], as in moving = ["tag"])",
                          warnings);
}

/// A sensor with every axis fixed has that for its true position, and so may be named an anchor.
void place_fixed_sensors(Survey& survey) {
  for (NodeId node = 0; node < survey.boxes.size(); ++node)
    if (const Box& box = survey.boxes[node];
        box.fixes(0) && box.fixes(1) && (survey.dimension == 2 || box.fixes(2)))
      survey.sites[node].position = Point{box.low[0], box.low[1], box.fixes(2) ? box.low[2] : 0};
}

}  // namespace

Roster read_nodes_table(const std::filesystem::path& file, bool with_roles, Warnings& warnings,
                        Mentions* mentions) {
  Table table(file, node_columns);
  const std::size_t id = id_column(table);
  const RoleColumns roles(table, id, with_roles);
  PointColumns points(table, false);
  warn_of_unused_columns(table, points, warnings);
  table.take_nan_as_empty();
  Roster roster{.origin = file.filename().string(),
                .geodetic = points.geodetic(),
                .has_roles = !with_roles || roles.role || roles.flag || roles.all_anchors,
                .has_z_column = points.has(2)};
  table.expect_ids({id}, [&](std::string_view name) {
    return (names_total(name) && without_comment_mark(name) == name && roles.states_role(table)) ||
           roster.find(name) || (mentions != nullptr && mentions->has(name));
  });

  Survey& survey = roster.survey;
  const std::size_t rows = table.rows_left(limits::nodes, "nodes");
  survey.names.reserve(rows);
  survey.sites.reserve(rows);
  std::vector<std::size_t> lines;
  bool warned_of_yes = !with_roles;  // there the scenario overrules the table's marks
  bool warned_of_type = false;
  while (table.next()) {
    const std::string_view name = table.id(id);
    if (const auto earlier = roster.index.find_exact(survey.names, name))
      table.fail(fmt::format("node {} is on line {} too; give each node one row and its own id",
                             cited(name), lines[*earlier]));
    const bool anchor = roles.is_anchor(table);
    if (roles.overruled && !anchor && heading_key(table.text(*roles.overruled)) == "anchor" &&
        !std::exchange(warned_of_type, true))
      warnings.push_back(table.where().say(fmt::format(
          R"({} is taken as a sensor, since "fixed" marks the anchors; for that column to name axes, rename {} to "role")",
          cited(name), cited(table.headings()[*roles.overruled].text))));
    const auto axes =
        roles.fixed && !anchor ? read_axes(table, *roles.fixed, points.geodetic()) : AxisSet{};
    if (!axes && !std::exchange(warned_of_yes, true))
      warnings.push_back(table.where().say(
          R"(a yes under "fixed" has no effect on a sensor; name its known axes, or make it an anchor)"));
    const AxisSet known = axes.value_or(AxisSet{});
    const Box box = points.read_known(table, known);
    const Site site{anchor, points.read(table, known)};
    if (anchor && !points.has(0))
      table.need(columns::x);
    if (anchor && !site.position)
      table.fail(
          fmt::format("anchor {} has no position; give one, or make it a sensor", cited(name)));
    roster.add(name, site);
    if (box != Box{}) {
      survey.boxes.resize(survey.sites.size());
      survey.boxes.back() = box;
    }
    lines.push_back(table.line());
  }
  if (lines.empty())
    table.fail(
        "the table has a header but no nodes; add a row for each, with quotes around an id that "
        "starts with # or %");
  table.warn_of_skipped_rows(warnings);
  survey.dimension = points.dimension();
  survey.unit = points.unit() != nullptr ? points.unit()->symbol : "";
  place_fixed_sensors(survey);
  return roster;
}

Point read_coordinates(const Field& field, int& dimension) {
  const std::vector<double> numbers = field.numbers();
  if (dimension == 0 && (numbers.size() == 2 || numbers.size() == 3))
    dimension = static_cast<int>(numbers.size());
  if (dimension == 0 || std::ssize(numbers) != dimension)
    field.fail(dimension == 0   ? "a position is [x, y] or [x, y, z]"
               : dimension == 2 ? "this problem has two dimensions; write [x, y]"
                                : "this problem has three dimensions; write [x, y, z]");
  if (std::ranges::any_of(numbers, [](double x) { return std::abs(x) > largest_length; }))
    field.fail("this position is too large to compute with; use a larger unit");
  Point point{};
  std::ranges::copy(numbers, point.begin());
  return point;
}

Point read_geodetic(const Field& field, int& dimension) {
  std::vector<Field> parts;
  if (field.is_table()) {
    field.allow({"lat", "lon", "height"});
    parts = {field.need("lat", "46.5"), field.need("lon", "8.0")};
    if (const auto height = field.find("height"))
      parts.push_back(*height);
  } else {
    parts = field.items();
  }
  if (dimension == 0)
    dimension = parts.size() > 2 ? 3 : 2;
  if (std::ssize(parts) != dimension)
    field.fail(dimension == 2
                   ? "the positions have no heights; write { lat = 46.5, lon = 8.0 }"
                   : "the positions have heights; write { lat = 46.5, lon = 8.0, height = 1200 }");
  std::swap(parts[0], parts[1]);
  Point point{};
  for (int axis = 0; axis < dimension; ++axis) {
    point[axis] = parts[axis].number();
    if (const auto fault = fault_of_angle(axis, point[axis]))
      parts[axis].fail(fmt::format("{} {}", point[axis], *fault));
    if (std::abs(point[axis]) > largest_length)
      parts[axis].fail("this height is too large to compute with; write it in metres");
  }
  return point;
}

void read_named_anchors(const Field& anchors, Roster& roster) {
  Survey& survey = roster.survey;
  if (anchors.is_table()) {
    const bool first = !roster.has_positions() && survey.boxes.empty();
    int dimension = first && survey.dimension == 2 ? 0 : survey.dimension;
    const std::vector<Field> members = anchors.members();
    if (first && !members.empty() && members[0].is_table())
      roster.geodetic = true;
    for (const Field& member : members) {
      if (member.is_table() && !roster.geodetic)
        member.fail(
            "the other positions are x and y; write this one as [x, y], or all as lat and lon");
      if (member.key().empty())
        member.fail("an anchor needs a name; write it before the =");
      const Site site{true, roster.geodetic ? read_geodetic(member, dimension)
                                            : read_coordinates(member, dimension)};
      if (const auto node = roster.index.find_exact(survey.names, member.key()))
        survey.sites[*node] = site;
      else
        roster.add(member.key(), site);
      survey.dimension = dimension;
    }
    return;
  }
  if (!anchors.is_list())
    anchors.fail(R"(write a list of ids, as in ["1", "2", "3"]; a count goes in generate.anchors)");
  for (const Field& item : anchors.items()) {
    const auto node = roster.find(item.id());
    if (!node)
      item.fail(unknown_node(item.id(), survey, roster.origin));
    if (!survey.sites[*node].position)
      item.fail(fmt::format("node {} has no position in {}; an anchor needs one{}",
                            cited(item.id()), roster.origin,
                            roster.has_positions() ? "" : ", in columns x and y or lat and lon"));
    survey.sites[*node].anchor = true;
  }
}

}  // namespace adlm
