#include "kind.hpp"

#include <fmt/format.h>

#include "alist.hpp"
#include "decoder.hpp"

namespace ldpc {
namespace {

Code read_code(const adlm::Field& field, adlm::ReadContext& context) {
  if (field.text() == "tanner")
    return tanner_code();
  const std::filesystem::path file = context.inputs.open(field);
  return parse_alist(adlm::read_text_file(file, alist_bytes_limit), file.string());
}

/// Sends a random codeword, with 0 as +1 and 1 as −1, through additive white Gaussian noise.
Frame transmit(const Encoder& encoder, std::uint32_t bits, double ebn0_db, std::uint64_t seed) {
  const double rate = static_cast<double>(encoder.dimension()) / bits;
  const double variance = 1 / (2 * rate * std::pow(10, ebn0_db / 10));
  Frame frame{encoder.random_codeword({seed, adlm::Purpose::data}), {}};
  adlm::Draws noise(seed, adlm::Purpose::noise);
  for (std::uint32_t bit = 0; bit < bits; ++bit) {
    const double received = (frame.sent[bit] ? -1 : 1) + std::sqrt(variance) * noise.normal();
    frame.llrs.push_back(2 * received / variance);
  }
  return frame;
}

std::unique_ptr<adlm::Problem> read_decoding(const adlm::Field& problem,
                                             adlm::ReadContext& context) {
  problem.allow({"kind", "code", "ebn0_db", "penalty"});
  const adlm::Field code_field = problem.get("code", "tanner");
  Code code = read_code(code_field, context);
  const Encoder encoder(code);
  const std::string hint = "; the first line of an alist file counts the bits, and then the checks";
  if (encoder.dimension() == 0)
    code_field.fail("has no codeword but zero" + hint);
  if (code.checks.size() > code.bits)
    context.warnings.push_back(code_field.say("has more checks than bits" + hint));

  const adlm::Field noise = problem.need("ebn0_db", "2.0");
  const double ebn0_db = noise.number();
  if (std::abs(ebn0_db) > 30)
    noise.fail("is in decibels, and must be between -30 and 30");
  const double penalty = problem.get("penalty", 0.0).non_negative();

  std::string description =
      fmt::format("a ({}, {}) code with {} checks, Eb/N0 {} dB, penalty {}", code.bits,
                  encoder.dimension(), code.checks.size(), ebn0_db, penalty);
  Frame frame = transmit(encoder, code.bits, ebn0_db, context.seed);
  return std::make_unique<Decoding>(std::move(code), std::move(frame), penalty,
                                    std::move(description));
}

std::unique_ptr<adlm::Method> read_decoder(const adlm::Field& method, const Decoding& problem,
                                           adlm::ReadContext&) {
  adlm::allow_method_keys(method, {"rho"});
  const adlm::Field rho = method.get("rho", 3.0);
  if (rho.positive() > 1e6)
    rho.fail("is so large that no bit would move; write at most 1e6");
  return make_decoder(problem, rho.positive());
}

}  // namespace

void add_ldpc(adlm::Catalog& catalog) {
  catalog.kinds["ldpc"] = read_decoding;
  for (const char* name : {"admm", "auto"})
    catalog.algorithms[name].add<Decoding>(read_decoder);
}

}  // namespace ldpc
