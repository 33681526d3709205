// Any bytes give either an InputError, or a code that keeps the promises of code.hpp.
//
// sources: core/random.cpp ../docs/examples/ldpc/alist.cpp ../docs/examples/ldpc/code.cpp

#include <algorithm>
#include <cstdlib>

#include "../../../docs/examples/ldpc/alist.hpp"
#include "adlm/core/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {  // NOLINT(*-naming)
  try {
    const ldpc::Code code = ldpc::parse_alist({bytes, size}, "f");
    const auto word = ldpc::Encoder(code).random_codeword({size, adlm::Purpose::data});
    for (const auto& check : code.checks)
      if (std::ranges::adjacent_find(check, std::greater_equal{}) != check.end() ||
          (!check.empty() && check.back() >= code.bits) ||
          std::ranges::count_if(check, [&](std::uint32_t bit) { return word[bit]; }) % 2 == 1)
        std::abort();
  } catch (const adlm::InputError&) {
    return 0;
  }
  return 0;
}
