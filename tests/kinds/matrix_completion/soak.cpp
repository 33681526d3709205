// Random matrices of low rank. An answer holds if a descent of our own gains nothing from it.
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "soak/random_problem.hpp"

namespace adlm::test {
namespace {

constexpr std::uint32_t most_rows = 9;

/// A row of U or of V. With a rank of 1 its second number is 0.
using Factor = std::array<double, 2>;
/// U and V.
using Factors = std::array<std::vector<Factor>, 2>;

struct Rating {
  std::array<std::uint32_t, 2> place;
  double value;
};

/// Σ ½ error² + l2[0]/2 ‖U‖² + l2[1]/2 ‖V‖²
struct Factorization {
  double objective(const Factors& factors) const {
    double sum = 0;
    for (const auto& [place, value] : ratings) {
      const Factor& u = factors[0][place[0]];
      const Factor& v = factors[1][place[1]];
      sum += std::pow(u[0] * v[0] + u[1] * v[1] - value, 2) / 2;
    }
    for (const int side : {0, 1})
      for (const Factor& factor : factors[side])
        sum += l2[side] / 2 * (factor[0] * factor[0] + factor[1] * factor[1]);
    return sum;
  }

  /// Sets one number of each row of U, or of V, to its best.
  void improve(Factors& factors, int side, int k) const {
    std::array<double, most_rows> pull{};
    std::array<double, most_rows> curvature{};
    curvature.fill(l2[side]);
    for (const auto& [place, value] : ratings) {
      const Factor& other = factors[1 - side][place[1 - side]];
      pull[place[side]] += other[k] * (value - factors[side][place[side]][1 - k] * other[1 - k]);
      curvature[place[side]] += other[k] * other[k];
    }
    for (std::size_t i = 0; i < factors[side].size(); ++i)
      if (curvature[i] > 0)
        factors[side][i][k] = pull[i] / curvature[i];
  }

  double lowest_from(Factors factors) const {
    for (int turn = 0; turn < 800; ++turn)
      improve(factors, turn / 2 % 2, turn % 2);
    return objective(factors);
  }

  std::vector<Rating> ratings;
  std::array<double, 2> l2{};
};

struct LowRank {
  std::vector<Promise> check(const Answer& answer, const FinalNetwork& network) const {
    const auto counts = [&](std::uint32_t row) {
      return network.links(((row + 1) * nodes - 1) / size[0], links);
    };
    Factors factors;
    for (const int side : {0, 1})
      for (std::uint32_t i = 0; i < size[side]; ++i) {
        Factor& factor = factors[side].emplace_back();
        for (std::uint32_t k = 0; k < rank && (side == 1 || counts(i)); ++k)
          factor[k] = answer.at(fmt::format("solution/{}{}_{}/value", "uv"[side], i + 1, k + 1));
      }
    // The objective is the mean of the costs of the nodes that are left, and each has all of V.
    double share = 0;
    for (NodeId node = 0; node < nodes; ++node)
      share += network.links(node, links) ? 1.0 / nodes : 0;
    const auto known = static_cast<double>(ratings.size());
    Factorization left{ratings, {known * l2, known * l2 * share}};
    const double at_zero =
        left.objective({std::vector<Factor>(size[0]), std::vector<Factor>(size[1])}) / known;
    std::erase_if(left.ratings, [&](const Rating& rating) { return !counts(rating.place[0]); });
    return promises_of_a_fit(answer, left.objective(factors) / known / share,
                             left.lowest_from(factors) / known / share, at_zero, tolerance);
  }

  NodeId nodes;
  std::vector<NodePair> links;
  std::uint32_t rank;
  std::array<std::uint32_t, 2> size;
  std::vector<Rating> ratings;
  double l2 = 0;
  double tolerance = 1e-6;
};

RandomProblem draw_matrix(Dice& dice, const std::string& algorithm) {
  RandomProblem problem;
  draw_peers(dice, algorithm, problem);
  const NodeId nodes = problem.nodes.size();
  LowRank matrix{nodes,
                 problem.links,
                 dice.between(1, 2),
                 {dice.between(nodes + 1, most_rows), dice.between(3, 5)}};
  Factors hidden;
  for (const int side : {0, 1})
    for (std::uint32_t i = 0; i < matrix.size[side]; ++i)
      hidden[side].push_back({dice.normal(), matrix.rank > 1 ? dice.normal() : 0});
  const double unit = dice.number({1e-4, 1, 1, 1, 1e4});
  const double noise = dice.number({0.02, 0.3});
  std::string& file = problem.files["entries.csv"] = "row,column,value\n";
  for (std::uint32_t row = 0; const Factor& u : hidden[0]) {
    for (std::uint32_t column = 0; const Factor& v : hidden[1]) {
      // The first row and column are full, so that the file shows the matrix's size.
      if (row == 0 || column == 0 || dice.chance(0.85)) {
        const double value = unit * (u[0] * v[0] + u[1] * v[1] + noise * dice.normal());
        matrix.ratings.push_back({{row, column}, value});
        file += fmt::format("{},{},{}\n", row + 1, column + 1, value);
      }
      ++column;
    }
    ++row;
  }
  matrix.l2 = unit * dice.number({0, 1e-3, 0.01, 0.03});
  problem.keys +=
      fmt::format("entries = 'entries.csv'\nrank = {}\nl2 = {}\n", matrix.rank, matrix.l2);
  if (const double looseness = draw_looseness(dice, algorithm); looseness > 1) {
    matrix.tolerance *= 3 * looseness;
    problem.stop_keys = fmt::format("stationarity = {}\n", matrix.tolerance);
  }
  problem.check = std::bind_front(&LowRank::check, matrix);
  return problem;
}

const bool added = add_family({"matrix-completion", 2, peer_algorithms(), draw_matrix});

}  // namespace
}  // namespace adlm::test
