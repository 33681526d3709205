// The trials that lay out a group anew.
#include <algorithm>
#include <map>

#include "adlm/kinds/localization/trust/scaling.hpp"
#include "adlm/kinds/localization/trust/trials.hpp"

namespace adlm::trust {
namespace {

constexpr std::size_t smallest_rebuilt = 16;
constexpr std::size_t largest_rebuilt = 256;
/// In standard deviations of the cost of a sensor's bars. Noise alone seldom reaches it.
constexpr double least_strain = 5;
/// The work of the shortest paths, for each arc.
constexpr double scaling_work = 100;

/// A new map may be better in one place and worse in another, so each place is judged alone.
void attempt_each_part(Trials& trials, const std::vector<NodeId>& group,
                       std::span<const Block> released) {
  std::vector<NodeId> moved;
  std::map<NodeId, Place> places;
  for (const auto& [node, move] : trials.moves(group, trials.best(), trials.places())) {
    moved.push_back(node);
    places.emplace(node, trials.best()[node] + move);
  }
  trials.put_back(released);
  for (const std::vector<NodeId>& part : trials.groups().parts_of(moved)) {
    if (trials.work_left() <= 0)
      return;
    for (const NodeId node : part)
      trials.put(node, places.at(node));
    trials.attempt(part);
  }
}

/// The most strained first.
std::vector<std::pair<double, NodeId>> strained_sensors(Trials& trials) {
  const Framework& framework = trials.framework();
  const double mean = trials.objective() / 2 / static_cast<double>(framework.bars().size());
  std::vector<std::pair<double, NodeId>> found;
  for (const NodeId node : framework.sensors()) {
    double excess = 0;
    for (const Framework::Arc arc : framework.arcs(node))
      excess += trials.fit().cost_of(arc.bar, trials.best()) / mean - 1;
    if (const double strain = excess / std::sqrt(2 * framework.arcs(node).size());
        strain > least_strain)
      found.emplace_back(strain, node);
  }
  std::ranges::sort(found, std::greater());
  return found;
}

}  // namespace

void try_rebuilding(Trials& trials, const std::vector<NodeId>& group) {
  double work = 0;
  for (const NodeId node : group)
    work += scaling_work * static_cast<double>(trials.framework().arcs(node).size());
  if (work > trials.work_left() / 5)
    return;
  trials.spend(work);
  const Places& best = trials.best();
  const std::vector<NodeId> border = trials.groups().border_of(group).nodes;
  std::vector<NodeId> nodes = group;
  nodes.insert(nodes.end(), border.begin(), border.end());
  const Eigen::Matrix3d free = common_directions(trials.framework(), best, group);
  if (!scale_shortest_paths(trials.framework(), trials.places(), nodes, free))
    return;
  // Paths are longer than straight lines. Detached, the map shrinks without a crease.
  const double roughly = 10 * trials.unit(group);
  trials.fit().detach(nodes, free);
  trials.settle(roughly);

  const std::span<const NodeId> frame = border.empty() ? group : border;
  const Isometry into_frame = align(trials.places(), best, frame, free);
  Places rebuilt;
  for (const NodeId node : group)
    rebuilt.push_back(into_frame(trials.places()[node]));
  trials.put_back(nodes);
  const Mirror mirror(best, frame, free);
  const int sides = !border.empty() && mirror.thickness < mirror.width / 2 ? 2 : 1;
  for (int side = 0; side < sides; ++side) {
    for (std::size_t i = 0; i < group.size(); ++i)
      trials.put(group[i], side == 0 ? rebuilt[i] : mirror.image(rebuilt[i]));
    const std::span<const Block> released = trials.release(group);
    trials.settle(roughly);
    attempt_each_part(trials, group, released);
  }
}

void try_rebuilding_at_strains(Trials& trials) {
  const std::size_t most = std::min(largest_rebuilt, trials.framework().sensors().size() - 1);
  const double spared = trials.work_left() / 2;
  std::vector<bool> covered(trials.framework().size());
  for (const auto& [strain, seed] : strained_sensors(trials)) {
    if (covered[seed])
      continue;
    for (std::size_t size = smallest_rebuilt; size <= most && trials.work_left() > spared;
         size *= 2) {
      std::vector<NodeId> group{seed};
      trials.groups().grow(group, size);
      if (group.size() < size)
        break;
      for (const NodeId node : std::span(group).first(smallest_rebuilt))
        covered[node] = true;
      try_rebuilding(trials, group);
    }
  }
}

}  // namespace adlm::trust
