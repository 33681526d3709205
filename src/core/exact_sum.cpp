#include "adlm/core/exact_sum.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

namespace adlm {

ExactSum& ExactSum::operator+=(double term) {
  if (term == 0)
    return *this;
  if (!std::isfinite(term)) {
    ++non_finite_;
    return *this;
  }
  const auto bits = std::bit_cast<std::uint64_t>(term);
  const std::uint64_t exponent = (bits >> 52) & 0x7ff;
  const std::uint64_t mantissa = (bits & ((1ULL << 52) - 1)) | (exponent > 0 ? 1ULL << 52 : 0);
  const std::uint64_t position = std::max<std::uint64_t>(exponent, 1) - 1;
  const std::uint64_t shift = position % 32;
  const std::uint64_t upper = mantissa >> (32 - shift);
  const std::int64_t sign = term < 0 ? -1 : 1;
  std::int64_t* digit = &digits_[position / 32];
  digit[0] += sign * static_cast<std::uint32_t>(mantissa << shift);
  digit[1] += sign * static_cast<std::uint32_t>(upper);
  digit[2] += sign * static_cast<std::uint32_t>(upper >> 32);
  return *this;
}

ExactSum& ExactSum::operator+=(const ExactSum& other) {
  for (std::size_t i = 0; i < digits_.size(); ++i)
    digits_[i] += other.digits_[i];
  non_finite_ += other.non_finite_;
  return *this;
}

double ExactSum::value() const {
  if (non_finite_ > 0)
    return std::numeric_limits<double>::infinity();
  // Digits from −2³¹ to 2³¹ let a small negative sum stay small, with no borrow up to the top.
  double sum = 0;
  std::int64_t carry = 0;
  for (std::size_t i = 0; i < digits_.size(); ++i) {
    const std::int64_t whole = digits_[i] + carry;
    const auto digit = static_cast<std::int32_t>(whole);
    carry = (whole - digit) >> 32;
    if (digit != 0)
      sum += std::ldexp(digit, static_cast<int>(32 * i) - 1074);
  }
  return sum;
}

}  // namespace adlm
