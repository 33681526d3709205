#include "code.hpp"

namespace ldpc {

Code tanner_code() {
  // A 3 by 5 array of cyclic shifts. Modulo 31, the order of 5 is 3 and that of 2 is 5.
  constexpr std::uint32_t block = 31;
  Code code{.bits = 5 * block, .checks = {}};
  for (const std::uint32_t power_of_5 : {1, 5, 25})
    for (std::uint32_t row = 0; row < block; ++row) {
      auto& check = code.checks.emplace_back();
      for (std::uint32_t column = 0; column < 5; ++column)
        check.push_back(column * block + (row + (power_of_5 << column)) % block);
    }
  return code;
}

Encoder::Encoder(const Code& code) : bits_(code.bits) {
  for (const auto& check : code.checks) {
    Word row;
    for (const std::uint32_t bit : check)
      row.set(bit);
    for (std::uint32_t bit = 0; bit < bits_; ++bit) {
      if (!row[bit])
        continue;
      const auto [pivot, is_new] = rows_.try_emplace(bit, row);
      if (is_new)
        break;
      row ^= pivot->second;
    }
  }
}

Encoder::Word Encoder::random_codeword(adlm::Draws draws) const {
  Word word;
  for (std::uint32_t bit = bits_; bit-- > 0;) {
    const auto row = rows_.find(bit);
    word[bit] = row == rows_.end() ? draws.chance(0.5) : (row->second & word).count() % 2 == 1;
  }
  return word;
}

}  // namespace ldpc
