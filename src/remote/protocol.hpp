#pragma once

#include "adlm/remote/frames.hpp"
#include "adlm/run/parcel.hpp"
#include "adlm/run/report.hpp"

// The bodies of frames. Every reader throws Garbled.
namespace adlm {

inline constexpr std::uint32_t most_threads = 1024;

struct Hello {
  std::string version = own_version();
  std::uint32_t threads = 1;  ///< from a worker: how many it offers

  /// Equal only for programs that agree on every byte that they exchange.
  static std::string own_version();
};

Frame frame_of(const Hello& hello);
Hello read_hello(const Bytes& body);

Frame failure_frame(std::string_view reason);
std::string read_failure(const Bytes& body);

Frame frame_of(const Grant& grant);
Grant read_grant(const Bytes& body);

Frame shipment_frame(std::uint32_t part, const Parcel& parcel);
/// The part that a shipment is for, which is less than `parts`.
std::uint32_t read_destination(const Bytes& body, std::size_t parts);
Parcel read_parcel(const Bytes& body);

Frame frame_of(const Tally& tally);
Tally read_tally(const Bytes& body, const Problem& problem);

Frame collect_frame(bool last_round_counts);
bool read_collect(const Bytes& body);

Frame frame_of(std::span<const Answer> answers);
std::vector<Answer> read_answers(const Bytes& body, const Problem& problem);

}  // namespace adlm
