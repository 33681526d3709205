// Binary linear codes, given by their parity checks.
#pragma once

#include <bitset>
#include <cstdint>
#include <map>
#include <vector>

#include <adlm/core/random.hpp>

namespace ldpc {

/// Of bits, and of checks. The encoder's time grows with the cube of this.
inline constexpr std::size_t size_limit = 16'384;

struct Code {
  std::uint32_t bits = 0;
  /// For each check, the bits whose sum must be even, in increasing order.
  std::vector<std::vector<std::uint32_t>> checks;

  bool operator==(const Code&) const = default;
};

/// Tanner's (155, 64) code, with 3 checks on each bit and 5 bits in each check.
Code tanner_code();

/// The checks in row echelon form over GF(2).
class Encoder {
 public:
  using Word = std::bitset<size_limit>;

  explicit Encoder(const Code& code);

  /// The number of message bits. Some checks may be sums of others.
  std::size_t dimension() const { return bits_ - rows_.size(); }

  /// Every codeword is equally likely.
  Word random_codeword(adlm::Draws draws) const;

 private:
  std::uint32_t bits_;
  std::map<std::uint32_t, Word> rows_;  ///< by the position of their first 1
};

}  // namespace ldpc
