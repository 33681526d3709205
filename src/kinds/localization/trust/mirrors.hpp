#pragma once

#include "adlm/kinds/localization/trust/residuals.hpp"

/// Ranges cannot tell a position from its mirror image in a line, or in 3-D a plane, that holds all
/// their other ends. With noise, it is enough that the ends lie near one.
namespace adlm::trust {

/// The sensors of each connected group whose anchors lie so, unless their regions rule out the
/// image. `left_out` marks sensors that join no group.
std::vector<NodeId> find_groups_on_flat_anchors(const Framework& framework,
                                                const Residuals& residuals,
                                                const PerBar& redundancies,
                                                const std::vector<bool>& left_out);

/// Just the sensors that `find_other_minima` gives, for a caller that has inverted nothing.
std::vector<NodeId> find_mirrored(const Framework& framework, const Residuals& residuals,
                                  const std::vector<bool>& dangling);

}  // namespace adlm::trust
