// Any text gives either an InputError, or a range that reads back from its own text and whose
// values lie between its ends.
//
// sources: core/text.cpp input/value.cpp input/field.cpp input/table/numbers.cpp
// sources: study/stress/range.cpp

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "adlm/study/stress/range.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace adlm::stress;
  Range range;
  try {
    range = parse_range("--margin", std::string(reinterpret_cast<const char*>(data), size));
  } catch (const adlm::InputError&) {
    return 0;
  }
  const double back = parse_amount(Amount{range.first, range.unit}.text(), {}).value;
  const double middle = range.round_at(0.5, 0.2, range.first, range.last);
  if (!(std::abs(back - range.first) <= 1e-11 * std::abs(range.first)) ||
      !(middle >= std::min(range.first, range.last) && middle <= std::max(range.first, range.last)))
    std::abort();
  return 0;
}
