#pragma once

#include <cmath>
#include <limits>

namespace adlm {

/// A closed range of numbers. Every operation rounds outward, so its result holds all true values.
///
/// Points at which a function is undefined are left out. If that is all of them the result is
/// empty, which is written as NaN and spreads as NaN does.
struct Interval {
  static constexpr double infinity = std::numeric_limits<double>::infinity();

  double low = 0;
  double high = 0;

  Interval() = default;
  Interval(double point) : low(point), high(point) {}
  Interval(double from, double to) : low(from), high(to) {}
  static Interval everything() { return {-infinity, infinity}; }

  bool is_empty() const { return !(low <= high); }
  bool is_bounded() const { return std::isfinite(low) && std::isfinite(high); }
  bool contains(double point) const { return low <= point && point <= high; }
  double width() const { return high - low; }
  double middle() const { return low / 2 + high / 2; }
  double magnitude() const { return std::fmax(-low, high); }
  double nearest(double point) const { return point < low ? low : point > high ? high : point; }

  bool operator==(const Interval&) const = default;
};

Interval operator+(Interval a, Interval b);
Interval operator-(Interval a, Interval b);
Interval operator*(Interval a, Interval b);
Interval operator/(Interval a, Interval b);
inline Interval operator-(Interval a) {
  return {-a.high, -a.low};
}
inline Interval& operator+=(Interval& a, Interval b) {
  return a = a + b;
}

/// The functions of <cmath>, in a namespace of their own so that they hide nothing.
namespace enclosed {

Interval pow(Interval base, double exponent);
Interval pow(Interval base, Interval exponent);
Interval atan2(Interval y, Interval x);
Interval min(Interval a, Interval b);
Interval max(Interval a, Interval b);
Interval abs(Interval a);
Interval sqrt(Interval a);
Interval exp(Interval a);
Interval log(Interval a);
Interval log1p(Interval a);
Interval sin(Interval a);
Interval cos(Interval a);
Interval tan(Interval a);
Interval asin(Interval a);
Interval acos(Interval a);
Interval atan(Interval a);
Interval sinh(Interval a);
Interval cosh(Interval a);
Interval tanh(Interval a);

}  // namespace enclosed
}  // namespace adlm
