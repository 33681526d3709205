// The problem: to find which codeword was sent.
#pragma once

#include <adlm/adlm.hpp>

#include "code.hpp"

namespace ldpc {

/// A codeword, and what the channel made of it.
struct Frame {
  Encoder::Word sent;
  std::vector<double> llrs;  ///< log-likelihood ratios, positive where a 0 is likelier
};

/// Minimizes the sum of llr · x + penalty · x (1 − x) over the bits x, with each check's bits in
/// the parity polytope. The nodes are the bits, and then the checks.
///
/// In `Observation::copies` a bit must show its value, and a check its dual for each of its bits.
class Decoding final : public adlm::Problem {
 public:
  static constexpr std::string_view shape_name = "a code to decode";

  Decoding(Code code, Frame frame, double penalty, std::string description);

  bool is_bit(adlm::NodeId node) const { return node < code_.bits; }
  double llr(adlm::NodeId bit) const { return frame_.llrs[bit]; }
  double penalty() const { return penalty_; }

  std::string describe() const override { return description_; }
  const adlm::Graph& graph() const override { return graph_; }
  std::span<const std::string> names() const override { return names_; }
  /// A bit owns one variable, and a check none.
  std::uint32_t first_value(adlm::NodeId node) const override { return std::min(node, code_.bits); }

  void complete(adlm::Observation& total) const override;
  std::vector<std::string> indicator_columns() const override {
    return {"frame_error", "rounded_error"};
  }

  std::vector<adlm::ResultTable> sheets() const override {
    return {{"solution", {"id", "value", "sent", "llr"}}};
  }
  adlm::Findings conclude(const adlm::Solution& solution, adlm::RowSink& rows) const override;
  void add_evidence(const adlm::Solution& solution, adlm::Certificate& certificate) const override {
    Problem::add_evidence(solution, certificate);
    certificate.convex = penalty_ == 0;
  }

 private:
  double check_residual(std::size_t check, std::span<const double> x,
                        std::span<const double> duals = {}) const;
  /// Those that are `distance` or more from what was sent.
  std::size_t wrong_bits(std::span<const double> x, double distance) const;
  std::string remark_on(std::span<const double> x) const;

  Code code_;
  Frame frame_;
  double penalty_;
  std::string description_;
  adlm::Graph graph_;
  std::vector<std::string> names_;
};

}  // namespace ldpc
