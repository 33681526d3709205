#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <optional>

namespace adlm {

enum class Offset : std::uint8_t {
  none,
  common,    ///< range = distance + o
  per_node,  ///< range = distance + oᵢ + oⱼ
};

/// Power in dBm = `at_1m` − 10 `exponent` log₁₀(distance in metres).
struct PathLoss {
  double at_1m = -40;
  double exponent = 2.5;
  bool fitted = false;  ///< both are unknowns, which start at these values

  double distance(double power) const { return std::pow(10, (at_1m - power) / (10 * exponent)); }
};

/// The unknowns of one radio besides its position: {offset} or {at_1m, exponent}. Each node has its
/// own, and those that are common to several nodes are equal in all of them.
using Calibration = std::array<double, 2>;

/// The reading to be expected of a pair, and its derivatives.
struct Prediction {
  double value;
  double slope;  ///< by the distance
  double bend;
  Calibration by_end;  ///< by the calibration of either end
};

/// How a reading depends on the distance.
struct MeasurementModel {
  Offset offset = Offset::none;
  std::optional<PathLoss> path_loss;  ///< the readings are powers, and there is no offset
  double metres_per_unit = 1;         ///< of the survey's lengths, for `path_loss`

  /// Whether a reading is just the distance.
  bool is_plain() const { return offset == Offset::none && !path_loss; }
  /// How many numbers of a Calibration are unknown.
  int unknowns() const {
    return path_loss ? (path_loss->fitted ? 2 : 0) : (offset == Offset::none ? 0 : 1);
  }
  /// Whether all nodes have the same unknowns.
  bool is_common() const { return unknowns() > 0 && offset != Offset::per_node; }
  /// Where the unknowns start, and the values of the rest.
  Calibration start() const {
    return path_loss ? Calibration{path_loss->at_1m, path_loss->exponent} : Calibration{};
  }

  Prediction predict(double distance, const Calibration& a, const Calibration& b) const {
    if (!path_loss) {
      const double share = offset == Offset::common ? 0.5 : 1;
      return {distance + share * (a[0] + b[0]), 1, 0, {share, 0}};
    }
    // Two nodes may start at one point, where the power has no limit.
    const double length = std::max(distance, 1e-6 / metres_per_unit);
    const double decibels = 10 * std::log10(length * metres_per_unit);
    const double exponent = (a[1] + b[1]) / 2;
    const double slope = -10 / std::numbers::ln10 * exponent / length;
    return {(a[0] + b[0]) / 2 - exponent * decibels, slope, -slope / length, {0.5, -decibels / 2}};
  }

  /// The distance at which that reading is to be expected.
  double distance(double reading, const Calibration& a, const Calibration& b) const {
    if (!path_loss)
      return std::max(0.0, reading - predict(0, a, b).value);
    return PathLoss{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2}.distance(reading) / metres_per_unit;
  }
};

}  // namespace adlm
