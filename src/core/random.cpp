#include "adlm/core/random.hpp"

#include <algorithm>
#include <cmath>

#include <Random123/philox.h>

namespace adlm {
namespace {

template <std::size_t N>
inline double polynomial(const std::array<double, N>& coefficients, double x) {
  double sum = coefficients[0];
#pragma GCC unroll 8
  for (std::size_t i = 1; i < N; ++i)
    sum = sum * x + coefficients[i];
  return sum;
}

}  // namespace

void Draws::refill() {
  const r123::Philox4x32::ctr_type counter{{counter_[0], counter_[1], counter_[2], counter_[3]++}};
  const r123::Philox4x32::key_type key{
      {static_cast<std::uint32_t>(seed_), static_cast<std::uint32_t>(seed_ >> 32)}};
  std::ranges::copy(r123::Philox4x32{}(counter, key).v, block_.begin());
  used_ = 0;
}

double Draws::normal() {
  return normal_quantile(uniform());
}

// Acklam's rational approximation: one uniform draw, and a logarithm only in the tails.
double normal_quantile(double probability) {
  static constexpr std::array centre_top{-3.969683028665376e+01, 2.209460984245205e+02,
                                         -2.759285104469687e+02, 1.383577518672690e+02,
                                         -3.066479806614716e+01, 2.506628277459239e+00};
  static constexpr std::array centre_bottom{-5.447609879822406e+01, 1.615858368580409e+02,
                                            -1.556989798598866e+02, 6.680131188771972e+01,
                                            -1.328068155288572e+01, 1.0};
  static constexpr std::array tail_top{-7.784894002430293e-03, -3.223964580411365e-01,
                                       -2.400758277161838e+00, -2.549732539343734e+00,
                                       4.374664141464968e+00,  2.938163982698783e+00};
  static constexpr std::array tail_bottom{7.784695709041462e-03, 3.224671290700398e-01,
                                          2.445134137142996e+00, 3.754408661907416e+00, 1.0};
  const double offset = probability - 0.5;
  const double tail = std::min(probability, 1 - probability);
  if (tail >= 0.02425) {
    const double square = offset * offset;
    return offset * polynomial(centre_top, square) / polynomial(centre_bottom, square);
  }
  const double depth = std::sqrt(-2 * std::log(tail));
  return std::copysign(polynomial(tail_top, depth) / polynomial(tail_bottom, depth), offset);
}

}  // namespace adlm
