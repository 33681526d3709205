#include "adlm/kinds/localization/trust/framework.hpp"

#include <algorithm>
#include <numeric>

namespace adlm::trust {
namespace {

std::vector<BarId> live_bars(const Survey& survey, const Solution& solution) {
  std::vector<bool> has_fault;  // small enough for the cache, as the nodes' states are not
  has_fault.reserve(solution.nodes.size());
  for (const NodeState& state : solution.nodes)
    has_fault.push_back(state.down || !state.left_out.empty());
  // A node lists its neighbours in increasing order.
  const auto hears = [&](NodeId node, NodeId peer) {
    const NodeState& state = solution.nodes[node];
    return !has_fault[node] || (!state.down && !std::ranges::binary_search(state.left_out, peer));
  };
  std::vector<BarId> bars;
  bars.reserve(survey.ranges.size());
  for (BarId bar = 0; bar < survey.ranges.size(); ++bar)
    if (const Range& range = survey.ranges[bar];
        hears(range.from, range.to) && hears(range.to, range.from))
      bars.push_back(bar);
  return bars;
}

/// The nodes with a path to an anchor, or in a relative map those of the largest connected part.
std::vector<bool> anchored_nodes(const Framework& framework) {
  std::vector<bool> reached(framework.size());
  std::vector<NodeId> queue;
  const auto reach = [&](NodeId node) {
    if (!reached[node])
      queue.push_back(node);
    reached[node] = true;
  };
  const auto spread_from = [&](NodeId first) {
    queue.clear();
    reach(first);
    for (std::size_t next = 0; next < queue.size();)
      for (const Framework::Arc arc : framework.arcs(queue[next++]))
        reach(arc.peer);
    return queue.size();
  };
  std::pair<std::size_t, NodeId> largest{};
  for (NodeId node = 0; node < framework.size(); ++node)
    if (framework.is_anchor(node) || framework.is_relative())
      largest = std::max(largest, {spread_from(node), node});
  if (framework.is_relative()) {
    reached.assign(framework.size(), false);
    spread_from(largest.second);
  }
  return reached;
}

}  // namespace

Framework::Framework(const Localization& problem, const Solution& solution)
    : problem_(&problem),
      survey_(&problem.survey()),
      typical_range_(problem.median_range()),
      bars_(live_bars(*survey_, solution)) {
  for (const Site& site : survey_->sites)
    anchor_.push_back(site.anchor);
  number_terms();
  const bool all_live = bars_.size() == survey_->ranges.size();
  std::erase_if(bars_, [&](BarId bar) { return !problem.reaches_anchor(range(bar).from); });
  if (!all_live) {
    index_arcs();
    const std::vector<bool> anchored = anchored_nodes(*this);
    std::erase_if(bars_, [&](BarId bar) { return !anchored[range(bar).from]; });
  }
  index_arcs();
  for (Block block = 0; block < blocks(); ++block)
    if ((block >= size() || !anchor_[block]) && !arcs(block).empty()) {
      unknowns_.push_back(block);
      sensor_count_ += block < size() ? 1 : 0;
    }
  read_estimate(solution);
  if (is_relative() && sensor_count_ > 0)
    choose_datum();
}

void Framework::number_terms() {
  const int each = survey_->model.unknowns();
  Block count = size();
  for (NodeId node = 0; node < size() && each > 0; ++node) {
    // The nodes that share a calibration follow each other.
    const auto shared = problem_->shared_calibration(node);
    if (node == 0 || !shared || shared != problem_->shared_calibration(node - 1))
      count += each;
    first_term_.push_back(count - each);
  }
  estimate_.assign(count, Place::Zero());
}

void Framework::index_arcs() {
  const auto for_each_arc = [&](auto use) {
    for (const BarId bar : bars_) {
      const Range& ends = range(bar);
      use(ends.from, Arc{ends.to, bar});
      use(ends.to, Arc{ends.from, bar});
      if (!has_terms())
        continue;
      const auto [first, second] = terms(bar);
      use(first, Arc{ends.to, bar});
      if (second != first)
        use(second, Arc{ends.from, bar});
    }
  };
  first_.assign(blocks() + 1, 0);
  for_each_arc([&](Block block, Arc) { ++first_[block]; });
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  arcs_.resize(first_.back());
  for_each_arc([&](Block block, Arc arc) { arcs_[--first_[block]] = arc; });
}

void Framework::read_estimate(const Solution& solution) {
  std::vector<double> holders(blocks() - size());
  for (NodeId node = 0; node < size(); ++node) {
    estimate_[node] = place_of(problem_->position(node, solution.values));
    for (int i = 0; i < survey_->model.unknowns() && !arcs(node).empty(); ++i) {
      const Block term = first_term_[node] + i;
      double& mean = estimate_[term][0];
      mean +=
          (problem_->calibration(node, solution.values).at(i) - mean) / ++holders[term - size()];
    }
  }
}

/// Starts from the sensor with most neighbours, and adds those with most links to the chosen ones.
/// Among these it prefers one with many neighbours that lies far from their line or plane.
void Framework::choose_datum() {
  datum_ = {std::ranges::max(sensors(), {}, [&](NodeId node) { return arcs(node).size(); })};
  const Place& origin = estimate_[datum_[0]];
  Eigen::Matrix3d across = free_directions(datum_[0], origin);
  std::vector<int> links(size());
  while (std::ssize(datum_) <= freedom(datum_[0]) && datum_.size() < sensor_count_) {
    links[datum_.back()] = -dimension() - 1;
    for (const Arc arc : arcs(datum_.back()))
      ++links[arc.peer];
    const auto offset = [&](NodeId node) -> Place { return across * (estimate_[node] - origin); };
    datum_.push_back(std::ranges::max(sensors(), {}, [&](NodeId node) {
      const auto degree = static_cast<double>(arcs(node).size());
      return std::pair(links[node], degree * degree * offset(node).norm());
    }));
    const Place axis = offset(datum_.back()).normalized();
    across -= axis * axis.transpose();
  }
}

int Framework::freedom(NodeId sensor) const {
  int count = dimension();
  for (int axis = 0; axis < dimension() && !survey_->boxes.empty(); ++axis)
    count -= survey_->boxes[sensor].fixes(axis) ? 1 : 0;
  return count;
}

bool Framework::is_bounded(NodeId sensor) const {
  for (int axis = 0; axis < dimension() && !survey_->boxes.empty(); ++axis)
    if (const Box& box = survey_->boxes[sensor];
        !box.fixes(axis) && (box.low.at(axis) > -Box::far || box.high.at(axis) < Box::far))
      return true;
  return false;
}

Eigen::Matrix3d Framework::free_directions(Block block, const Place& place,
                                           const Place& gradient) const {
  if (block >= size())
    return Place::UnitX().asDiagonal();
  const auto allowed = region(block);
  Eigen::Matrix3d free =
      allowed ? allowed->free_directions(place, gradient) : Eigen::Matrix3d::Identity();
  if (dimension() == 2)
    free(2, 2) = 0;
  return free;
}

Calibration Framework::calibration(NodeId node, const Places& places) const {
  Calibration values = survey_->model.start();
  for (int i = 0; i < survey_->model.unknowns(); ++i)
    values[i] = places[first_term_[node] + i][0];
  return values;
}

}  // namespace adlm::trust
