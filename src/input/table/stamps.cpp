#include "adlm/input/table/stamps.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <chrono>
#include <cmath>

#include <fmt/format.h>

namespace adlm {
namespace {

constexpr std::int64_t billion = 1'000'000'000;
constexpr std::int64_t day_seconds = 86400;

/// Takes the parts of a stamp from the front of a text, in any letter case.
class StampScanner {
 public:
  explicit StampScanner(std::string_view text) : rest_(text) {}

  bool done() const { return rest_.empty(); }
  std::size_t digits() const {
    return std::min(rest_.find_first_not_of("0123456789"), rest_.size());
  }

  bool take(std::string_view word) {
    const auto lower = [](unsigned char letter) { return std::tolower(letter); };
    const bool found = std::ranges::equal(rest_.substr(0, word.size()), word, {}, lower, lower);
    rest_.remove_prefix(found ? word.size() : 0);
    return found;
  }

  /// One of these letters, or 0.
  char take_one_of(std::string_view letters) {
    const char letter = done() ? '\0' : rest_[0];
    return letters.find(letter) != std::string_view::npos && take({&letter, 1}) ? letter : '\0';
  }

  void skip(std::string_view letters) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(letters), rest_.size()));
  }

  /// Of at most so many digits, or −1 if there is none.
  std::int64_t number(std::size_t most) {
    const std::size_t count = std::min(digits(), most);
    std::int64_t value = -1;
    std::from_chars(rest_.data(), rest_.data() + count, value);
    rest_.remove_prefix(count);
    return value;
  }

  /// The digits after a decimal mark.
  std::int64_t billionths() {
    const std::size_t count = digits();
    std::int64_t value = std::max<std::int64_t>(number(9), 0);
    for (std::size_t place = count; place < 9; ++place)
      value *= 10;
    number(digits());
    return value;
  }

  /// From 1 to 12 for an English name, or 0.
  int month() {
    constexpr std::array<std::string_view, 12> names{
        "january", "february", "march",     "april",   "may",      "june",
        "july",    "august",   "september", "october", "november", "december"};
    for (std::size_t i = 0; i < names.size(); ++i)
      if (take(names[i]) || take(names[i].substr(0, 3)))
        return static_cast<int>(i) + 1;
    return 0;
  }

 private:
  std::string_view rest_;
};

/// Seconds from 1970 to a date, by each order in which it can be read.
struct Midnight {
  std::optional<std::int64_t> day_first;
  std::optional<std::int64_t> month_first;
};

std::optional<std::int64_t> midnight_of(std::int64_t year, std::int64_t month, std::int64_t day) {
  namespace chrono = std::chrono;
  const auto date =
      chrono::year(static_cast<int>(year)) / static_cast<int>(month) / static_cast<int>(day);
  if (year < 0 || month < 1 || day < 1 || !date.ok())
    return std::nullopt;
  return chrono::sys_days(date).time_since_epoch().count() * day_seconds;
}

Midnight scan_date(StampScanner& in) {
  const auto certain = [](std::optional<std::int64_t> midnight) {
    return Midnight{midnight, midnight};
  };
  const auto year = [&] {
    in.skip("-/., ");
    const bool in_short = in.digits() == 2;
    return in.number(4) + (in_short ? 2000 : 0);
  };
  if (in.digits() >= 4) {
    const std::int64_t first = year();
    in.skip("-/.");
    const std::int64_t month = in.number(2);
    in.skip("-/.");
    return certain(midnight_of(first, month, in.number(2)));
  }
  if (const int month = in.month()) {
    in.skip(" ");
    const std::int64_t day = in.number(2);
    return certain(midnight_of(year(), month, day));
  }
  const std::int64_t first = in.number(2);
  const char mark = in.take_one_of("-/. ");
  if (const int month = in.month())
    return certain(midnight_of(year(), month, first));
  const std::int64_t second = in.number(2);
  if (mark == '\0' || in.take_one_of({&mark, 1}) == '\0')
    return {};
  const std::int64_t last = year();
  if (mark == '.')
    return certain(midnight_of(last, second, first));
  return {midnight_of(last, second, first), midnight_of(last, first, second)};
}

/// After a date, the colons may be left out.
std::optional<Stamp> scan_clock(StampScanner& in, bool dated) {
  const bool compact = dated && in.digits() == 6;
  std::array<std::int64_t, 3> parts{in.number(dated ? 2 : 6), 0, 0};
  std::size_t count = 1;
  while (count < 3 && (compact || in.take(":")))
    parts[count++] = in.number(2);
  if (count == 1 || std::ranges::min(parts) < 0 || parts[1] > 59 || parts[2] > 60)
    return std::nullopt;
  Stamp stamp;
  if (in.take_one_of(".,") != '\0') {
    stamp.billionths = in.billionths();
    if (count == 2 && !dated)  // a spreadsheet's minutes and seconds
      parts = {0, parts[0], parts[1]};
  } else if (in.take(":")) {
    stamp.billionths = std::max<std::int64_t>(in.number(3), 0) * 1'000'000;
  }
  in.skip(" ");
  in.take("\u202F");
  if (const bool afternoon = in.take("pm"); afternoon || in.take("am")) {
    if (parts[0] > 12)
      return std::nullopt;
    parts[0] = parts[0] % 12 + (afternoon ? 12 : 0);
  }
  if (dated && parts[0] > 24)
    return std::nullopt;
  stamp.whole = (parts[0] * 60 + parts[1]) * 60 + parts[2];
  return stamp;
}

/// Seconds ahead of UTC, if the stamp says so.
std::optional<std::int64_t> scan_zone(StampScanner& in) {
  in.skip(" ");
  const bool named = in.take("z") || in.take("utc") || in.take("gmt");
  StampScanner ahead = in;
  const char sign = ahead.take_one_of("+-");
  const std::int64_t hours = ahead.number(2);
  if (sign == '\0' || hours < 0)
    return named ? std::optional<std::int64_t>(0) : std::nullopt;
  ahead.take(":");
  const std::int64_t minutes = std::max<std::int64_t>(ahead.number(2), 0);
  in = ahead;
  return (sign == '-' ? -60 : 60) * (hours * 60 + minutes);
}

/// Brackets may also hold a zone or a format, as in "time (UTC)", which is no error.
std::optional<double> seconds_in(const Heading& heading) {
  if (const TableUnit* unit = find_unit(heading.unit);
      unit != nullptr && unit->quantity == Quantity::time)
    return unit->size / 1e9;
  constexpr std::array<std::pair<std::string_view, double>, 5> others{{{"micros", 1e-6},
                                                                       {"millis", 1e-3},
                                                                       {"min minutes", 60},
                                                                       {"h hours", 3600},
                                                                       {"d days", day_seconds}}};
  for (const auto& [names, seconds] : others)
    if (has_word(names, heading.unit.empty() ? heading.key : heading_key(heading.unit)))
      return seconds;
  return std::nullopt;
}

/// Times of day with a gap of over half a day are those of a log that ran through midnight.
void unwrap_midnight(std::vector<Stamp>& stamps) {
  std::vector<Stamp> sorted = stamps;
  std::ranges::sort(sorted);
  const auto gap = std::ranges::adjacent_find(
      sorted, [](const Stamp& a, const Stamp& b) { return b.whole - a.whole > day_seconds / 2; });
  if (gap == sorted.end() || sorted.back().whole >= day_seconds)
    return;
  for (Stamp& stamp : stamps)
    stamp.whole += stamp <= *gap ? day_seconds : 0;
}

}  // namespace

StampColumn::StampColumn(const Table& table, std::size_t time, std::optional<std::size_t> date)
    : time_(time),
      date_(date),
      unit_(seconds_in(table.headings()[time])),
      may_be_seconds_(heading_key(table.headings()[time].unit).empty()) {}

std::uint32_t StampColumn::read(Table& table) {
  std::string_view cell = without_guard(table.text(time_));
  if (cell.starts_with('[') && cell.ends_with(']'))
    cell = without_padding(cell.substr(1, cell.size() - 2));
  if (cell.empty())
    table.fail(time_, "is empty; a reading of a moving node needs its time");
  std::string text(cell);
  if (date_ && cell.substr(0, 3).find(':') != std::string_view::npos)
    text = fmt::format("{} {}", table.text(*date_), cell);
  if (text != last_) {
    last_ = text;
    StampScanner date(text);
    const Midnight day = scan_date(date);
    // In "1.234.567" and "20240501" there is no date.
    const bool is_number = text.find(':') == std::string::npos &&
                           (!(day.day_first || day.month_first) || NumberReader().read(text, 0));
    stamps_.push_back(is_number ? read_number(table, text) : read_clock(table, text));
    texts_.push_back(std::move(text));
  }
  return static_cast<std::uint32_t>(stamps_.size() - 1);
}

Stamp StampColumn::read_number(Table& table, std::string& text) {
  if (!NumberReader().read(table.text(time_), 0))
    table.fail(time_, "is not a time; write a number, 14:30:05.25 or 2024-05-01T14:30:05.25");
  const double value = table.number(time_);
  if (std::abs(value) > 9e18)
    table.fail(time_, "is too large for a time; use a larger unit");
  check_form(table, Form::number);
  may_be_seconds_ = may_be_seconds_ && std::abs(value) < 1e11;
  StampScanner in(text);
  Stamp stamp{in.number(19)};
  if (in.take_one_of(".,") != '\0')
    stamp.billionths = in.billionths();
  if (in.done() && stamp.whole >= 0) {
    std::ranges::replace(text, ',', '.');
    return stamp;
  }
  if (!plain_number(text))
    text = fmt::format("{}", value);
  const double whole = std::floor(value);
  return {std::llround(whole),
          std::min<std::int64_t>(std::llround((value - whole) * 1e9), billion - 1)};
}

Stamp StampColumn::read_clock(const Table& table, const std::string& text) {
  StampScanner in(text);
  Midnight day = scan_date(in);
  const bool dated = day.day_first || day.month_first;
  if (!dated) {
    if (date_ && text.size() > table.text(time_).size())
      table.fail(*date_, "is not a date; write it as 2024-05-01");
    in = StampScanner(text);
    day = {0, 0};
  }
  in.skip("Tt_, ");
  auto stamp = dated && in.done() ? Stamp{} : scan_clock(in, dated);
  const auto zone = scan_zone(in);
  if (!stamp || !in.done())
    table.fail(time_, "is not a time; write a number, 14:30:05.25 or 2024-05-01T14:30:05.25");
  check_form(table, !dated ? Form::clock : zone ? Form::zoned : Form::dated);
  day_first_ = day_first_ && day.day_first;
  month_first_ = month_first_ && day.month_first;
  if (!day_first_ && !month_first_)
    table.fail(time_, "has day and month in another order than an earlier date; write 2024-05-01");
  const std::int64_t midnight = day.day_first.value_or(day.month_first.value_or(0));
  shifts_.push_back(day.month_first.value_or(midnight) - midnight);
  stamp->whole += midnight - zone.value_or(0);
  return *stamp;
}

void StampColumn::check_form(const Table& table, Form form) {
  if (!form_) {
    form_ = form;
    form_line_ = table.line();
  }
  if (form != form_)
    table.fail(time_, fmt::format("cannot be compared with the time on line {}; write all as "
                                  "numbers, or all with the same parts of date, clock and zone",
                                  form_line_));
}

std::vector<Stamp> StampColumn::finish(const Table& table) {
  if (form_ == Form::clock)
    unwrap_midnight(stamps_);
  if (!day_first_) {
    for (std::size_t i = 0; i < stamps_.size(); ++i)
      stamps_[i].whole += shifts_[i];
  } else if (const auto other = std::ranges::adjacent_find(shifts_, std::not_equal_to{});
             month_first_ && other != shifts_.end()) {
    const std::size_t at = other - shifts_.begin();
    throw InputError({table.source()},
                     fmt::format("in {} and {} either the day or the month may be first; write "
                                 "the dates as 2024-05-01",
                                 cited(texts_[at]), cited(texts_[at + 1])));
  }
  return std::move(stamps_);
}

std::optional<double> StampColumn::seconds_per_unit() const {
  return form_ != Form::number || (!unit_ && may_be_seconds_) ? 1.0 : unit_;
}

}  // namespace adlm
