#pragma once

#include <filesystem>
#include <span>

#include "soak/random_problem.hpp"

namespace adlm::test {

/// A small problem, one method, and faults, all decided by the seed.
class RandomScenario {
 public:
  explicit RandomScenario(std::uint64_t seed, std::span<const Family> among = families());

  const std::string& kind() const { return kind_; }
  const std::string& algorithm() const { return algorithm_; }

  /// Writes scenario.toml and its tables, and returns the path of the first.
  std::filesystem::path write(const std::filesystem::path& folder) const;

  /// What it would take for this answer to have converged.
  std::vector<Promise> promises(const Answer& answer) const;

 private:
  void draw_network(Dice& dice);
  void draw_schedule(Dice& dice);
  void draw_event(Dice& dice);

  std::string kind_;
  std::string algorithm_;
  RandomProblem problem_;
  std::string text_;
  FinalNetwork final_network_;
  double last_change_s_ = 0;
  bool forgets_ = false;
};

/// Of the first run in a result folder.
Answer read_answer(const std::filesystem::path& folder);

}  // namespace adlm::test
