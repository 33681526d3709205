#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include <fmt/format.h>

#include "adlm/core/limits.hpp"
#include "adlm/kinds/localization/generate.hpp"

namespace adlm {
namespace {

/// Squared lengths this close are equal, so that rounding cannot tell the links of a grid apart.
constexpr double length_tie = 1e-9;

struct BoundingBox {
  explicit BoundingBox(const std::vector<Site>& sites) {
    Point high;
    low.fill(std::numeric_limits<double>::infinity());
    high.fill(-low[0]);
    for (const Site& site : sites)
      for (std::size_t axis = 0; axis < 3; ++axis) {
        const double coordinate = site.position.value_or(Point{})[axis];
        low[axis] = std::min(low[axis], coordinate);
        high[axis] = std::max(high[axis], coordinate);
      }
    side = std::max({high[0] - low[0], high[1] - low[1], high[2] - low[2]});
  }

  Point low;
  double side;  ///< the longest
};

/// Finds the pairs within a radius. The nodes are sorted by their cells of that size, and empty
/// cells take no memory, so a layout of far-apart clusters costs no more than an even one.
class CellGrid {
 public:
  CellGrid(const Survey& survey, double radius, bool with_anchor_pairs = false)
      : squared_radius_(radius * radius * (1 + length_tie)), flat_(survey.dimension == 2) {
    const BoundingBox box(survey.sites);
    const double cell = std::max({radius * (1 + 1e-6), box.side / (stride / 2.0), 1e-300});
    members_.reserve(survey.sites.size());
    for (const Site& site : survey.sites) {
      Member member{0, site.position.value_or(Point{}), static_cast<NodeId>(members_.size()),
                    site.anchor && !with_anchor_pairs};
      for (const int axis : {2, 1, 0})
        member.cell = member.cell * stride + 1 +
                      static_cast<std::int64_t>((member.point[axis] - box.low[axis]) / cell);
      members_.push_back(member);
    }
    std::ranges::sort(members_, {}, &Member::cell);
  }

  /// Calls `visit(lower, higher, squared_length)` for each pair that counts, until it
  /// returns false. Says whether it came to the end.
  template <class Visit>
  bool visit_pairs(Visit visit) const {
    // Each pair of neighbouring rows of cells once: a row itself, and half of those around it.
    constexpr std::array<std::int64_t, 5> rows{0, stride, stride * (stride - 1), stride * stride,
                                               stride * (stride + 1)};
    std::array<std::size_t, 5> starts{};
    std::size_t anchor_pairs = 0;
    for (std::size_t i = 0; i < members_.size(); ++i) {
      const Member& a = members_[i];
      starts[0] = i + 1;
      for (std::size_t row = 0; row < (flat_ ? 2 : rows.size()); ++row) {
        const std::int64_t middle = a.cell + rows[row];
        while (starts[row] < members_.size() && members_[starts[row]].cell < middle - 1)
          ++starts[row];
        for (auto j = starts[row]; j < members_.size() && members_[j].cell <= middle + 1; ++j) {
          const Member& b = members_[j];
          const double squared = squared_length(a.point, b.point);
          if (squared > squared_radius_)
            continue;
          if (a.anchor && b.anchor
                  ? ++anchor_pairs > limits::links
                  : !visit(std::min(a.node, b.node), std::max(a.node, b.node), squared))
            return false;
        }
      }
    }
    return true;
  }

 private:
  static constexpr std::int64_t stride = 1 << 20;

  struct Member {
    std::int64_t cell;
    Point point;
    NodeId node;
    bool anchor;
  };

  double squared_radius_;
  bool flat_;
  std::vector<Member> members_;
};

[[noreturn]] void refuse_links() {
  throw NetworkTooLarge(
      fmt::format("the limits are {} links, and {} at one node; ask for a smaller radius or degree",
                  limits::links, limits::degree));
}

/// The squared lengths of at least the `wanted` shortest links, or of all if there are fewer.
std::vector<double> shortest_links(const Survey& survey, std::size_t wanted) {
  const double side = BoundingBox(survey.sites).side;
  const auto nodes = static_cast<double>(survey.sites.size());
  const double root = 1.0 / survey.dimension;
  // A first guess, right for nodes that fill their box. The result does not depend on it.
  double radius = side * std::pow(static_cast<double>(wanted) / (1.3 * nodes * nodes), root);
  double too_wide = std::numeric_limits<double>::infinity();
  double too_narrow = 0;
  std::vector<double> lengths;
  for (;;) {
    // Where many links are equally long, no radius gives only a few more than wanted.
    const bool last = too_wide - too_narrow <= 1e-3 * too_narrow || too_wide <= 1e-12 * side;
    const std::size_t most = last ? limits::links : 3 * wanted + 1000;
    lengths.clear();
    const bool whole =
        CellGrid(survey, last ? too_wide : radius).visit_pairs([&](NodeId, NodeId, double squared) {
          lengths.push_back(squared);
          return lengths.size() <= most;
        });
    if (last && !whole)
      refuse_links();
    if (last || (whole && (lengths.size() >= wanted || radius >= 2 * side)))
      return lengths;
    (whole ? too_narrow : too_wide) = radius;
    const double shortfall = static_cast<double>(wanted) / static_cast<double>(lengths.size() + 1);
    radius = std::isfinite(too_wide) ? (too_narrow + too_wide) / 2
                                     : radius * std::min(1.05 * std::pow(shortfall, root), 4.0);
  }
}

double radius_for_degree(const Survey& survey, double degree) {
  const auto nodes = static_cast<double>(survey.sites.size());
  const double links = std::round(std::min(degree, nodes - 1) * nodes / 2);
  if (links > limits::links)
    refuse_links();
  const auto wanted = std::max<std::size_t>(static_cast<std::size_t>(links), 1);
  std::vector<double> lengths = shortest_links(survey, wanted);
  if (lengths.empty())
    return 0;
  const auto last = lengths.begin() + std::min<std::ptrdiff_t>(wanted, std::ssize(lengths)) - 1;
  std::ranges::nth_element(lengths, last);

  // Links of one length, as on a grid, are all in or all out: whichever comes nearer.
  std::size_t without = 0;
  std::size_t with = 0;
  double shorter = 0;
  for (const double length : lengths) {
    with += length <= *last * (1 + length_tie) ? 1 : 0;
    if (length < *last * (1 - 2 * length_tie)) {
      ++without;
      shorter = std::max(shorter, length);
    }
  }
  return std::sqrt(without > 0 && with + without > 2 * wanted ? shorter : *last);
}

}  // namespace

void connect_nodes(Survey& survey, const Reach& reach) {
  survey.ranges.clear();
  if (survey.sites.empty())
    return;
  const auto* mean = std::get_if<MeanDegree>(&reach);
  const CellGrid grid(survey,
                      mean != nullptr ? radius_for_degree(survey, mean->neighbours)
                                      : std::get<Radius>(reach).length,
                      survey.model.unknowns() > 0);

  // Counting first refuses a network before its memory is taken, and gives each node its place.
  std::vector<std::uint32_t> degrees(survey.sites.size());
  std::vector<std::uint32_t> next(survey.sites.size() + 1);
  std::size_t links = 0;
  if (!grid.visit_pairs([&](NodeId a, NodeId b, double) {
        ++next[a + 1];
        return ++links <= limits::links && std::max(++degrees[a], ++degrees[b]) <= limits::degree;
      }))
    refuse_links();
  std::partial_sum(next.begin(), next.end(), next.begin());
  survey.ranges.resize(links);
  grid.visit_pairs([&](NodeId a, NodeId b, double) {
    survey.ranges[next[a]++] = {a, b};
    return true;
  });
  for (std::size_t node = 0, first = 0; node < survey.sites.size(); first = next[node++])
    std::ranges::sort(std::span(survey.ranges).subspan(first, next[node] - first), {}, &Range::to);
}

}  // namespace adlm
