#pragma once

#include <string>
#include <string_view>

namespace adlm {

/// Whether the text may hold an accent as a mark after its letter, as text from macOS often does.
inline bool has_loose_accent(std::string_view text) {
  return text.find('\xCC') != std::string_view::npos;
}

/// With each such pair joined into one letter, for the Latin alphabets of Europe.
std::string with_joined_accents(std::string_view text);

}  // namespace adlm
