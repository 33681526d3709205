#include "adlm_actors/memory.hpp"

#include <cstdint>
#include <utility>

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#endif

namespace adlm {

#ifdef __GLIBC__

void widen_heap_steps() {
  mallopt(M_TOP_PAD, 64 << 20);
}

void HugePageAdvisor::note_allocation(const void* latest) {
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  const auto address = reinterpret_cast<std::uintptr_t>(latest);
  const std::size_t page = address / huge_page;
  // Only once the heap is seen to grow, so that a small run takes no more than it needs.
  if (page != std::exchange(page_, page) + 1)
    return;
  auto* next =
      const_cast<char*>(static_cast<const char*>(latest)) + huge_page - address % huge_page;
  madvise(next, 2 * huge_page, MADV_HUGEPAGE);
}

#else

void widen_heap_steps() {}
void HugePageAdvisor::note_allocation(const void* /*latest*/) {}

#endif

}  // namespace adlm
