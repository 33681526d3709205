#include "adlm/study/stress/draw.hpp"

#include <cmath>
#include <set>

#include <fmt/format.h>

#include "adlm/core/text.hpp"

namespace adlm::stress {
namespace {

/// A key of `--within`, with the range of a plausible network. Its times are in periods.
struct Dial {
  std::string_view key;
  Unit unit;
  double low;
  double high;
  double least;  ///< this and the next bound what `--within` may ask for
  double most;
};

constexpr double a_day_s = 86'400;
constexpr std::array<Dial, 16> dials{{
    {"network.loss", Unit::share, 0, 0.3, 0, 0.99},
    {"network.loss.leave", Unit::share, 0.05, 0.5, 0.001, 1},
    {"network.delay", Unit::time, 0, 5, 0, a_day_s},
    {"network.jitter", Unit::time, 0, 2, 0, a_day_s},
    {"network.duplicate", Unit::share, 0, 0.1, 0, 1},
    {"network.rate", Unit::bit_rate, 0, 0, 1, 1e15},
    {"network.quantize", Unit::none, 0, 0, 13, 64},
    {"schedule.drift", Unit::share, 0, 0.05, 0, 0.9},
    {"schedule.stragglers", Unit::time, 0, 5, 0, a_day_s},
    {"schedule.compute", Unit::time, 0, 0, 0, a_day_s},
    {"event.crash", Unit::none, 0, 2, 0, 100},
    {"event.keep_state", Unit::none, 0, 1, 0, 1},
    {"event.partition", Unit::none, 0, 1, 0, 100},
    {"event.cut", Unit::none, 0, 2, 0, 100},
    {"event.length", Unit::time, 1, 1e6, 1e-6, a_day_s},
    {"event.nodes", Unit::none, 1, 2, 1, 1000},
}};

/// Plans that each leave most faults out find more than plans that have them all, in which one
/// fault masks another (Groce et al., "Swarm testing").
constexpr double chance_of_a_fault = 0.3;
constexpr double chance_to_aim = 0.5;
constexpr std::size_t largest_partition = 64;

class PlanDraws {
 public:
  PlanDraws(const PlanSpace& space, std::size_t number)
      : space_(&space),
        graph_(&space.problem->graph()),
        // No node has this id, so no run makes the same draws.
        draws_(space.seed, Purpose::tie_break, ~0U, ~0U, static_cast<std::uint32_t>(number)) {}

  FaultPlan draw() {
    for (int tries = 0; tries < 100 && plan_.empty(); ++tries) {
      draw_links();
      draw_clocks();
      if (space_->has_room_for_events())
        draw_events();
    }
    for (const Fault& own : space_->own)
      if (own.slot == "event" ||
          (given(own.slot) == nullptr && std::ranges::count(plan_, own.slot, &Fault::slot) == 0))
        plan_.push_back(own);
    std::ranges::stable_sort(plan_, {}, [](const Fault& fault) {
      return std::ranges::find(fault_slots, fault.slot) - fault_slots.begin();
    });
    return plan_;
  }

 private:
  const Range* given(std::string_view key) const {
    const auto found = std::ranges::find(space_->within, key, &Range::key);
    return found == space_->within.end() ? nullptr : &*found;
  }

  Range range_of(std::string_view key) const {
    if (const Range* range = given(key))
      return *range;
    const Dial& dial = *std::ranges::find(dials, key, &Dial::key);
    const double size = dial.unit == Unit::time ? space_->period_s : 1;
    return {"", dial.low * size, dial.high * size, dial.unit, dial.unit == Unit::none};
  }

  /// A range that leaves out 0 puts its fault in every plan.
  bool has(std::string_view key) {
    const Range range = range_of(key);
    return range.last > 0 && (draws_.chance(chance_of_a_fault) || range.first > 0);
  }

  double value_in(const Range& range) {
    if (range.whole)
      return range.first + draws_.below(static_cast<std::uint32_t>(range.last - range.first) + 1);
    return std::clamp(to_digits(range.at(draws_.uniform(), range.first, range.last), 2),
                      range.first, range.last);
  }
  double value(std::string_view key) { return value_in(range_of(key)); }
  std::string text(std::string_view key) { return Amount{value(key), range_of(key).unit}.text(); }

  int count(std::string_view key) {
    Range range = range_of(key);
    range.first = std::max(range.first, 1.0);
    return has(key) ? static_cast<int>(value_in(range)) : 0;
  }

  template <class Item>
  Item one_of(std::span<const Item> items) {
    return items[draws_.below(static_cast<std::uint32_t>(items.size()))];
  }

  Value& add(std::string slot) { return plan_.emplace_back(Fault{std::move(slot)}).keys; }

  void draw_loss() {
    const double mean = value("network.loss");
    const double leave = value("network.loss.leave");
    const double enter = to_digits(leave * mean / (1 - mean), 2);
    Value& loss = add("network.loss").set("loss", Amount{mean, Unit::share}.text());
    if (draws_.chance(0.5) && leave < 1 && enter <= 1) {
      loss.data = Value::Table{};
      loss.set("enter", Amount{enter, Unit::share}.text());
      loss.set("leave", Amount{leave, Unit::share}.text());
    }
  }

  void draw_delay() {
    const double delay = value("network.delay");
    Range jitter = range_of("network.jitter");
    if (given("network.jitter") == nullptr)
      jitter.last = to_digits(std::min(jitter.last, delay / 2), 2);
    Value& keys = add("network.delay");
    keys.set("delay", Amount{delay, Unit::time}.text());
    if (delay >= 1e-9 && jitter.last > 0 && (draws_.chance(0.5) || jitter.first > 0)) {
      keys.set("jitter", Amount{value_in(jitter), Unit::time}.text());
      if (draws_.chance(0.5))
        keys.set("distribution", "pareto");
    }
  }

  void draw_links() {
    if (has("network.loss"))
      draw_loss();
    if (has("network.delay") || range_of("network.jitter").first > 0)
      draw_delay();
    if (has("network.duplicate"))
      add("network.duplicate").set("duplicate", text("network.duplicate"));
    if (has("network.rate"))
      add("network.rate").set("rate", text("network.rate"));
    if (has("network.quantize"))
      add("network.quantize").set("quantize", static_cast<std::int64_t>(value("network.quantize")));
  }

  void draw_clocks() {
    // Under `sync` the nodes wait for each other, and have no clocks to drift.
    if (space_->mode != Mode::sync && has("schedule.drift")) {
      Value& keys = add("schedule.drift");
      if (space_->mode != Mode::async)
        keys.set("mode", "async");
      keys.set("drift", text("schedule.drift"));
    }
    if (has("schedule.stragglers")) {
      Value& nodes = add("schedule.stragglers").set("stragglers", Value::Table{});
      for (const NodeId node : some_nodes())
        nodes.set(space_->problem->names()[node], text("schedule.stragglers"));
    }
    if (has("schedule.compute"))
      add("schedule.compute").set("compute", text("schedule.compute"));
  }

  NodeId a_node() {
    const Targets& targets = *space_->targets;
    std::vector<std::span<const NodeId>> lists{targets.cut_nodes, targets.owners, targets.hubs};
    std::erase_if(lists, [](const auto& list) { return list.empty(); });
    if (lists.empty() || !draws_.chance(chance_to_aim))
      return draws_.below(graph_->size());
    return one_of(one_of<std::span<const NodeId>>(lists));
  }

  std::set<NodeId> some_nodes() {
    const auto wanted = std::min<std::size_t>(std::lround(value("event.nodes")), graph_->size());
    std::set<NodeId> nodes;
    while (nodes.size() < wanted)
      nodes.insert(a_node());
    return nodes;
  }

  NodePair a_link() {
    NodePair link;
    if (!space_->targets->bridges.empty() && draws_.chance(chance_to_aim)) {
      link = one_of<NodePair>(space_->targets->bridges);
    } else {
      link.first = a_node();
      while (graph_->neighbours(link.first).empty())
        link.first = (link.first + 1) % graph_->size();
      link.second = one_of(graph_->neighbours(link.first));
    }
    return draws_.chance(0.5) ? link : NodePair{link.second, link.first};
  }

  /// The nodes nearest to one end of a link, without the other end. Of a bridge, that is its side.
  std::vector<NodeId> a_side() {
    const auto [start, other] = a_link();
    const auto half =
        static_cast<NodeId>(std::min<std::size_t>(graph_->size() / 2, largest_partition));
    const std::size_t size =
        space_->targets->is_bridge(start, other) ? largest_partition : 1 + draws_.below(half);
    std::vector<NodeId> side{start};
    for (std::size_t i = 0; i < side.size(); ++i)
      for (const NodeId peer : graph_->neighbours(side[i]))
        if (side.size() < size && peer != other && std::ranges::count(side, peer) == 0)
          side.push_back(peer);
    return side;
  }

  template <class Nodes>
  Value::List named(const Nodes& nodes) const {
    Value::List names;
    for (const NodeId node : nodes)
      names.items.push_back({space_->problem->names()[node]});
    return names;
  }

  Value& add_event() {
    const double latest = space_->last_event_s();
    Range lengths = range_of("event.length");
    lengths.first = std::min(lengths.first, latest);
    lengths.last = std::min(lengths.last, latest);
    const double length = value_in(lengths);
    // So that events begin in either half of a cycle, at times that are easy to read.
    const double tick = space_->period_s / 2;
    const double at = tick * std::floor(draws_.uniform() * (latest - length) / tick);
    Value& event = add("event");
    event.set("at", Amount{at, Unit::time}.text());
    event.set("until", Amount{at + length, Unit::time}.text());
    return event;
  }

  void draw_events() {
    for (int left = count("event.crash"); left > 0; --left) {
      Value& event = add_event();
      event.set("crash", named(some_nodes()));
      event.set("keep_state", value("event.keep_state") > 0);
    }
    if (graph_->edge_count() == 0)
      return;
    for (int left = count("event.partition"); left > 0; --left) {
      Value& event = add_event();
      event.set("partition", Value::List{{Value{named(a_side())}}});
    }
    for (int left = count("event.cut"); left > 0; --left) {
      Value& event = add_event();
      const auto [from, to] = a_link();
      event.set("cut", Value::List{{Value{named(std::array{from, to})}}});
    }
  }

  const PlanSpace* space_;
  const Graph* graph_;
  Draws draws_;
  FaultPlan plan_;
};

Range checked_within(Range range) {
  const auto* dial = std::ranges::find(dials, range.key, &Dial::key);
  if (dial == dials.end()) {
    std::vector<std::string> keys;
    keys.reserve(dials.size());
    for (const Dial& known : dials)
      keys.emplace_back(known.key);
    throw InputError(range.where,
                     fmt::format("no plan draws that key{}; write one of {}, or fix it with --set",
                                 did_you_mean(range.key, keys), listed(keys, keys.size())));
  }
  if (range.first > range.last)
    std::swap(range.first, range.last);
  range.whole = dial->unit == Unit::none;
  const bool fits = range.unit == dial->unit ||
                    (range.unit == Unit::none && (dial->unit == Unit::share || range.last == 0));
  if (!fits || range.first < dial->least || range.last > dial->most ||
      (range.whole &&
       (std::floor(range.first) < range.first || std::floor(range.last) < range.last)))
    throw InputError(
        range.where,
        fmt::format("write {} within {}..{}", range.whole ? "whole numbers" : "a range",
                    Amount{dial->least, dial->unit}.text(), Amount{dial->most, dial->unit}.text()));
  range.unit = dial->unit;
  return range;
}

}  // namespace

std::vector<Range> parse_within(std::span<const std::string> flags) {
  std::vector<Range> ranges;
  for (const std::string& flag : flags) {
    Range range = checked_within(parse_range("--within", flag));
    if (std::ranges::count(ranges, range.key, &Range::key) > 0)
      throw InputError(range.where, "that key is given twice; keep one range");
    ranges.push_back(std::move(range));
  }
  const auto jitter = std::ranges::find(ranges, "network.jitter", &Range::key);
  const auto delay = std::ranges::find(ranges, "network.delay", &Range::key);
  if (jitter != ranges.end() && jitter->last > 0 && delay != ranges.end() && delay->last == 0)
    throw InputError(jitter->where, "jitter needs a delay; widen network.delay");
  return ranges;
}

double PlanSpace::last_event_s() const {
  // A little longer than the run would last, since a method that is at rest can be upset too.
  double wanted = std::max(1.25 * needed_s, 50 * period_s);
  if (const auto length = std::ranges::find(within, "event.length", &Range::key);
      length != within.end())
    wanted += length->last;
  const double latest = std::min({wanted, budget_s / 4, (budget_s - needed_s) / 2});
  return period_s * std::floor(latest / period_s + 1e-9);
}

FaultPlan PlanSpace::draw(std::size_t number) const {
  return PlanDraws(*this, number).draw();
}

}  // namespace adlm::stress
