#pragma once

#include <utility>

#include "adlm/kinds/localization/trust/framework.hpp"

namespace adlm::trust {

/// Finds sets of neighbouring sensors, each in time that follows its own size.
class GroupFinder {
 public:
  /// A block with more bars than this is held too firmly to give way, and is slow to move.
  static constexpr std::size_t hub_degree = 256;

  explicit GroupFinder(const Framework& framework)
      : framework_(framework), marks_(framework.blocks()), reached_(framework.size()) {}

  /// Adds the sensors nearest to `group` along paths of sensors, until it has `size`.
  void grow(std::vector<NodeId>& group, std::size_t size);

  /// Drops up to half of the group from its end, so that few bars to other sensors leave it for its
  /// size. A group that can flip does so at such a neck.
  void trim_to_neck(std::vector<NodeId>& group);

  /// Drops the members that have a bar to a sensor outside.
  void erode(std::vector<NodeId>& group);

  /// The parts of `sensors` that are connected among themselves.
  std::vector<std::vector<NodeId>> parts_of(std::span<const NodeId> sensors);

  /// The bars that leave a group, and the nodes at which they end.
  struct Border {
    std::vector<BarId> bars;
    std::vector<NodeId> nodes;
  };
  /// Valid until the next call.
  const Border& border_of(std::span<const NodeId> group);

  /// Adds the terms that can follow when these sensors move.
  void add_terms(std::vector<Block>& blocks);

 private:
  /// Gives these the mark `inside_`, and leaves no block with that or with `inside_` + 1.
  void mark(std::span<const Block> blocks);

  const Framework& framework_;
  std::vector<std::uint32_t> marks_;
  std::uint32_t inside_ = 0;
  std::vector<double> reached_;
  std::vector<std::pair<double, NodeId>> heap_;
  Border border_;
};

}  // namespace adlm::trust
