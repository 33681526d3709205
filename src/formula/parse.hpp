#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <variant>

#include "adlm/formula/formula.hpp"

namespace adlm {

/// docs/formulas.md states both.
inline constexpr std::size_t longest_formula = 100'000;
inline constexpr int deepest_formula = 100;

/// What is wrong with a formula, and at which byte of it.
class FormulaError : public std::runtime_error {
 public:
  FormulaError(std::size_t offset, const std::string& message)
      : std::runtime_error(message), offset_(offset) {}

  /// "column 7: ...", and below it the text with a mark under that column.
  std::string pointing_at(std::string_view text) const;

 private:
  std::size_t offset_;
};

/// A name stands for a constant, for the position of a variable, or for a complaint.
using Meaning = std::variant<double, std::uint32_t, std::string>;
using Lookup = std::function<Meaning(std::string_view name)>;

/// function = 0, or function ≤ 0.
struct Relation {
  Formula function;
  bool equality = false;
};

/// Both throw a FormulaError.
Formula parse_formula(std::string_view text, const Lookup& lookup);
/// "a = b", "a <= b" or "a >= b". A chain such as "0 <= u + v <= 1" gives one for each sign.
std::vector<Relation> parse_relations(std::string_view text, const Lookup& lookup);

/// Whether a formula can refer to something by this name.
bool is_formula_name(std::string_view name);

}  // namespace adlm
