#pragma once

#include "adlm/kinds/localization/trust/framework.hpp"

/// What the graph alone tells: in d dimensions a position takes d + 1 independent supports.
/// Known coordinates do not count towards d, and in a relative map the datum is the anchors.
namespace adlm::trust {

/// The last support only rules out a mirror image, and a sensor's bounds may do that in its place.
enum class Bounds : std::uint8_t { ignored, support };

/// Marks the sensors with d neighbours or fewer. Such a sensor can fit any positions of its
/// neighbours and constrains none, so it does not count as a neighbour itself. An offset of its
/// own takes one more.
std::vector<bool> find_dangling(const Framework& framework, Bounds bounds = Bounds::ignored);

struct Unsupported {
  std::vector<NodeId> sensors;
  std::int64_t unchecked = 0;  ///< the search gives up on graphs that would take quadratic time
};

/// Finds the sensors, other than dangling ones, that lack d + 1 paths to different anchors with no
/// node in common. Paths avoid the bars marked in `barred`, which may be empty; but a sensor next
/// to d + 1 supported nodes is supported through any bars.
Unsupported find_unsupported(const Framework& framework, const std::vector<bool>& dangling,
                             const std::vector<bool>& barred = {}, Bounds bounds = Bounds::ignored);

}  // namespace adlm::trust
