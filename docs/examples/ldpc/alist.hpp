// MacKay's alist format for a sparse parity-check matrix.
#pragma once

#include <string>

#include "code.hpp"

namespace ldpc {

inline constexpr std::size_t alist_bytes_limit = 16'000'000;

/// Throws an InputError that names `source` and the line. `text` has "\n" line ends.
Code parse_alist(const std::string& text, const std::string& source);

}  // namespace ldpc
