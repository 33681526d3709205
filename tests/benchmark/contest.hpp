#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

// What every contestant shares: the network, its traffic, and the stopwatch.
namespace adlm::benchmark {

inline constexpr int phases = 2;
inline constexpr double phase_s = 0.05;
inline constexpr double delay_s = 0.02;

/// As large as a copy with its dual, its penalty and a header.
using Cargo = std::array<double, 9>;

/// Degree 10, one node in 20 an anchor, 20 ± 5 ms of delay and 10% loss.
std::string scenario_text(std::size_t nodes);

/// The neighbours of each node in that scenario, renumbered in the order that adlm runs them in.
using Field = std::vector<std::vector<std::uint32_t>>;
Field make_field(std::size_t nodes);
std::size_t arcs_of(const Field& field);

/// Delays and losses from a table, so that no peer pays for its own random numbers.
class Weather {
 public:
  Weather();

  /// In nanoseconds, and negative for a packet that is lost.
  std::int64_t next_delay() { return delays_[next_++ % delays_.size()]; }

 private:
  std::array<std::int32_t, 4096> delays_{};
  std::size_t next_ = 0;
};

/// What a contestant measured. The first round counts as set-up, since it warms the caches.
struct Figures {
  double messages = 0;  ///< this and the next two: in one round
  double cpu_s = 0;
  double wall_s = 0;
  double set_up_s = 0;
  double peak_bytes = 0;  ///< resident, by the end of the rounds
};

/// Starts with the program. It prints the Figures when round `rounds` + 2 is about to begin.
class Stopwatch {
 public:
  Stopwatch(std::int64_t rounds, std::size_t messages_in_a_round)
      : rounds_(rounds), messages_(static_cast<double>(messages_in_a_round)) {}

  /// Rounds count from 1. Returns false when the measurement is over.
  bool begin_round(std::int64_t round);

 private:
  std::int64_t rounds_;
  double messages_;
  double cpu_s_ = 0;
  double wall_s_ = 0;
};

/// Finds the Figures in what a contestant printed. Throws if there are none.
Figures read_figures(const std::string& printed);

}  // namespace adlm::benchmark
