#include "adlm/kinds/localization/read/read_survey.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include <fmt/format.h>

#include "adlm/core/text.hpp"
#include "adlm/kinds/localization/read/lengths.hpp"
#include "adlm/kinds/localization/read/read_generator.hpp"
#include "adlm/kinds/localization/read/read_model.hpp"
#include "adlm/kinds/localization/read/read_nodes.hpp"
#include "adlm/kinds/localization/read/read_ranges.hpp"
#include "adlm/kinds/localization/read/read_regions.hpp"

namespace adlm {
namespace {

/// Up to here the paper's radius and noise give a sensible network.
constexpr std::size_t few_sensors = 50;

std::size_t count_sensors(const Survey& survey) {
  return std::ranges::count(survey.sites, false, &Site::anchor);
}

void require_positions(const Field& generate, const Roster& roster) {
  const auto& sites = roster.survey.sites;
  const auto unplaced =
      std::ranges::find_if(sites, [](const Site& site) { return !site.position; });
  if (unplaced != sites.end())
    generate.fail(fmt::format(
        "generating needs the true position of every node, and {} has none; give it one, "
        "or give measured `ranges` with no generator",
        cited(roster.survey.names[unplaced - sites.begin()])));
}

/// A table with no roles lists anchors if it has every position and the ranges name other nodes.
void guess_roles(const Field& nodes, Roster& roster, Mentions& mentions, Warnings& warnings) {
  auto& sites = roster.survey.sites;
  if (std::ranges::all_of(sites, [](const Site& site) { return site.position.has_value(); }) &&
      mentions.has_one_outside(roster)) {
    for (Site& site : sites)
      site.anchor = true;
    warnings.push_back(nodes.say(fmt::format(
        R"({} has no column "role", so its {} taken as anchors, and every other id as a sensor)",
        roster.origin, counted(std::ssize(sites), "node") + (sites.size() > 1 ? " are" : " is"))));
  } else {
    warnings.push_back(nodes.say(fmt::format(
        R"(no node of {} is an anchor, so the map is relative; to fix it, add a column "role" that says "anchor" or "sensor", )"
        "or name them in [problem], as in anchors = [{}]",
        roster.origin, cited(roster.survey.names[0]))));
  }
}

Roster read_given_nodes(const Field& problem, const Field& nodes, Mentions& mentions,
                        ReadContext& context) {
  const auto named = problem.find("anchors");
  const auto generate = problem.find("generate");
  auto drawn = generate ? generate->find("anchors") : std::nullopt;
  if (drawn && drawn->is_list()) {
    context.warnings.push_back(
        drawn->say("has no effect, since the nodes are given; to name the anchors among them, use "
                   "problem.anchors"));
    drawn.reset();
  }
  if (named && drawn)
    drawn->fail("problem.anchors names the anchors already; keep one of the two");
  Roster roster =
      read_nodes_table(context.inputs.open(nodes), !named && !drawn, context.warnings, &mentions);
  if (named)
    read_named_anchors(*named, roster);
  if (drawn) {
    require_positions(*drawn, roster);
    choose_anchors(roster.survey, drawn->whole(0, std::ssize(roster.survey.sites)), context.seed);
  }
  if (!roster.has_roles)
    guess_roles(nodes, roster, mentions, context.warnings);
  roster.open = count_sensors(roster.survey) == 0 && !drawn;
  return roster;
}

Roster read_roster(const Field& problem, Mentions& mentions, ReadContext& context) {
  if (const auto nodes = problem.find("nodes"))
    return read_given_nodes(problem, *nodes, mentions, context);
  const auto ranges = problem.find("ranges");
  if (const auto anchors = problem.find("anchors")) {
    if (!ranges)
      anchors->fail(
          "this names anchors among given `nodes` or `ranges`; "
          "for a generated network use generate.anchors");
    if (anchors->is_list() ? !anchors->items().empty() : !anchors->is_table())
      anchors->fail("without `nodes` the anchors need positions, as in { A = [0, 0], B = [5, 0] }");
    Roster roster{.origin = "the problem", .open = true};
    read_named_anchors(*anchors, roster);
    return roster;
  }
  if (ranges && !problem.find("generate"))
    return {.origin = "the problem", .open = true};
  if (const auto dimensions = problem.find("dimensions"))
    problem.table("generate").get("dimension", dimensions->whole(2, 3));
  Roster roster{.survey = place_nodes(read_placement(problem.table("generate")), context.seed)};
  roster.origin = fmt::format("the generated nodes, 1 to {}", roster.survey.names.size());
  if (ranges)
    roster.index = NodeIndex(roster.survey.names);
  return roster;
}

NoiseLaw law_of(const Noise& noise, const Survey& survey) {
  const auto truth = [&](NodeId node) { return survey.sites[node].position.value_or(Point{}); };
  double mean_square = 0;
  for (const Range& range : survey.ranges)
    mean_square += squared_length(truth(range.from), truth(range.to)) /
                   static_cast<double>(survey.ranges.size());
  return {noise.sigma * noise.sigma + noise.variance_ratio * mean_square, noise.relative};
}

/// Positions decide. Without any, the key does, or else an empty column z.
void settle_dimension(const Field& problem, Roster& roster) {
  Survey& survey = roster.survey;
  const bool open = !roster.has_positions() && survey.dimension == 2;
  const auto key = problem.find("dimensions");
  const int wanted = key ? static_cast<int>(key->whole(2, 3)) : roster.has_z_column ? 3 : 2;
  if (open)
    survey.dimension = wanted;
  else if (key && wanted != survey.dimension)
    key->fail(fmt::format("the given positions have {} coordinates; write that, or remove the key",
                          survey.dimension));
}

/// Only the shape of a map with no anchors is known, so nothing can say where it lies.
void check_relative_map(const Field& problem, const Roster& roster) {
  const Survey& survey = roster.survey;
  if (count_sensors(survey) < survey.sites.size())
    return;
  if (roster.geodetic)
    problem.fail(
        "no node is an anchor, so no latitude or longitude can be found; name the anchors, or "
        "remove those columns for a relative map");
  if (const auto bounds = problem.find("bounds"))
    bounds->fail(
        "no node is an anchor, so the map may lie anywhere; add anchors, or remove the bounds");
  if (!survey.boxes.empty())
    problem.fail(
        R"(no node is an anchor, so the map may lie anywhere; add anchors, or remove the column "fixed")");
}

void limit_sensors(const Field& problem, Survey& survey, Warnings& warnings) {
  if (!survey.has_heights)
    survey.boxes.resize(survey.sites.size());
  for (NodeId node = 0; node < survey.boxes.size(); ++node) {
    Box& box = survey.boxes[node];
    if (survey.sites[node].anchor)
      box = {};
    else if (!survey.has_heights)
      box.low[2] = box.high[2] = 0;
  }
  if (const auto bounds = problem.find("bounds"))
    read_bounds(*bounds, survey, warnings);
}

/// The one height of all given positions, if they have only one.
std::optional<double> common_height(const Survey& survey) {
  std::optional<double> height;
  for (const Site& site : survey.sites)
    if (site.position && std::exchange(height, (*site.position)[2]).value_or((*site.position)[2]) !=
                             (*site.position)[2])
      return std::nullopt;
  return survey.dimension == 3 ? height : std::nullopt;
}

void warn_if_flat(const Field& nodes, double height, const Survey& survey, Warnings& warnings) {
  const auto limits_height = [](const Box& box) {
    return box.low[2] > -Box::far || box.high[2] < Box::far;
  };
  if (count_sensors(survey) < survey.sites.size() &&
      std::ranges::none_of(survey.boxes, limits_height))
    warnings.push_back(nodes.say(
        fmt::format("every {0} is {1}, so a sensor's height is known only up to a mirror image; "
                    "choose a side, as in bounds = {{ {0} = [-inf, {1}] }}, or remove that column "
                    "to work in two dimensions",
                    axis_name(2, survey.earth.has_value()), height)));
}

/// In lower case, and with no punctuation but that before a digit, which tells "1.11" from "11.1".
std::string loose_spelling(std::string_view id) {
  if (id.ends_with(".0") && plain_number(id))
    id.remove_suffix(2);
  std::string key;
  for (std::size_t i = 0; i < id.size(); ++i)
    if (i + 1 < id.size() && id[i + 1] >= '0' && id[i + 1] <= '9' &&
        heading_key(id.substr(i, 1)).empty())
      key += id[i];
    else
      key += heading_key(id.substr(i, 1));
  return key;
}

/// Where the ranges bring in the sensors, another spelling of an id would become one more.
void warn_of_twins(const Field& ranges, const Survey& survey, Warnings& warnings) {
  std::unordered_map<std::string, const std::string*> spellings;
  for (NodeId node = 0; node < survey.sites.size(); ++node) {
    const Track* track = survey.track_of(node);
    const std::string& id = track != nullptr ? track->id : survey.names[node];
    const std::string* earlier = spellings.emplace(loose_spelling(id), &id).first->second;
    if (earlier != &id && !survey.sites[node].anchor) {
      warnings.push_back(ranges.say(
          fmt::format("{} and {} are taken as two nodes; if they are one, spell them alike",
                      cited(*earlier), cited(id))));
      return;
    }
  }
}

/// The generator makes one distance for each pair, of nodes that stand still.
void check_generator_fits(const Field& problem, bool fresh, const ReadingOptions& options,
                          Warnings& warnings) {
  if (const auto path_loss = problem.find("path_loss"))
    path_loss->fail(
        R"(the generator makes distances, and no signal strengths; give `ranges` with a column "rssi", and no [problem.generate])");
  if (fresh && !options.motion.nodes.empty())
    options.motion.nodes[0].fail(
        R"(the generator makes no tracks; give `ranges` with a column "time", and no generate.noise)");
  if (fresh && options.medians)
    warnings.push_back(problem.get("readings", "mean")
                           .say("has no effect, since the generator reads each pair once"));
}

Mentions mentions_of(const Field& problem, const std::optional<std::filesystem::path>& ranges,
                     const Motion& motion) {
  Mentions mentions = ranges ? Mentions(*ranges) : Mentions();
  for (const Field& node : motion.nodes)
    mentions.add(node.id());
  if (const auto anchors = problem.find("anchors"); anchors && anchors->is_list())
    for (const Field& anchor : anchors->items())
      mentions.add(anchor.id());
  return mentions;
}

void generate_ranges(const Field& generate, bool nodes_given, bool pairs_given, Roster& roster,
                     std::uint64_t seed) {
  Survey& survey = roster.survey;
  const bool like_paper = !nodes_given && count_sensors(survey) <= few_sensors;
  require_positions(generate, roster);
  if (!pairs_given)
    connect_nodes(survey, read_reach(generate, like_paper));
  const Noise noise = read_noise(generate, like_paper);
  measure_ranges(survey, noise, seed);
  survey.errors = {.on_squares = noise.on_squares, .law = law_of(noise, survey)};
}

Survey assemble_survey(const Field& problem, ReadContext& context) {
  const auto ranges = problem.find("ranges");
  const auto nodes = problem.find("nodes");
  const bool nodes_given = nodes || problem.find("anchors");
  const auto generate = ranges ? problem.find("generate") : problem.table("generate");
  const bool fresh = generate && (!ranges || generate->find("noise"));
  ReadingOptions options = read_reading_options(problem);
  if (generate) {
    check_generator_keys(*generate, nodes_given, ranges.has_value(), context.warnings);
    check_generator_fits(problem, fresh, options, context.warnings);
  }
  const auto ranges_file = ranges ? std::optional(context.inputs.open(*ranges)) : std::nullopt;
  Mentions mentions = mentions_of(problem, ranges_file, options.motion);
  options.mentions = &mentions;

  Roster roster = read_roster(problem, mentions, context);
  Survey& survey = roster.survey;
  check_relative_map(problem, roster);
  settle_dimension(problem, roster);
  const auto height = common_height(survey);
  if (roster.geodetic)
    place_on_earth(survey);
  survey.model = read_measurement_model(problem, survey);
  if (ranges_file)
    read_ranges_table(*ranges_file, fresh, roster, context.warnings, options);
  if (count_sensors(survey) == 0 && !survey.sites.empty())
    problem.fail("every node is an anchor, so there is nothing to locate; add a sensor");
  if (ranges && roster.open)
    warn_of_twins(*ranges, survey, context.warnings);
  limit_sensors(problem, survey, context.warnings);
  if (nodes && height)
    warn_if_flat(*nodes, *height, survey, context.warnings);

  if (generate && fresh)
    generate_ranges(*generate, nodes_given, ranges.has_value(), roster, context.seed);
  if (generate)
    add_outliers(survey, read_outliers(*generate), context.seed);
  const bool measured = std::ranges::any_of(survey.ranges, [&](const Range& range) {
    return !survey.sites[range.from].anchor || !survey.sites[range.to].anchor;
  });
  if (ranges && !measured)
    ranges->fail("the table has no reading that involves a sensor; add some");
  if (!measured)
    context.warnings.push_back(problem.say(
        "no sensor is within reach of another node; raise generate.radius or generate.degree"));
  return std::move(survey);
}

}  // namespace

std::vector<std::string> survey_keys() {
  return {"nodes",     "ranges", "anchors",    "generate", "readings", "offset",
          "path_loss", "bounds", "dimensions", "moving",   "window"};
}

Survey read_survey(const Field& problem, ReadContext& context) {
  try {
    return assemble_survey(problem, context);
  } catch (const NetworkTooLarge& error) {
    problem.table("generate").fail(error.what());
  }
}

}  // namespace adlm
