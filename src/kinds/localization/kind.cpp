// The kind "localization": all that the rest of the program knows of it.
#include <numbers>

#include <fmt/format.h>

#include "adlm/core/out_of_memory.hpp"
#include "adlm/kinds/localization/auto/auto_method.hpp"
#include "adlm/kinds/localization/panel/maps.hpp"
#include "adlm/kinds/localization/read/read_localization.hpp"
#include "adlm/methods/owner/read_method.hpp"

namespace adlm {
namespace {

constexpr std::string_view localization_starter = R"toml(kind = "localization"
cost = "range"  # (measured - distance)^2; or "squared-range", "huber", "cauchy"
# outlier_scale = 0.3  # for "huber" and "cauchy": errors beyond this count for less
start = "auto"  # or one point such as [0.5, 0.5], or a table of id, x, y

# Your own tables, relative to this file. A sensor's position is optional, and is used only for rmse.
{}  # id, role (anchor or sensor), x, y[, z] or lat, lon[, height]
{}  # from, to, range[, sigma]
# readings = "median"  # of a pair that was read several times; the default is "mean"
# offset = "common"  # fit an antenna delay; or "per-node"
# bounds = {{ x = [0, inf] }}  # where the sensors can be, on any axis
# path_loss = "fit"  # use a column rssi; or {{ at_1m = -40, exponent = 2.5 }}
# moving = ["tag"]  # a position for each value of a column time
)toml";

std::string starter_text(const Starter::Tables& tables) {
  const auto line = [&](const std::string& key) {
    return tables.contains(key) ? key + " = " + tables.at(key)
                                : fmt::format("# {0} = \"{0}.csv\"", key);
  };
  std::string text = fmt::format(localization_starter, line("nodes"), line("ranges"));
  if (tables.contains("ranges"))
    return text;
  text +=
      "\n# Makes up whichever table is not given. Remove it when both are.\n[problem.generate]\n";
  if (!tables.contains("nodes"))
    text +=
        "sensors = 20  # uniform in the unit square\n"
        "anchors = [[0, 0], [0, 1], [1, 0], [1, 1]]  # or a count\n";
  return text +
         "degree = 10  # the mean number of neighbours; or radius = 0.5\n"
         "noise = { on = \"range\", sigma = 0.01 }\n";
}

/// About how large a network of generated sensors is. The generator has checked `sensors` by the
/// time that it takes memory, but not yet the other keys.
NetworkSize generated_size(const Field& generate, const Field& sensors) {
  const auto positive = [&](const char* key) {
    const auto field = generate.find(key);
    return field ? field->positive() : 0;
  };
  const double count = sensors.number();
  const double radius = positive("radius");
  const double share_in_reach = positive("dimension") == 3
                                    ? 4 * std::numbers::pi / 3 * radius * radius * radius
                                    : std::numbers::pi * radius * radius;
  constexpr double default_degree = 12;
  const double degree = generate.find("degree") ? positive("degree")
                        : radius > 0            ? count * share_in_reach
                                                : default_degree;
  return {static_cast<std::size_t>(count),
          static_cast<std::size_t>(count * std::min(degree, count) / 2)};
}

std::unique_ptr<Problem> read_or_tell_size(const Field& problem, ReadContext& context) {
  try {
    return read_localization(problem, context);
  } catch (const std::bad_alloc&) {
    const auto generate = problem.find("generate");
    if (const auto sensors = generate ? generate->find("sensors") : std::nullopt;
        sensors && context.inputs.files().empty())
      throw OutOfMemory(generated_size(*generate, *sensors));
    throw;
  }
}

}  // namespace

void add_localization(Catalog& catalog) {
  Kind& kind = catalog.kinds["localization"];
  kind.read = read_or_tell_size;
  kind.read_share = [](ByteReader& share) { return std::make_unique<Localization>(share); };
  kind.starter = {starter_text, {"nodes", "ranges"}};
  kind.panel = map_panel();

  catalog.algorithms["auto"].add<Localization>(
      [](const Field& method, const Localization& problem, ReadContext&) {
        allow_auto_keys(method, false);
        return make_localization_auto(problem);
      });
}

}  // namespace adlm
