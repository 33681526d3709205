#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <variant>
#include <vector>

#include "adlm/kinds/localization/survey.hpp"

/// Synthetic networks. Each step has its own keyed draws, so changing one leaves the others be.
namespace adlm {

/// A part of the unit square or cube. The C and the O have walls 0.3 thick.
enum class Shape : std::uint8_t { box, grid, c, o };

std::vector<Point> unit_corners(int dimension);

struct Placement {
  int dimension = 2;
  Shape shape = Shape::box;
  std::size_t sensors = 10;
  /// Their positions, or how many to scatter over the shape.
  std::variant<std::vector<Point>, std::size_t> anchors = unit_corners(2);
};

struct Radius {
  double length;
};

/// The radius that gives this many neighbours on average, over sensors and anchors.
struct MeanDegree {
  double neighbours;
};

using Reach = std::variant<Radius, MeanDegree>;

/// Gaussian errors in the ranges or in their squares. The variances of the three parts add up.
struct Noise {
  bool on_squares = false;
  double sigma = 0;
  double relative = 0;        ///< a standard deviation in proportion to the true value
  double variance_ratio = 0;  ///< a variance in proportion to the mean squared length of a link
};

/// Ranges that come out too long, as they do with no line of sight.
struct Outliers {
  double share = 0;
  /// The excess is from 0.5 to 1.5 times this; by default, the root mean square of the ranges.
  std::optional<double> size;
};

/// The defaults are the network of the paper.
struct GeneratorOptions {
  Placement placement;
  Reach reach = Radius{0.5};
  Noise noise{.on_squares = true, .variance_ratio = 0.05};
  Outliers outliers;
};

/// Thrown before the memory is taken, when a network would pass one of `limits`.
class NetworkTooLarge : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

Survey generate_survey(const GeneratorOptions& options, std::uint64_t seed);

// The steps, which also work on a survey from tables if all its nodes have positions.

/// The sensors and then the anchors, named from "1" up, with no ranges.
Survey place_nodes(const Placement& placement, std::uint64_t seed);

/// Makes anchors of `count` nodes at random. A larger count keeps those of a smaller one.
void choose_anchors(Survey& survey, std::size_t count, std::uint64_t seed);

/// Replaces the ranges with an unmeasured one for each pair within reach, in order. Pairs of
/// anchors count only where the survey's model has unknowns, and never towards a mean degree.
void connect_nodes(Survey& survey, const Reach& reach);

/// Sets every range to its true length with fresh noise, and its weight to 1.
void measure_ranges(Survey& survey, const Noise& noise, std::uint64_t seed);

/// Returns the positions in `survey.ranges` of those that it spoiled.
std::vector<std::size_t> add_outliers(Survey& survey, const Outliers& outliers, std::uint64_t seed);

}  // namespace adlm
