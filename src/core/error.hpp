#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <vector>

namespace adlm {

/// A place in the user's input: a file and a line, or a command-line flag.
struct Where {
  std::string source;
  std::size_t line = 0;  ///< 0 for the source as a whole

  /// "field.toml:12: " followed by the message.
  std::string say(const std::string& message) const {
    return source + (line > 0 ? ":" + std::to_string(line) : "") + ": " + message;
  }
};

/// Something that the user can mend. The message says where, what, and what to do.
class InputError : public std::runtime_error {
 public:
  InputError(const Where& where, const std::string& message)
      : std::runtime_error(where.say(message)) {}
};

/// A local solve that found no minimum. It ends its run as `failed`.
class SolveError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

using Warnings = std::vector<std::string>;

}  // namespace adlm
