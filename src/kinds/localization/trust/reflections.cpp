// The trials that reflect a group.
#include <algorithm>
#include <unordered_set>

#include "adlm/kinds/localization/trust/trials.hpp"

namespace adlm::trust {
namespace {

constexpr std::size_t largest_reflected = 256;

/// A whole group, or else the `size` sensors nearest to `seed`.
struct Candidate {
  double shock = 0;
  const std::vector<NodeId>* whole = nullptr;
  NodeId seed = 0;
  std::size_t size = 0;
  bool is_eroded = false;  ///< its own rim is the mirror
};

class Reflections {
 public:
  explicit Reflections(Trials& trials) : trials_(trials), framework_(trials.framework()) {}

  bool run(const std::vector<std::vector<NodeId>>& parts,
           const std::vector<std::vector<NodeId>>& given) {
    for (const auto* groups : {&given, &parts})
      for (const std::vector<NodeId>& group : *groups)
        consider(group, {.whole = &group});
    const bool has_listed_all = list_candidates(parts);
    std::ranges::stable_sort(candidates_, {}, &Candidate::shock);
    for (const auto& [shock, whole, seed, size, is_eroded] : candidates_) {
      if (trials_.work_left() <= 0)
        break;
      const std::vector<NodeId>& group = whole != nullptr ? *whole : nearest(seed, size);
      if (is_eroded)
        trials_.groups().erode(group_);
      if (reflect(group))
        trials_.attempt(group);
    }
    return has_listed_all && trials_.work_left() > 0;
  }

 private:
  const std::vector<NodeId>& nearest(NodeId seed, std::size_t size) {
    group_.assign(1, seed);
    trials_.groups().grow(group_, size);
    return group_;
  }

  bool is_new(std::span<const NodeId> group) {
    std::uint64_t key = 0;
    for (const std::uint64_t node : group) {
      const std::uint64_t mixed = (node + 1) * 0x9E3779B97F4A7C15;
      key += (mixed ^ (mixed >> 29)) * mixed;
    }
    return tried_.insert(key).second;
  }

  void consider(const std::vector<NodeId>& group, Candidate candidate) {
    if (const auto shock = is_new(group) ? reflect(group) : std::nullopt) {
      candidate.shock = *shock;
      candidates_.push_back(candidate);
    }
    trials_.put_back(group);
  }

  /// Groups of up to 1, 2, 4 and more sensors. Those of one size overlap, but none begins in the
  /// middle quarter of another. Single sensors are all listed, whatever the work.
  bool list_candidates(const std::vector<std::vector<NodeId>>& parts) {
    std::vector<std::uint32_t> covered(framework_.size());
    const double spared = trials_.work_left() / 2;
    for (std::uint32_t size = 1; size <= largest_reflected; size *= 2)
      for (const std::vector<NodeId>& part : parts)
        for (const NodeId seed : part) {
          if (size / 2 + 1 >= part.size() || covered[seed] == size)
            continue;
          if (size > 1 && trials_.work_left() < spared)
            return false;
          for (const NodeId node : nearest(seed, size))
            trials_.spend((size > 1 ? 15 : 0) * static_cast<double>(framework_.arcs(node).size()));
          for (const NodeId node : std::span(group_).first(group_.size() / 4))
            covered[node] = size;
          if (size > 2)
            trials_.groups().trim_to_neck(group_);
          const std::size_t trimmed = group_.size();
          consider(group_, {.seed = seed, .size = trimmed});
          trials_.groups().erode(group_);
          if (2 * group_.size() > trimmed)
            consider(group_, {.seed = seed, .size = trimmed, .is_eroded = true});
        }
    return true;
  }

  /// Puts the group across the line or plane of its neighbours, if they give one. Returns the
  /// *shock*: the factor by which that raises the cost of the bars to them.
  std::optional<double> reflect(std::span<const NodeId> group) {
    const Places& best = trials_.best();
    const GroupFinder::Border& border = trials_.groups().border_of(group);
    const Eigen::Matrix3d free = common_directions(framework_, best, group);
    if (const auto freedom = std::lround(free.trace());
        freedom == 0 || std::ssize(border.nodes) < freedom)
      return std::nullopt;
    const Mirror mirror(best, border.nodes, free);
    for (const NodeId node : group) {
      // A sensor in the mirror itself may be on a saddle, and is pushed off it.
      const double height = mirror.height(best[node]);
      const double across = std::max(2 * std::abs(height), trials_.separation(node));
      trials_.put(node, best[node] - std::copysign(across, height) * mirror.normal);
    }
    double before = 0;
    double after = 0;
    for (const BarId bar : border.bars) {
      before += trials_.fit().cost_of(bar, best) + trials_.unit(bar);
      after += trials_.fit().cost_of(bar, trials_.places());
    }
    return before > 0 ? after / before : 0;
  }

  Trials& trials_;
  const Framework& framework_;
  std::vector<Candidate> candidates_;
  std::unordered_set<std::uint64_t> tried_;
  std::vector<NodeId> group_;
};

}  // namespace

bool try_reflections(Trials& trials, const std::vector<std::vector<NodeId>>& parts,
                     const std::vector<std::vector<NodeId>>& given) {
  return Reflections(trials).run(parts, given);
}

}  // namespace adlm::trust
