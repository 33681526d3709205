#include "adlm/kinds/localization/trust/mirrors.hpp"

#include <algorithm>

#include "adlm/kinds/localization/trust/groups.hpp"
#include "adlm/kinds/localization/trust/isometry.hpp"
#include "adlm/kinds/localization/trust/minima.hpp"

namespace adlm::trust {
namespace {

/// What reflecting all of a group's sensors does to their ranges to anchors.
struct Reflection {
  double rise = 0;      ///< of χ², to be expected once the sensors have settled again
  double noise = 0;     ///< the mean deviation of those ranges, as a length
  double trespass = 0;  ///< the farthest that an image lies outside its sensor's region

  Reflection(std::span<const NodeId> group, const Mirror& mirror, const Framework& framework,
             const Residuals& residuals, const PerBar& redundancies) {
    const Places& places = residuals.places;
    double count = 0;
    for (const NodeId node : group) {
      const Place image = mirror.image(places[node]);
      if (const auto region = framework.region(node))
        trespass = std::max(trespass, (region->project(image) - image).norm());
      for (const auto [peer, bar] : framework.arcs(node))
        if (framework.is_anchor(peer) && residuals.deviations_known) {
          const double deviation =
              std::max(residuals.deviations[bar], negligible * framework.typical_reading());
          const Prediction now = framework.predict(bar, places);
          const double change =
              framework.predict(bar, (image - places[peer]).norm(), places).value - now.value;
          rise += redundancies[bar] * (change / deviation) * (change / deviation);
          noise += (deviation / std::abs(now.slope) - noise) / ++count;
        }
    }
  }
};

}  // namespace

std::vector<NodeId> find_groups_on_flat_anchors(const Framework& framework,
                                                const Residuals& residuals,
                                                const PerBar& redundancies,
                                                const std::vector<bool>& left_out) {
  const Places& places = residuals.places;
  const double rounding = negligible * framework.typical_range();
  std::vector<NodeId> sensors(framework.sensors().begin(), framework.sensors().end());
  std::erase_if(sensors,
                [&](NodeId node) { return left_out[node] || framework.freedom(node) == 0; });
  GroupFinder groups(framework);
  std::vector<NodeId> found;
  for (const std::vector<NodeId>& group : groups.parts_of(sensors)) {
    std::vector<NodeId> anchors = groups.border_of(group).nodes;
    std::erase_if(anchors, [&](NodeId node) { return left_out[node]; });
    const Eigen::Matrix3d free = common_directions(framework, places, group);
    if (std::ssize(anchors) <= std::lround(free.trace()))
      continue;  // these have too few anchors, wherever they lie
    const Mirror mirror(places, anchors, free);
    const bool is_exact = mirror.thickness <= rounding;
    if (!is_exact && !(mirror.thickness < 0.2 * mirror.width && residuals.deviations_known))
      continue;
    const Reflection reflection(group, mirror, framework, residuals, redundancies);
    if (reflection.trespass > std::max(rounding, reflection.noise))
      continue;
    for (const NodeId node : group)
      if (is_exact ||
          (reflection.rise < max_chi_square_rise &&
           2 * std::abs(mirror.height(places[node])) > min_separation * reflection.noise))
        found.push_back(node);
  }
  return found;
}

std::vector<NodeId> find_mirrored(const Framework& framework, const Residuals& residuals,
                                  const std::vector<bool>& dangling) {
  std::vector<NodeId> suspects(framework.sensors().begin(), framework.sensors().end());
  std::erase_if(suspects, [&](NodeId node) { return !dangling[node]; });
  return find_other_minima(framework, residuals.places, residuals,
                           guess_redundancies(framework, framework.unknowns()), suspects, {})
      .mirrored;
}

}  // namespace adlm::trust
