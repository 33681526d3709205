#include "adlm/study/stress/shrink.hpp"

#include <cmath>

namespace adlm::stress {
namespace {

/// Each one about halves the distance, so an amount can fall to under a hundredth.
constexpr int most_bisections = 8;

/// The same fault with one feature less.
std::optional<Fault> plainer(Fault fault) {
  Value& keys = fault.keys;
  const auto without = [&](std::initializer_list<std::string_view> names) {
    for (const std::string_view name : names)
      keys.erase(name);
    return to_inline_toml(keys) == "{ }" ? std::nullopt : std::optional(fault);
  };
  if (Value* keep = keys.find("keep_state"); keep != nullptr && !std::get<bool>(keep->data)) {
    keep->data = true;
    return fault;
  }
  if (Value* loss = keys.find("loss"); loss != nullptr && loss->is<Value::Table>()) {
    const auto chance = [&](std::string_view key, double fallback) {
      const Value* found = loss->find(key);
      return found != nullptr ? amount_of(*found).value_or(Amount{}).value : fallback;
    };
    const Loss bursts{chance("good", 0), chance("bad", 1), chance("enter", 0), chance("leave", 1)};
    loss->data = Amount{to_digits(bursts.mean(), 2), Unit::share}.text();
    return fault;
  }
  if (keys.find("jitter") != nullptr && keys.find("delay") != nullptr)
    return without({"jitter", "distribution"});
  if (keys.find("drift") != nullptr)
    return without({"drift"});
  return std::nullopt;
}

class Minimizer {
 public:
  Minimizer(FaultPlan& plan, const StillFails& fails) : plan_(&plan), fails_(&fails) {}

  /// Changes the plan in place, and takes back each change after which it holds.
  void minimize(Value& keys) {
    for (Value& member : std::get<Value::Table>(keys.data).members) {
      const std::string& key = member.key;
      if (key == "partition") {
        for (Value& group : std::get<Value::List>(member.data).items)
          thin(std::get<Value::List>(group.data).items);
      } else if ((key == "crash" || key == "cut") && member.is<Value::List>()) {
        thin(std::get<Value::List>(member.data).items);
      } else if (key == "stragglers") {
        std::vector<Value>& nodes = std::get<Value::Table>(member.data).members;
        thin(nodes);
        for (Value& node : nodes)
          move_toward(node, 0);
      } else if (member.is<Value::Table>()) {
        minimize(member);
      } else if (const auto mildest = mildest_of(member, keys)) {
        move_toward(member, *mildest);
      }
    }
  }

 private:
  static std::optional<double> mildest_of(const Value& setting, Value& keys) {
    constexpr std::array amounts{"loss",      "enter", "good",    "delay", "jitter",
                                 "duplicate", "drift", "compute", "mean"};
    if (std::ranges::count(amounts, setting.key) > 0)
      return 0;
    if (setting.key == "leave")
      return 1;
    if (setting.key == "quantize")
      return LinkModel::exact;
    if (setting.key == "rate")
      return 100 * amount_of(setting).value_or(Amount{}).value;
    if (setting.key == "until")
      return amount_of(*keys.find("at")).value_or(Amount{}).value;
    return std::nullopt;
  }

  /// Removes runs of items, from half the list down to single ones.
  void thin(std::vector<Value>& items) {
    for (auto size = std::ssize(items) / 2; size > 0; size /= 2)
      for (std::ptrdiff_t at = 0; at + size <= std::ssize(items) && size < std::ssize(items);) {
        std::vector<Value> before = items;
        items.erase(items.begin() + at, items.begin() + at + size);
        if (!(*fails_)(*plan_)) {
          items = std::move(before);
          at += size;
        }
      }
  }

  void move_toward(Value& setting, double mildest) {
    const auto amount = amount_of(setting);
    if (!amount)
      return;
    const Range range{"", mildest, amount->value, amount->unit, setting.key == "quantize"};
    double holding = mildest;
    double failing = amount->value;
    for (int step = 0;
         step < most_bisections && std::abs(failing - holding) > 0.2 * std::abs(failing - mildest);
         ++step) {
      const double middle = range.round_at(0.5, 0.2, holding, failing);
      if (middle == holding || middle == failing)
        return;
      Value::Data before = setting.data;
      if (range.whole)
        setting.data = static_cast<std::int64_t>(middle);
      else if (range.unit == Unit::none)
        setting.data = middle;
      else
        setting.data = Amount{middle, range.unit}.text();
      if ((*fails_)(*plan_)) {
        failing = middle;
      } else {
        holding = middle;
        setting.data = std::move(before);
      }
    }
  }

  FaultPlan* plan_;
  const StillFails* fails_;
};

/// The first plan one step smaller that still fails.
std::optional<FaultPlan> smaller(const FaultPlan& plan, const StillFails& fails) {
  // Most failures need one fault, and the runs that hold are the short ones.
  for (std::size_t i = 0; i < plan.size() && plan.size() > 1; ++i)
    if (FaultPlan alone{plan[i]}; fails(alone))
      return alone;
  for (auto i = std::ssize(plan) - 1; i >= 0 && plan.size() > 2; --i) {
    FaultPlan fewer = plan;
    fewer.erase(fewer.begin() + i);
    if (fails(fewer))
      return fewer;
  }
  for (std::size_t i = 0; i < plan.size(); ++i)
    if (const auto plain = plainer(plan[i])) {
      FaultPlan changed = plan;
      changed[i] = *plain;
      if (fails(changed))
        return changed;
    }
  return std::nullopt;
}

}  // namespace

FaultPlan prune(FaultPlan plan, const StillFails& fails) {
  while (auto next = smaller(plan, fails))
    plan = std::move(*next);
  return plan;
}

FaultPlan minimize(FaultPlan plan, const StillFails& fails) {
  for (;;) {
    for (Fault& fault : plan)
      Minimizer(plan, fails).minimize(fault.keys);
    auto next = smaller(plan, fails);
    if (!next)
      return plan;
    plan = prune(std::move(*next), fails);
  }
}

}  // namespace adlm::stress
