#include "adlm/formula/kinks.hpp"

namespace adlm {
namespace {

Formula part_of(const Formula& formula, std::uint32_t last) {
  return Formula({formula.steps().begin(), formula.steps().begin() + last + 1});
}

/// For each step, the constant factor with which it is a term of the result, or 0 if it is none.
std::vector<double> term_factors(std::span<const Step> steps) {
  std::vector<double> factors(steps.size());
  factors.back() = 1;
  for (std::size_t i = steps.size(); i-- > 0;) {
    const Step& step = steps[i];
    const double factor = factors[i];
    const auto constant = [&](std::uint32_t at) {
      return steps[at].op == Op::constant ? steps[at].number : 0;
    };
    if (step.op == Op::add || step.op == Op::subtract) {
      factors[step.a] = factor;
      factors[step.b] = step.op == Op::add ? factor : -factor;
    } else if (step.op == Op::negate) {
      factors[step.a] = -factor;
    } else if (step.op == Op::multiply) {
      factors[step.a] = factor * constant(step.b);
      factors[step.b] = factor * constant(step.a);
    } else if (step.op == Op::divide && constant(step.b) != 0) {
      factors[step.a] = factor / constant(step.b);
    }
  }
  return factors;
}

/// Beyond this many, kinks are left as they are: the local solves are dense.
constexpr std::size_t most_kinks = 200;

}  // namespace

Formula lift_kinks(const Formula& formula, std::uint32_t variables, Lifting& lifting) {
  std::vector<Step> steps(formula.steps().begin(), formula.steps().end());
  const std::vector<double> factors = term_factors(steps);
  for (std::uint32_t i = 0; i < steps.size() && lifting.kinks.size() < most_kinks; ++i) {
    const Step step = steps[i];
    const bool upper = (step.op == Op::abs || step.op == Op::max) && factors[i] > 0;
    if (!upper && !(step.op == Op::min && factors[i] < 0))
      continue;
    const auto position = static_cast<std::uint32_t>(variables + lifting.kinks.size());
    lifting.kinks.push_back(part_of(formula, i));
    const Formula bound = Formula::variable(position);
    const Formula first = part_of(formula, step.a);
    const Formula second =
        step.op == Op::abs ? Formula::join(Op::subtract, {}, first) : part_of(formula, step.b);
    for (const Formula& side : {first, second}) {
      Formula limit = lift_kinks(upper ? Formula::join(Op::subtract, side, bound)
                                       : Formula::join(Op::subtract, bound, side),
                                 variables, lifting);
      lifting.limits.push_back(std::move(limit));
    }
    steps[i] = {Op::variable, position};
  }
  return Formula(steps);
}

}  // namespace adlm
