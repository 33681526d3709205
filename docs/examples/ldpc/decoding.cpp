#include "decoding.hpp"

#include <fmt/format.h>

#include "parity_polytope.hpp"

namespace ldpc {
namespace {

/// How far from 0 or 1 a decided bit may be. To round would turn some pseudocodewords into
/// successes.
constexpr double slack = 0.01;

/// The value of a bit whose node is down.
constexpr double erased = 0.5;

}  // namespace

Decoding::Decoding(Code code, Frame frame, double penalty, std::string description)
    : code_(std::move(code)),
      frame_(std::move(frame)),
      penalty_(penalty),
      description_(std::move(description)) {
  for (std::uint32_t bit = 0; bit < code_.bits; ++bit)
    names_.push_back(fmt::format("b{}", bit + 1));
  std::vector<adlm::NodePair> edges;
  for (std::uint32_t check = 0; check < code_.checks.size(); ++check) {
    names_.push_back(fmt::format("c{}", check + 1));
    for (const std::uint32_t bit : code_.checks[check])
      edges.emplace_back(bit, code_.bits + check);
  }
  graph_ = adlm::Graph(names_.size(), edges);
}

/// `consensus` and `stationarity` are both 0 just where the KKT conditions hold. That is so
/// whatever method the values and duals came from, and whichever nodes are down.
void Decoding::complete(adlm::Observation& total) const {
  std::vector<double> x(code_.bits, erased);
  std::vector<std::span<const double>> duals(code_.checks.size());
  for (const auto& [node, values] : total.copies) {
    if (is_bit(node))
      x[node] = values.at(0);
    else
      duals[node - code_.bits] = values;
  }

  std::vector<double> gradient(code_.bits);
  for (std::size_t check = 0; check < duals.size(); ++check) {
    total.consensus = adlm::worst(total.consensus, check_residual(check, x, duals[check]));
    for (std::size_t i = 0; i < duals[check].size(); ++i)
      gradient[code_.checks[check].at(i)] += duals[check][i];
  }
  for (std::uint32_t bit = 0; bit < code_.bits; ++bit) {
    total.objective += llr(bit) * x[bit] + penalty_ * x[bit] * (1 - x[bit]);
    gradient[bit] += llr(bit) + penalty_ * (1 - 2 * x[bit]);
    const double step = std::clamp(x[bit] - gradient[bit], 0.0, 1.0) - x[bit];
    total.stationarity = adlm::worst(total.stationarity, std::abs(step));
  }
  total.extras["frame_error"] = wrong_bits(x, slack) > 0 ? 1 : 0;
  total.extras["rounded_error"] = wrong_bits(x, erased) > 0 ? 1 : 0;
}

/// 0 just where the check's bits lie in the polytope, and its duals are normal to it there.
double Decoding::check_residual(std::size_t check, std::span<const double> x,
                                std::span<const double> duals) const {
  const std::vector<std::uint32_t>& bits = code_.checks[check];
  std::vector<double> moved(bits.size());
  for (std::size_t i = 0; i < bits.size(); ++i)
    moved[i] = x[bits[i]] + (i < duals.size() ? duals[i] : 0);
  const std::vector<double> projected = project_on_parity_polytope(moved);
  double residual = 0;
  for (std::size_t i = 0; i < bits.size(); ++i)
    residual = adlm::worst(residual, std::abs(projected[i] - x[bits[i]]));
  return residual;
}

std::size_t Decoding::wrong_bits(std::span<const double> x, double distance) const {
  std::size_t count = 0;
  for (std::size_t bit = 0; bit < x.size(); ++bit)
    count += std::abs(x[bit] - frame_.sent[bit]) < distance ? 0 : 1;
  return count;
}

std::string Decoding::remark_on(std::span<const double> x) const {
  if (wrong_bits(x, slack) == 0)
    return "This is the codeword that was sent.";
  const std::size_t wrong = wrong_bits(x, erased);
  const std::string rounded = wrong == 0
                                  ? "Rounding gives the word that was sent."
                                  : fmt::format("Rounding leaves {} of the bits wrong.", wrong);
  std::size_t broken = 0;
  for (std::size_t check = 0; check < code_.checks.size(); ++check)
    broken += check_residual(check, x) <= slack ? 0 : 1;
  if (broken > 0)
    return fmt::format("Frame error: the bits break {} of the checks. {}", broken, rounded);
  const auto fractional =
      std::ranges::count_if(x, [](double value) { return std::min(value, 1 - value) > slack; });
  if (fractional > 0)
    return fmt::format(
        "Frame error: {} of the bits are fractional, which at a minimum is a pseudocodeword. {}",
        fractional, rounded);
  return fmt::format("Frame error: another codeword, which differs in {} of its bits.", wrong);
}

adlm::Findings Decoding::conclude(const adlm::Solution& solution, adlm::RowSink& rows) const {
  std::vector<double> x = solution.values;
  for (std::uint32_t bit = 0; bit < code_.bits; ++bit) {
    if (solution.nodes[bit].down)
      x[bit] = erased;
    rows.row("solution", std::array<adlm::Cell, 4>{names_[bit], x[bit],
                                                   std::int64_t{frame_.sent[bit]}, llr(bit)});
  }
  return {.remarks = {remark_on(x)}, .facts = {}};
}

}  // namespace ldpc
