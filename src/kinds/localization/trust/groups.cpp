#include "adlm/kinds/localization/trust/groups.hpp"

#include <algorithm>

namespace adlm::trust {

void GroupFinder::mark(std::span<const Block> blocks) {
  inside_ += 2;
  for (const Block block : blocks)
    marks_[block] = inside_;
}

void GroupFinder::grow(std::vector<NodeId>& group, std::size_t size) {
  if (group.size() >= size)
    return;
  mark(group);
  heap_.clear();
  const auto expand = [&](NodeId node, double length) {
    for (const auto [peer, bar] : framework_.arcs(node)) {
      if (marks_[peer] == inside_ || framework_.is_anchor(peer) ||
          framework_.arcs(peer).size() > hub_degree)
        continue;
      const double further = length + framework_.range(bar).range;
      if (std::exchange(marks_[peer], inside_ + 1) != inside_ + 1 || further < reached_[peer]) {
        heap_.emplace_back(reached_[peer] = further, peer);
        std::ranges::push_heap(heap_, std::greater());
      }
    }
  };
  for (const NodeId node : group)
    expand(node, 0);
  while (group.size() < size && !heap_.empty()) {
    std::ranges::pop_heap(heap_, std::greater());
    const auto [length, node] = heap_.back();
    heap_.pop_back();
    if (std::exchange(marks_[node], inside_) == inside_)
      continue;
    group.push_back(node);
    if (group.size() < size)
      expand(node, length);
  }
}

void GroupFinder::trim_to_neck(std::vector<NodeId>& group) {
  std::pair narrowest{Box::far, group.size()};
  double leaving = 0;
  mark({});
  for (std::size_t size = 1; size <= group.size(); ++size) {
    marks_[group[size - 1]] = inside_;
    for (const Framework::Arc arc : framework_.arcs(group[size - 1]))
      if (!framework_.is_anchor(arc.peer))
        leaving += marks_[arc.peer] == inside_ ? -1 : 1;
    if (2 * size > group.size() && leaving > 0)
      narrowest = std::min(narrowest, {leaving / static_cast<double>(size), size});
  }
  group.resize(narrowest.second);
}

void GroupFinder::erode(std::vector<NodeId>& group) {
  mark(group);
  std::erase_if(group, [&](NodeId node) {
    return std::ranges::any_of(framework_.arcs(node), [&](Framework::Arc arc) {
      return marks_[arc.peer] != inside_ && !framework_.is_anchor(arc.peer);
    });
  });
}

std::vector<std::vector<NodeId>> GroupFinder::parts_of(std::span<const NodeId> sensors) {
  mark(sensors);
  std::vector<std::vector<NodeId>> parts;
  for (const NodeId first : sensors) {
    if (std::exchange(marks_[first], 0) != inside_)
      continue;
    std::vector<NodeId>& part = parts.emplace_back(1, first);
    for (std::size_t next = 0; next < part.size();)
      for (const Framework::Arc arc : framework_.arcs(part[next++]))
        if (std::exchange(marks_[arc.peer], 0) == inside_)
          part.push_back(arc.peer);
  }
  return parts;
}

const GroupFinder::Border& GroupFinder::border_of(std::span<const NodeId> group) {
  mark(group);
  border_.bars.clear();
  border_.nodes.clear();
  for (const NodeId node : group)
    for (const auto [peer, bar] : framework_.arcs(node))
      if (marks_[peer] != inside_) {
        border_.bars.push_back(bar);
        if (std::exchange(marks_[peer], inside_ + 1) != inside_ + 1)
          border_.nodes.push_back(peer);
      }
  return border_;
}

void GroupFinder::add_terms(std::vector<Block>& blocks) {
  const std::size_t sensors = framework_.has_terms() ? blocks.size() : 0;
  const bool is_whole = sensors == framework_.sensors().size();
  mark({});
  for (std::size_t i = 0; i < sensors; ++i)
    for (const Framework::Arc arc : framework_.arcs(blocks[i]))
      for (const Block term : framework_.terms(arc.bar))
        if ((is_whole || framework_.arcs(term).size() <= hub_degree) &&
            std::exchange(marks_[term], inside_) != inside_)
          blocks.push_back(term);
}

}  // namespace adlm::trust
