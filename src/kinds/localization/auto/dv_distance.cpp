#include "adlm/kinds/localization/auto/dv_distance.hpp"

#include <algorithm>

#include "adlm/kinds/localization/auto/constants.hpp"
#include "adlm/kinds/localization/point.hpp"

namespace adlm::automatic {

DvDistance::DvDistance(const std::optional<Lifted>& anchor, bool calibrated)
    : is_anchor_(anchor.has_value()), calibrated_(calibrated) {
  routes_.reserve(max_anchors);
  if (anchor)
    routes_.push_back({{*anchor}});
}

bool DvDistance::hear(LinkId link, const Entry& entry) {
  if (is_anchor_ &&
      (entry.place - routes_[0].place).norm() <= (calibrated_ ? entry.path / own_echo_ratio : 0))
    return false;
  auto route = std::ranges::find(routes_, entry.place, &Entry::place);
  bool changed = route == routes_.end();
  if (changed) {
    if (routes_.size() == max_anchors) {
      if (entry.path >= routes_.back().path)
        return false;
      routes_.pop_back();
    }
    route = routes_.insert(routes_.end(), {{entry.place, entry.path}, entry.path, link});
  } else if (entry.path < route->path) {
    route->path = entry.path;
    route->via = link;
    changed = entry.path < (1 - min_path_change) * route->sent_path;
  }
  for (; route != routes_.begin() && route->path < std::prev(route)->path; --route)
    std::iter_swap(route, std::prev(route));

  const double before = route->straightness;
  if (is_anchor_ && route->path > 0)
    route->straightness = std::min(calibrated_ ? max_straightness : Box::far,
                                   (route->place - routes_[0].place).norm() / route->path);
  else if (!is_anchor_ && link == routes_[0].via)
    route->straightness = entry.straightness;
  changed = changed || (std::abs(route->straightness - before) > min_path_change * before &&
                        ++route->straightness_updates <= max_straightness_updates);
  route->changed = route->changed || changed;
  return changed;
}

const DvDistance::Entry* DvDistance::next_to_tell() {
  if (routes_.empty())
    return nullptr;
  const auto first = std::ranges::find(routes_, true, &Route::changed);
  Route& sent = first != routes_.end() ? *first : routes_[next_repeat_++ % routes_.size()];
  sent.changed = false;
  sent.sent_path = sent.path;
  return &sent;
}

std::vector<Beacon> DvDistance::beacons(double scale) const {
  std::vector<Beacon> beacons;
  beacons.reserve(routes_.size());
  for (const Route& route : routes_) {
    // The error of a path grows with its length.
    const double hops = 1 + route.path / scale;
    double straightness = route.straightness;
    double detour = 0;
    if (calibrated_) {
      // It was measured between two anchors. If they are close, it says little of a longer path.
      const double measured_on = (route.place - routes_[0].place).norm() / route.straightness;
      if (measured_on < route.path)
        straightness = 1 - (1 - straightness) * measured_on / route.path;
      detour = detour_distrust * (1 - straightness);
    } else if (&route == routes_.data() && routes_.size() > 1) {
      straightness = routes_[1].straightness;
    }
    beacons.push_back(
        {route.place, route.path * straightness, 1 / (hops * hops * (1 + detour * detour))});
  }
  return beacons;
}

}  // namespace adlm::automatic
