#pragma once

#include <chrono>
#include <string>

namespace adlm {

/// Simulated time since the start of a run, or a span of it. Whole nanoseconds keep ties exact.
using Time = std::chrono::nanoseconds;

/// Later than any run ends, and small enough that adding a duration to it cannot overflow.
inline constexpr Time never{Time::max().count() / 2};

inline double seconds(Time time) {
  return static_cast<double>(time.count()) / 1e9;
}

/// The shortest exact text that a scenario accepts, such as "1.5ms".
std::string to_text(Time time);

}  // namespace adlm
