#include "adlm/output/progress.hpp"

#include <fmt/format.h>

#include "adlm/core/text.hpp"
#include "adlm/output/display.hpp"
#include "adlm/output/extra_columns.hpp"

namespace adlm {
namespace {

constexpr std::string_view clear_line = "\r\x1b[K";
constexpr std::string_view row_format = "{:>8} {:>9} {:>9} {:>13} {:>10} {:>12} {:>10} {:>7} {:>7}";

/// "delay 20ms, loss 10%": the keys of one resolved table, but for those that are switched off.
std::string keys_in_use(const Scenario& scenario, std::string_view table) {
  const auto& tables = std::get<Value::Table>(scenario.resolved.data).members;
  const Network& network = scenario.network;
  const LinkSettings& link = network.settings().defaults;
  std::vector<std::string> shown;
  for (const Value& key :
       std::get<Value::Table>(std::ranges::find(tables, table, &Value::key)->data).members) {
    const std::string text = key.is<std::string>() ? std::get<std::string>(key.data)
                             : key.is<double>()    ? brief_number(std::get<double>(key.data))
                                                   : to_inline_toml(key);
    const bool off = text == "0s" || text == "0%" || text == "never" || text == "unlimited" ||
                     (key.key == "distribution" && link.jitter == Time{}) ||
                     (key.key == "queue" && link.rate == 0) ||
                     (key.key == "quantize" && link.quantize == LinkModel::exact) ||
                     (key.key == "phase" && network.schedule().mode != Mode::async);
    if (!off)
      shown.push_back(key.key + " " + text);
  }
  return shown.empty() ? "perfect" : listed(shown, shown.size());
}

}  // namespace

std::string settings_text(const Scenario& scenario) {
  constexpr std::size_t indent = 10;
  std::string text =
      hanging("scenario", indent,
              fmt::format("{}, seed {}", scenario.file.string(), scenario.network.seed()));
  text += hanging("problem", indent, scenario.problem->describe());
  for (const char* table : {"network", "schedule", "stop"})
    text += hanging(table, indent, keys_in_use(scenario, table));
  return text;
}

ProgressTable::ProgressTable(std::ostream& out, bool terminal, const MethodEntry& entry,
                             const StopRule& stop, double wall_s, bool brief)
    : out_(&out),
      terminal_(terminal),
      stop_(stop),
      started_s_(wall_s),
      status_s_(wall_s),
      brief_(brief) {
  print(fmt::format("\n{}: {}", printable(entry.name), entry.method->describe()));
  // With a gap the header waits for the first row, which tells whether there is an RMSE too.
  if (!brief_ && !has_gap(entry.method->problem().extra_columns()))
    print_header(false);
}

/// Every round of a short run; otherwise 1, 2, 5, 10, 20, 50 and so on.
bool ProgressTable::shows(std::int64_t round) const {
  while (round % 10 == 0)
    round /= 10;
  return stop_.max_rounds <= 20 || round == 1 || round == 2 || round == 5;
}

void ProgressTable::print(const std::string& line) {
  *out_ << fmt::format("{}{}\n", terminal_ ? clear_line : "", line) << std::flush;
}

void ProgressTable::print_header(bool with_gap) {
  with_gap_ = with_gap;
  print(fmt::format(row_format, "round", "time", "rho", "objective", "consensus", "stationarity",
                    with_gap ? "gap" : "rmse", "sent", "dropped"));
}

void ProgressTable::print_row(const RoundRecord& record) {
  if (!with_gap_)
    print_header(!record.rmse);
  last_shown_ = record.round;
  print(fmt::format(row_format, record.round, brief_time(seconds(record.time)),
                    brief_number(record.shown_rho()), fmt::format("{:.6e}", record.objective),
                    fmt::format("{:.2e}", record.consensus),
                    fmt::format("{:.2e}", record.stationarity),
                    brief_number(with_gap_ == true ? gap_of(record) : record.rmse),
                    brief_count(record.traffic.sent), brief_count(record.traffic.dropped)));
}

void ProgressTable::round(const RoundRecord& record, double wall_s) {
  if (!brief_ && shows(record.round))
    print_row(record);
  if (!terminal_ || wall_s - status_s_ < 0.1)
    return;
  status_s_ = wall_s;
  const double done =
      std::max(static_cast<double>(record.round) / static_cast<double>(stop_.max_rounds),
               seconds(record.time) / seconds(stop_.max_time));
  *out_ << fmt::format("{}round {}, {:.0f}% of the budget, at most {} left; stationarity {:.1e}",
                       clear_line, record.round, 100 * done,
                       brief_time(std::ceil((wall_s - started_s_) * std::max(0.0, 1 / done - 1))),
                       record.stationarity)
        << std::flush;
}

void ProgressTable::event(Time time, const std::string& text) {
  print(fmt::format("{:>8} {:>9}  {}", "event", brief_time(seconds(time)), printable(text)));
}

void ProgressTable::finish(const std::optional<RoundRecord>& last) {
  if (brief_) {
    *out_ << (terminal_ ? clear_line : "") << std::flush;
    return;
  }
  if (last && last->round != last_shown_)
    print_row(*last);
  print("");
}

SweepProgress::SweepProgress(std::ostream& out, bool terminal, std::size_t done, std::size_t total,
                             double wall_s)
    : out_(&out),
      terminal_(terminal),
      first_(done),
      total_(total),
      shown_(done),
      started_s_(wall_s),
      shown_s_(wall_s) {}

SweepProgress::~SweepProgress() {
  *out_ << (terminal_ ? clear_line : total_ > 0 ? "\n" : "") << std::flush;
}

void SweepProgress::show(std::size_t done, double wall_s) {
  const bool due = terminal_ ? wall_s - shown_s_ >= 0.2
                   : total_ == 0
                       ? wall_s - shown_s_ >= 10
                       : 10 * done / total_ > 10 * shown_ / total_ || wall_s - shown_s_ >= 60;
  if (!due)
    return;
  shown_ = done;
  shown_s_ = wall_s;
  const double spent_s = wall_s - started_s_;
  std::string line = total_ == 0 ? fmt::format("{} runs in {}", done, brief_wait(spent_s))
                                 : fmt::format("{} of {} runs ({}%) in {}", done, total_,
                                               100 * done / total_, brief_wait(spent_s));
  if (done > first_ && done < total_)
    line += fmt::format(", about {} left", brief_wait(spent_s * static_cast<double>(total_ - done) /
                                                      static_cast<double>(done - first_)));
  *out_ << (terminal_ ? clear_line : "") << line << (terminal_ ? "" : "\n") << std::flush;
}

}  // namespace adlm
