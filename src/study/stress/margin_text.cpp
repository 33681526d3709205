// Margins in words.
#include <fmt/format.h>

#include "adlm/core/text.hpp"
#include "adlm/output/display.hpp"
#include "adlm/study/stress/margin.hpp"

namespace adlm::stress {
namespace {

std::string last_part(const std::string& key) {
  return key.substr(key.rfind('.') + 1);
}

/// "20% loss", "step 0.5"
std::string with_noun(const Margin& margin, double value) {
  const std::string text = margin.shown(value);
  const std::string noun = last_part(margin.range.key);
  return noun == "loss" || noun == "delay" || noun == "jitter" || noun == "drift"
             ? text + " " + noun
             : noun + " " + text;
}

std::string clause_of(const Margin& margin, bool first) {
  if (!margin.holds_up_to)
    return margin.no_faults && !margin.no_faults->holds
               ? margin.method + " fails even with no faults"
               : fmt::format("{} fails at every {} that was tried", margin.method,
                             last_part(margin.range.key));
  const double edge = margin.holds_up_to->value;
  // Where it holds throughout, either end may be the hard one.
  const bool throughout = !margin.fails_from && margin.range.first != 0 && margin.range.last != 0;
  const double near = margin.holds_from ? margin.holds_from->value
                      : throughout      ? margin.range.first
                                        : edge;
  const std::string named = first ? with_noun(margin, near) : margin.shown(near);
  const std::string_view way = margin.downward ? "down" : "up";
  return fmt::format("{} {}{}{}", margin.method, first ? "holds " : "",
                     near != edge ? fmt::format("from {} {} to {}", named, way, margin.shown(edge))
                                  : fmt::format("{} to {}", way, named),
                     margin.fails_from ? "" : ", the end of the range");
}

}  // namespace

Unit Margin::shown_unit() const {
  constexpr std::array shares{"loss", "duplicate", "drift", "enter", "leave", "bad", "good"};
  const bool is_share = !range.key.starts_with("problem.") && !range.key.starts_with("method.") &&
                        std::ranges::count(shares, last_part(range.key)) > 0;
  return is_share && range.unit == Unit::none ? Unit::share : range.unit;
}

std::string Margin::remarks() const {
  std::string text;
  if (no_faults && no_faults->failed > 0)
    text =
        fmt::format("{} fails {} on {} of {}.", method,
                    no_faults->holds ? "with no faults" : "even with no faults,", no_faults->failed,
                    counted(static_cast<std::int64_t>(no_faults->runs), "seed"));
  const auto add = [&](const std::string& sentence) {
    text += (text.empty() ? "" : " ") + sentence;
  };
  if (no_faults && no_faults->holds && !holds_up_to && std::min(range.first, range.last) == 0)
    add(method + " holds with no faults, so the scenario's other faults are the cause.");
  else if (!has_effect && holds_up_to)
    add(fmt::format("{} changed none of the runs of {}; it may need another key to take effect.",
                    range.key, method));
  if (is_monotone() && (holds_up_to || !points.back().holds))
    return text;
  std::vector<std::string> stretches;
  for (auto start = points.begin(); start != points.end();) {
    const auto end = std::ranges::find(start, points.end(), !start->holds, &MarginPoint::holds);
    stretches.push_back((start->holds ? "holds " : "fails ") +
                        (end - start == 1
                             ? "at " + shown(start->value)
                             : "from " + shown(start->value) + " to " + shown((end - 1)->value)));
    start = end;
  }
  add(fmt::format("The outcome is not monotone: {} {}.", method,
                  listed(stretches, stretches.size())));
  return text;
}

std::string margin_table(std::span<const Margin> margins) {
  std::vector<std::vector<std::string>> rows{
      {"method", "holds to", "seeds that pass", "fails from", "seeds that pass", "runs"}};
  for (const Margin& margin : margins) {
    std::vector<std::string>& row = rows.emplace_back(1, margin.method);
    for (const std::optional<MarginPoint>& point : {margin.holds_up_to, margin.fails_from}) {
      const Spread share = point ? point->share() : Spread{};
      row.push_back(point ? margin.shown(point->value) : "-");
      row.push_back(point ? fmt::format("{} of {} [{:.0f}%, {:.0f}%]", point->runs - point->failed,
                                        point->runs, 100 * share.low, 100 * share.high)
                          : "");
    }
    std::size_t runs = 0;
    for (const MarginPoint& point : margin.points)
      runs += point.runs;
    row.push_back(std::to_string(runs));
  }
  return aligned(rows, 5);
}

std::string margin_sentence(std::span<const Margin> margins) {
  std::string sentence;
  // A clause may leave out the verb only after one that has it.
  bool first = true;
  for (const Margin& margin : margins) {
    sentence += (sentence.empty() ? "" : "; ") + clause_of(margin, first);
    if (margin.holds_up_to && !margin.is_monotone())
      sentence += " (not monotone)";
    first = !margin.holds_up_to;
  }
  return sentence + ".";
}

}  // namespace adlm::stress
