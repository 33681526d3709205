// Random grids. An answer holds if it meets the whole grid's equations, limits and first-order
// conditions, which are written here with complex currents.
#include <algorithm>
#include <array>
#include <complex>
#include <numbers>

#include <fmt/format.h>

#include "soak/optimality.hpp"
#include "soak/random_problem.hpp"

namespace adlm::test {
namespace {

using Phasor = std::complex<double>;

constexpr double degree = std::numbers::pi / 180;
constexpr double least_voltage = 0.94;
constexpr double most_voltage = 1.06;
constexpr double most_reactive = 0.8;

// Powers are per unit.
struct GridBus {
  Phasor load;
  double shunt;  ///< a susceptance
  NodeId area;
};

struct Plant {
  std::size_t bus;
  double least;
  double most;
  double linear;  ///< this and the next: of its cost
  double quadratic;
};

struct Line {
  /// The power that enters at end 0 or end 1.
  Phasor flow(const Numbers& x, int end) const {
    const Phasor near = std::polar(x[2 * from] / tap, x[2 * from + 1] - shift);
    const Phasor far = std::polar(x[2 * to], x[2 * to + 1]);
    const auto& [here, there] = end == 0 ? std::pair(near, far) : std::pair(far, near);
    return here * std::conj((here - there) / impedance + Phasor(0, charging / 2) * here);
  }

  std::size_t from;
  std::size_t to;
  Phasor impedance;
  double charging;
  double rating;  ///< 0 for none
  double tap;
  double shift;
  double most_angle;
};

/// Its unknowns are each bus's magnitude and angle, and then each plant's real and reactive power.
class RandomGrid {
 public:
  RandomGrid(Dice& dice, RandomProblem& problem)
      : base_(dice.number({10, 100, 100})), price_(dice.number({0.01, 30, 30, 4000})) {
    const NodeId areas = dice.between(2, 3);
    const std::uint32_t count = dice.between(3, 5);
    double demand = 0;
    for (std::uint32_t bus = 0; bus < count; ++bus) {
      const double load = dice.uniform(0.05, 0.5);
      demand += load;
      buses_.push_back(
          {{load, load * dice.uniform(0, 0.4)}, dice.number({0, 0, 0.05}), bus * areas / count});
      if (bus > 0)
        draw_line(dice, dice.below(bus), bus, false);
    }
    if (dice.chance(0.6))
      draw_line(dice, dice.below(count - 1), count - 1, true);
    for (std::size_t bus = 0; bus < count; ++bus)
      if (bus == 0 || bus + 1 == count || dice.chance(0.3))
        plants_.push_back({bus, dice.number({0, 0, 0.05}), demand * dice.uniform(0.6, 1.4),
                           dice.uniform(0.4, 1.5), dice.number({0, 0.2, 0.6})});

    for (NodeId area = 0; area < areas; ++area) {
      problem.nodes.push_back(std::to_string(area + 1));
      problem.links.emplace_back(area, areas);
    }
    problem.nodes.emplace_back("hub");
    for (const Line& line : lines_)
      if (buses_[line.from].area != buses_[line.to].area)
        problem.links.emplace_back(buses_[line.from].area, buses_[line.to].area);
    problem.keys = "case = 'grid.m'\n";
    problem.files["grid.m"] = case_file();
    problem.takes_forget_after = false;
  }

  /// A tie line carries power whether or not its areas can talk, so no fault changes the problem.
  std::vector<Promise> check(const Answer& answer, const FinalNetwork& /*network*/) const {
    Numbers at;
    for (std::size_t bus = 1; bus <= buses_.size(); ++bus) {
      at.push_back(answer.at(fmt::format("buses/{}/vm", bus)));
      at.push_back(answer.at(fmt::format("buses/{}/va_deg", bus)) * degree);
    }
    for (std::size_t plant = 1; plant <= plants_.size(); ++plant)
      for (const char* column : {"pg_mw", "qg_mvar"})
        at.push_back(answer.at(fmt::format("generators/{}/{}", plant, column)) / base_);
    // A bus's voltage counts by the power that it moves, so that all slopes are prices.
    Numbers weights(at.size(), 1);
    for (std::size_t i = 0; i < 2 * buses_.size(); ++i) {
      double admittance = 0;
      for (const Line& line : lines_)
        admittance += line.from == i / 2 || line.to == i / 2 ? 1 / std::abs(line.impedance) : 0;
      weights[i] = 1 / admittance;
    }
    double dearest = 0;
    for (const Plant& plant : plants_)
      dearest = std::max(dearest, plant.linear + 2 * plant.quadratic * plant.most);

    // Two areas' prices may differ by 20 times the tolerance.
    constexpr double tolerance = 5e-5;
    const Conditions grid = conditions();
    return {
        {"the largest mismatch or violation", grid.violation(at), 1.001 * tolerance},
        {"the residual of the first-order conditions", grid.residual(at, weights) / dearest,
         20 * tolerance},
        {"the error of the cost",
         std::abs(answer.at("summary/objective") / (price_ * base_ * grid.cost(at)) - 1), 1e-9}};
  }

 private:
  /// Only a line that closes a loop gets a tight rating or shifts the phase, so most grids are
  /// feasible.
  void draw_line(Dice& dice, std::size_t from, std::size_t to, bool closes_loop) {
    const double reactance = dice.uniform(0.02, 0.15);
    lines_.push_back({from,
                      to,
                      {reactance * dice.uniform(0.05, 0.3), reactance},
                      dice.number({0, 0.04}),
                      dice.number({0, 0, 2, closes_loop ? 0.25 : 0.6}),
                      dice.number({1, 1, 1, 0.98}),
                      closes_loop ? dice.number({0, 0, degree}) : 0,
                      degree * dice.number({30, 30, 30, 4})});
  }

  std::string case_file() const {
    std::string text = fmt::format("mpc.version = '2';\nmpc.baseMVA = {};\nmpc.bus = [\n", base_);
    for (int number = 1; const auto& [load, shunt, area] : buses_) {
      text += fmt::format("{} {} {} {} 0 {} {} 1 0 220 1 {} {};\n", number, number == 1 ? 3 : 1,
                          base_ * load.real(), base_ * load.imag(), base_ * shunt, area + 1,
                          most_voltage, least_voltage);
      ++number;
    }
    text += "];\nmpc.gen = [\n";
    for (const Plant& plant : plants_)
      text += fmt::format("{0} 0 0 {1} -{1} 1 100 1 {2} {3};\n", plant.bus + 1,
                          base_ * most_reactive, base_ * plant.most, base_ * plant.least);
    text += "];\nmpc.branch = [\n";
    for (const Line& line : lines_)
      text +=
          fmt::format("{0} {1} {2} {3} {4} {5} 0 0 {6} {7} 1 -{8} {8};\n", line.from + 1,
                      line.to + 1, line.impedance.real(), line.impedance.imag(), line.charging,
                      base_ * line.rating, line.tap, line.shift / degree, line.most_angle / degree);
    text += "];\nmpc.gencost = [\n";
    for (const Plant& plant : plants_)
      text += fmt::format("2 0 0 3 {} {} 0;\n", price_ * plant.quadratic / base_,
                          price_ * plant.linear);
    return text + "];\n";
  }

  std::size_t first_of(std::size_t plant) const { return 2 * (buses_.size() + plant); }

  Phasor surplus(const Numbers& x, std::size_t bus) const {
    Phasor sum = Phasor(0, buses_[bus].shunt * x[2 * bus] * x[2 * bus]) - buses_[bus].load;
    for (std::size_t k = 0; k < plants_.size(); ++k)
      if (plants_[k].bus == bus)
        sum += Phasor(x[first_of(k)], x[first_of(k) + 1]);
    for (const Line& line : lines_)
      if (line.from == bus || line.to == bus)
        sum -= line.flow(x, line.from == bus ? 0 : 1);
    return sum;
  }

  Conditions conditions() const {
    Conditions grid{.cost = [this](const Numbers& x) {
      double sum = 0;
      for (std::size_t k = 0; k < plants_.size(); ++k)
        sum += (plants_[k].linear + plants_[k].quadratic * x[first_of(k)]) * x[first_of(k)];
      return sum;
    }};
    grid.equations.emplace_back([](const Numbers& x) { return x[1]; });
    for (std::size_t bus = 0; bus < buses_.size(); ++bus) {
      grid.equations.emplace_back([this, bus](const Numbers& x) { return surplus(x, bus).real(); });
      grid.equations.emplace_back([this, bus](const Numbers& x) { return surplus(x, bus).imag(); });
      grid.add_bounds(2 * bus, least_voltage, most_voltage);
    }
    for (std::size_t k = 0; k < plants_.size(); ++k) {
      grid.add_bounds(first_of(k), plants_[k].least, plants_[k].most);
      grid.add_bounds(first_of(k) + 1, -most_reactive, most_reactive);
    }
    for (const Line& line : lines_) {
      grid.inequalities.emplace_back([&line](const Numbers& x) {
        return std::abs(x[2 * line.from + 1] - x[2 * line.to + 1]) - line.most_angle;
      });
      for (int end = 0; end < 2 && line.rating > 0; ++end)
        grid.inequalities.emplace_back(
            [&line, end](const Numbers& x) { return std::abs(line.flow(x, end)) - line.rating; });
    }
    return grid;
  }

  double base_;   ///< in MVA
  double price_;  ///< of a MWh at a linear cost of 1
  std::vector<GridBus> buses_;
  std::vector<Plant> plants_;
  std::vector<Line> lines_;
};

RandomProblem draw_grid(Dice& dice, const std::string& algorithm) {
  RandomProblem problem;
  const RandomGrid grid(dice, problem);
  if (algorithm == "admm")
    problem.method_keys = dice.line({"", "rho = 0.3", "rho = 5"});
  problem.check = std::bind_front(&RandomGrid::check, grid);
  return problem;
}

const bool added = add_family({"power-flow", 1, {"admm", "aladin"}, draw_grid});

}  // namespace
}  // namespace adlm::test
