#pragma once

#include "adlm/problem/problem.hpp"

namespace adlm {

/// A whole problem as one node sees it.
///
/// `rmse` is a mean over nodes. So that it stays one over sensors, the node's values begin with
/// those that have a truth, shrunk by the root of their number. The problem's own follow.
class CentralView final : public Problem {
 public:
  explicit CentralView(const Problem& whole);

  std::string describe() const override { return whole_->describe(); }
  const Graph& graph() const override { return graph_; }
  std::span<const std::string> names() const override { return {&name_, 1}; }
  Tolerances default_tolerances() const override { return whole_->default_tolerances(); }
  Watch watch(NodeId /*node*/) const override { return watch_; }
  std::uint32_t first_value(NodeId /*node*/) const override { return 0; }
  void complete(Observation& total) const override { whole_->complete(total); }
  std::vector<Sheet> sheets() const override { return whole_->sheets(); }
  Findings conclude(const Solution& solution, RowSink& rows) const override;
  void draw_frame(std::span<const double> values, RowSink& rows) const override {
    whole_->draw_frame(values.subspan(scored_.size()), rows);
  }
  const Problem& unveil(Solution& solution) const override;

  /// The one node's values, given those of the whole problem.
  std::vector<double> estimate(std::span<const double> values) const;

  /// Adds the state of the whole problem's next node to that of the one.
  static void append(std::span<const double> copies, std::span<const double> duals,
                     std::span<const double> multipliers, NodeState& state);

 private:
  const Problem* whole_;
  Graph graph_{1, {}};
  std::string name_ = "central";
  Watch watch_{false};
  std::vector<std::uint32_t> scored_;
  double shrink_ = 1;
};

}  // namespace adlm
