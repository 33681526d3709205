#pragma once

#include <array>
#include <cstdint>

namespace adlm {

/// A sum of up to 2³⁰ doubles with no rounding on the way. Its value does not depend on the order
/// of the terms, so reports can be folded as they come, on any thread or machine.
class ExactSum {
 public:
  ExactSum& operator+=(double term);
  ExactSum& operator+=(const ExactSum& other);

  /// Infinity if any term was not finite.
  double value() const;

 private:
  /// Base-2³² digits that span every double, each with room to put off its carry.
  std::array<std::int64_t, 67> digits_{};
  std::int64_t non_finite_ = 0;
};

}  // namespace adlm
