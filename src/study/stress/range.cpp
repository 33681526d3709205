#include "adlm/study/stress/range.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "adlm/core/text.hpp"
#include "adlm/input/field.hpp"
#include "adlm/input/table/numbers.hpp"

namespace adlm::stress {
namespace {

/// Fewer than a double has, so that a change of unit does not show.
constexpr int kept_digits = 12;

Amount read_amount(std::string_view text, const Where& where) {
  if (const auto number = plain_number(text))
    return {*number};
  if (text.ends_with('%'))
    if (const auto percent = plain_number(trimmed(text.substr(0, text.size() - 1))))
      return {*percent / 100, Unit::share};
  if (!text.ends_with("bit") && !text.ends_with('s') && !text.ends_with("min") &&
      !text.ends_with('h'))
    throw InputError(where, fmt::format("\"{}\" is not an amount; write one such as 0.5, 20%, 50ms "
                                        "or 250kbit",
                                        abridged(text, 40)));
  Value value{std::string(text), where};
  return text.ends_with("bit") ? Amount{Field(value).bit_rate(), Unit::bit_rate}
                               : Amount{seconds(Field(value).duration()), Unit::time};
}

}  // namespace

double to_digits(double value, int digits) {
  return plain_number(fmt::format("{:.{}g}", value, digits)).value_or(value) + 0.0;  // never -0
}

std::string Amount::text() const {
  const auto in = [&](double size, std::string_view name) {
    return fmt::format("{:.{}g}{}", value / size, kept_digits, name);
  };
  if (unit == Unit::share)
    return in(0.01, "%");
  if (unit == Unit::time)
    return value >= 1 || value == 0 ? in(1, "s") : value >= 1e-3 ? in(1e-3, "ms") : in(1e-6, "us");
  if (unit == Unit::bit_rate)
    return value >= 1e6 ? in(1e6, "Mbit") : value >= 1e3 ? in(1e3, "kbit") : in(1, "bit");
  return in(1, "");
}

Amount parse_amount(std::string_view text, const Where& where) {
  Amount amount = read_amount(trimmed(text), where);
  // So that neither the difference nor the ratio of two can overflow.
  if (const double size = std::abs(amount.value); size != 0 && !(size >= 1e-100 && size <= 1e100))
    throw InputError(where, "an amount is 0, or from 1e-100 to 1e100 in size; write one that is");
  amount.value = to_digits(amount.value, kept_digits);
  return amount;
}

bool Range::is_logarithmic() const {
  return std::min(first, last) > 0 && std::max(first, last) >= 30 * std::min(first, last);
}

double Range::at(double share, double from, double to) const {
  return is_logarithmic() ? from * std::pow(to / from, share) : from + (to - from) * share;
}

double Range::round_at(double share, double slack, double from, double to) const {
  const double exact = at(share, from, to);
  if (whole && std::abs(to - from) * slack < 1)
    return std::round(exact) + 0.0;
  const double room = std::min(std::abs(at(share - slack, from, to) - exact),
                               std::abs(at(share + slack, from, to) - exact));
  if (std::abs(exact) <= room)
    return 0;
  const double decade = std::pow(10, std::floor(std::log10(std::abs(exact))));
  for (int digit = 0; digit < kept_digits; ++digit)
    for (const double step : {decade / std::pow(10, digit), decade / std::pow(10, digit) / 2}) {
      if (whole && step < 1)
        return std::round(exact) + 0.0;
      if (const double near = std::round(exact / step) * step; std::abs(near - exact) <= room)
        return to_digits(near, kept_digits);
    }
  return to_digits(exact, kept_digits);
}

Range parse_range(const std::string& flag, const std::string& text) {
  const Where where{flag + " " + text};
  const std::string_view all = text;
  const std::size_t equals = all.find('=');
  const std::size_t dots = all.find("..", equals);
  const std::string key(trimmed(all.substr(0, equals)));
  if (dots == std::string_view::npos || key.empty() || all.substr(dots).starts_with("..."))
    throw InputError(where, "write KEY=LOW..HIGH, as in network.loss=0..50%");
  const Amount first = parse_amount(all.substr(equals + 1, dots - equals - 1), where);
  const Amount last = parse_amount(all.substr(dots + 2), where);
  const Unit unit = std::max(first.unit, last.unit);
  // No link has a rate of 0.
  const auto is_bare_zero = [&](const Amount& end) {
    return end.value == 0 && end.unit == Unit::none && unit != Unit::bit_rate;
  };
  if (first.unit != last.unit && !is_bare_zero(first) && !is_bare_zero(last))
    throw InputError(where,
                     "its ends are not in like units; give both one, as in 10ms..2s or 5%..50%");
  return {key, first.value, last.value, unit, false, where};
}

}  // namespace adlm::stress
