#include "adlm/network/link_model.hpp"

#include <bit>
#include <cmath>

namespace adlm {

LinkSettings LinkSettings::over(const LinkSettings& below) const {
  const auto pick = [&](auto member) { return this->*member ? this->*member : below.*member; };
  return {pick(&LinkSettings::delay),        pick(&LinkSettings::jitter),
          pick(&LinkSettings::distribution), pick(&LinkSettings::loss),
          pick(&LinkSettings::duplicate),    pick(&LinkSettings::rate),
          pick(&LinkSettings::queue),        pick(&LinkSettings::quantize)};
}

LinkModel::LinkModel(const LinkSettings& settings)
    : delay(settings.delay.value_or(Time{}), settings.jitter.value_or(Time{}),
            settings.distribution.value_or(Distribution::normal)),
      loss(settings.loss.value_or(Loss{})),
      duplicate(settings.duplicate.value_or(0)),
      rate(settings.rate.value_or(0)),
      queue(settings.queue.value_or(default_queue)),
      quantize(settings.quantize.value_or(exact)) {}

Time LinkModel::time_to_send(std::int64_t bytes) const {
  return Time{rate > 0 ? std::llround(8e9 * static_cast<double>(bytes) / rate) : 0};
}

double quantized(double value, int bits) {
  if (bits >= LinkModel::exact || !std::isfinite(value))
    return value;
  const std::uint64_t last_bit = std::uint64_t{1} << (LinkModel::exact - bits);
  return std::bit_cast<double>((std::bit_cast<std::uint64_t>(value) + last_bit / 2) & -last_bit);
}

}  // namespace adlm
