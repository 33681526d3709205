#include "adlm/formula/polynomial.hpp"

#include <algorithm>

namespace adlm {
namespace {

constexpr std::size_t highest_degree = 24;
/// On the terms that one expansion may make.
constexpr std::size_t term_budget = 300'000;

class Expander {
 public:
  std::optional<Polynomial> expand(const Step& step, Polynomial a, const Polynomial& b) {
    switch (step.op) {
      case Op::add:
      case Op::subtract:
        for (const auto& [monomial, factor] : b)
          add(a, monomial, step.op == Op::add ? factor : -factor);
        return a;
      case Op::multiply:
        return product(a, b);
      case Op::negate:
        return product(a, number(-1));
      case Op::divide:
        if (b.empty() || degree_of(b) > 0)
          return std::nullopt;
        return product(a, number(1 / b.begin()->second));
      case Op::fixed_power:
        return power(a, step.number);
      default:
        return std::nullopt;
    }
  }

  static Polynomial number(double value) {
    return value == 0 ? Polynomial{} : Polynomial{{Monomial{}, value}};
  }

 private:
  static void add(Polynomial& sum, const Monomial& monomial, double factor) {
    if ((sum[monomial] += factor) == 0)
      sum.erase(monomial);
  }

  std::optional<Polynomial> product(const Polynomial& a, const Polynomial& b) {
    spent_ += a.size() * b.size();
    if (spent_ > term_budget || degree_of(a) + degree_of(b) > highest_degree)
      return std::nullopt;
    Polynomial result;
    for (const auto& [left, first] : a)
      for (const auto& [right, second] : b) {
        Monomial both(left.size() + right.size());
        std::ranges::merge(left, right, both.begin());
        add(result, both, first * second);
      }
    return result;
  }

  std::optional<Polynomial> power(const Polynomial& base, double exponent) {
    if (exponent < 0 || exponent > highest_degree || exponent != std::floor(exponent))
      return std::nullopt;
    std::optional<Polynomial> result = number(1);
    for (int i = 0; i < static_cast<int>(exponent) && result; ++i)
      result = product(*result, base);
    return result;
  }

  std::size_t spent_ = 0;
};

}  // namespace

std::optional<Polynomial> as_polynomial(const Formula& formula) {
  Expander expander;
  // A formula is a tree, so each part is used once and can be moved from.
  std::vector<Polynomial> parts;
  for (const Step& step : formula.steps()) {
    std::optional<Polynomial> part;
    if (step.op == Op::constant)
      part = Expander::number(step.number);
    else if (step.op == Op::variable)
      part = Polynomial{{Monomial{step.a}, 1.0}};
    else
      part = expander.expand(step, std::move(parts[step.a]), parts[step.b]);
    if (!part)
      return std::nullopt;
    parts.push_back(std::move(*part));
  }
  return std::move(parts.back());
}

std::size_t degree_of(const Polynomial& polynomial) {
  std::size_t degree = 0;
  for (const auto& [monomial, factor] : polynomial)
    degree = std::max(degree, monomial.size());
  return degree;
}

bool has_degree(const Formula& formula, std::size_t most) {
  const auto polynomial = as_polynomial(formula);
  return polynomial && degree_of(*polynomial) <= most;
}

}  // namespace adlm
