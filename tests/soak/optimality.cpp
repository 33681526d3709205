#include "soak/optimality.hpp"

#include <algorithm>
#include <cmath>

namespace adlm::test {
namespace {

double inner(const Numbers& a, const Numbers& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i)
    sum += a[i] * b[i];
  return sum;
}

void add_multiple(Numbers& sum, double factor, const Numbers& term) {
  for (std::size_t i = 0; i < sum.size(); ++i)
    sum[i] += factor * term[i];
}

/// The multiples of the `used` columns that bring `rest` nearest to 0, by modified Gram–Schmidt.
Numbers least_squares(const std::vector<Numbers>& columns, const std::vector<std::size_t>& used,
                      Numbers rest) {
  std::vector<Numbers> orthogonal;
  std::vector<Numbers> recipes;  // each of those as multiples of the columns
  Numbers multiples(columns.size());
  for (const std::size_t index : used) {
    Numbers column = columns[index];
    Numbers recipe(columns.size());
    recipe[index] = 1;
    for (std::size_t k = 0; k < orthogonal.size(); ++k) {
      const double overlap = inner(column, orthogonal[k]) / inner(orthogonal[k], orthogonal[k]);
      add_multiple(column, -overlap, orthogonal[k]);
      add_multiple(recipe, -overlap, recipes[k]);
    }
    if (inner(column, column) <= 1e-20 * inner(columns[index], columns[index]))
      continue;
    const double overlap = inner(rest, column) / inner(column, column);
    add_multiple(rest, -overlap, column);
    add_multiple(multiples, -overlap, recipe);
    orthogonal.push_back(std::move(column));
    recipes.push_back(std::move(recipe));
  }
  return multiples;
}

/// What is left of `target` after adding the best multiples of the columns, of which none may be
/// negative. This is Lawson and Hanson's active-set method.
Numbers nonnegative_rest(const std::vector<Numbers>& columns, const Numbers& target) {
  Numbers multiples(columns.size());
  Numbers rest = target;
  std::vector<std::size_t> used;
  for (std::size_t pass = 0; pass < 3 * columns.size(); ++pass) {
    std::size_t best = columns.size();
    double steepest = 1e-12;
    for (std::size_t k = 0; k < columns.size(); ++k) {
      const double gain = -inner(columns[k], rest) / std::sqrt(inner(columns[k], columns[k]));
      if (multiples[k] == 0 && gain > steepest) {
        steepest = gain;
        best = k;
      }
    }
    if (best == columns.size())
      break;
    used.push_back(best);
    for (bool blocked = true; blocked;) {
      const Numbers goal = least_squares(columns, used, target);
      double share = 1;
      auto first_zero = used.end();
      for (auto k = used.begin(); k != used.end(); ++k)
        if (goal[*k] < 0 && multiples[*k] / (multiples[*k] - goal[*k]) < share) {
          share = multiples[*k] / (multiples[*k] - goal[*k]);
          first_zero = k;
        }
      for (const std::size_t k : used)
        multiples[k] = std::max(0.0, multiples[k] + share * (goal[k] - multiples[k]));
      blocked = first_zero != used.end();
      if (blocked)
        multiples[*first_zero] = 0;
      std::erase_if(used, [&](std::size_t k) { return multiples[k] == 0; });
    }
    rest = target;
    for (const std::size_t k : used)
      add_multiple(rest, multiples[k], columns[k]);
  }
  return rest;
}

double partial_derivative(const Function& function, Numbers at, std::size_t index) {
  constexpr double step = 1e-6;
  const double below = at[index] - step;
  const double above = at[index] + step;
  at[index] = above;
  const double value_above = function(at);
  at[index] = below;
  return (value_above - function(at)) / (above - below);
}

}  // namespace

void Conditions::add_bounds(std::size_t index, double least, double most) {
  if (std::isfinite(least))
    inequalities.emplace_back([=](const Numbers& x) { return least - x[index]; });
  if (std::isfinite(most))
    inequalities.emplace_back([=](const Numbers& x) { return x[index] - most; });
}

double Conditions::violation(const Numbers& at) const {
  double largest = 0;
  for (const Function& equation : equations)
    largest = std::max(largest, std::abs(equation(at)));
  for (const Function& inequality : inequalities)
    largest = std::max(largest, inequality(at));
  return largest;
}

double Conditions::residual(const Numbers& at, const Numbers& weights) const {
  const std::size_t rows = at.size() + inequalities.size();
  const auto gradient = [&](const Function& function, double sign = 1) {
    Numbers column(rows);
    for (std::size_t i = 0; i < at.size(); ++i)
      column[i] = sign * partial_derivative(function, at, i) * (weights.empty() ? 1 : weights[i]);
    return column;
  };
  std::vector<Numbers> columns;
  for (const Function& equation : equations)
    for (const double sign : {1, -1})
      columns.push_back(gradient(equation, sign));
  for (std::size_t row = at.size(); const Function& inequality : inequalities)
    columns.emplace_back(gradient(inequality))[row++] = inequality(at);
  const Numbers rest = nonnegative_rest(columns, gradient(cost));
  return std::sqrt(inner(rest, rest) / static_cast<double>(rows));
}

}  // namespace adlm::test
