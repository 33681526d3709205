#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace adlm {

/// A text file as UTF-8 with "\n" line ends, however it was saved. A file that is unreadable,
/// not text, or longer than `most_bytes` is an InputError.
std::string read_text_file(const std::filesystem::path& file, std::uintmax_t most_bytes);

}  // namespace adlm
