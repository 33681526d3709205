// Any bytes give either a FormulaError that can be shown, or a formula whose value, enclosure and
// lifted form agree.
//
// sources: core/text.cpp formula/*.cpp

#include <array>
#include <cstdlib>

#include "adlm/formula/kinks.hpp"
#include "adlm/formula/parse.hpp"
#include "adlm/formula/polynomial.hpp"

namespace adlm::formula_fuzz {
namespace {

void insist(bool holds) {
  if (!holds)
    std::abort();
}

Meaning look_up(std::string_view name) {
  if (name == "k")
    return 2.5;
  if (name.size() == 1 && name[0] >= 'x' && name[0] <= 'z')
    return static_cast<std::uint32_t>(name[0] - 'x');
  return std::string("unknown");
}

/// An overflow or an underflow on the way can make the rounded value anything.
bool stays_in_range(const Formula& formula, std::span<const double> x) {
  std::vector<double> values;
  for (const Step& step : formula.steps()) {
    values.push_back(step.op == Op::constant   ? step.number
                     : step.op == Op::variable ? x[step.a]
                                               : apply(step, values[step.a], values[step.b]));
    const double size = std::abs(values.back());
    if (!(size < 1e100) || (size < 1e-100 && (size > 0 || step.op > Op::subtract)))
      return false;
  }
  return true;
}

void examine(const Formula& formula) {
  std::vector<double> x{0.3, -1.7, 2};
  std::array<double, 3> gradient{};
  std::array<double, 9> hessian{};
  const double value = formula.expand(x, gradient, hessian);

  const std::array<Interval, 3> box{{{0.25, 0.5}, {-2, 1}, {2, 2}}};
  std::array<Interval, 3> slopes{};
  std::array<Interval, 9> bends{};
  const Enclosure enclosure = formula.enclose(box, slopes, bends);
  const bool in_range = stays_in_range(formula, x);
  insist(!in_range || enclosure.value.contains(value));
  as_polynomial(formula);

  Lifting lifting;
  const Formula lifted = lift_kinks(formula, 3, lifting);
  for (const Formula& kink : lifting.kinks)
    x.push_back(kink.value(x));
  insist(!in_range || lifted.value(x) == value);
  for (const Formula& limit : lifting.limits)
    insist(!in_range || limit.value(x) <= 0);
}

}  // namespace
}  // namespace adlm::formula_fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace adlm;
  using namespace adlm::formula_fuzz;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  try {
    if (text.find('=') == std::string_view::npos)
      examine(parse_formula(text, look_up));
    else
      for (const Relation& relation : parse_relations(text, look_up))
        examine(relation.function);
  } catch (const FormulaError& error) {
    insist(error.pointing_at(text).starts_with("column "));
  }
  return 0;
}
