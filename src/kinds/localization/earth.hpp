#pragma once

#include <memory>

#include "adlm/kinds/localization/point.hpp"

namespace GeographicLib {
class LocalCartesian;
}  // namespace GeographicLib

namespace adlm {

/// Cartesian coordinates in metres, east, north and up from a point on WGS 84. A *geodetic* point
/// has its axes in the same order: longitude and latitude in degrees, and height.
class Earth {
 public:
  explicit Earth(const Point& origin);

  const Point& origin() const { return origin_; }
  Point local(const Point& geodetic) const;
  /// The longitude is within 180° of the origin's, so that it has no jump within a site.
  Point geodetic(const Point& local) const;
  /// East, north and up at that point, as unit vectors.
  std::array<Point, 3> axes_at(const Point& local) const;

 private:
  Point origin_;
  std::shared_ptr<const GeographicLib::LocalCartesian> frame_;
};

}  // namespace adlm
