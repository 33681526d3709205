#pragma once

#include <cstddef>

// A round is mostly a walk through memory. These are hints that make it quicker, and no result
// depends on them.
namespace adlm {

/// A stretch of memory that is about to be used.
struct Footprint {
  const void* first = nullptr;
  std::size_t bytes = 0;

  void prefetch() const {
    constexpr std::size_t cache_line = 64;
    for (std::size_t offset = 0; offset < bytes; offset += cache_line)
      __builtin_prefetch(static_cast<const char*>(first) + offset);
  }
};

/// Makes the heap grow in large steps, which leaves room for huge pages. For a program, not a
/// library, to call.
void widen_heap_steps();

/// Asks for huge pages just beyond what this thread allocated last, where the heap will grow.
class HugePageAdvisor {
 public:
  void note_allocation(const void* latest);

 private:
  std::size_t page_ = 0;
};

}  // namespace adlm
