#pragma once

#include <cstddef>
#include <cstdint>

/// What is refused before its memory is taken. docs/scenario.md states each of these.
namespace adlm::limits {

inline constexpr std::size_t nodes = 20'000'000;
inline constexpr std::size_t links = 200'000'000;
inline constexpr std::size_t degree = 100'000;
inline constexpr std::uintmax_t table_bytes = std::uintmax_t{8} << 30;
inline constexpr std::uintmax_t scenario_bytes = std::uintmax_t{64} << 20;
inline constexpr std::int64_t rounds = 1'000'000'000;

}  // namespace adlm::limits
