#pragma once

#include "adlm/model/problem.hpp"

namespace adlm {

/// A problem as a method presents it. It passes everything on, unless a subclass says otherwise.
///
/// A worker whose method has a view is sent the whole problem, and not only its nodes' share.
class ProblemView : public Problem {
 public:
  explicit ProblemView(const Problem& whole) : whole_(&whole) {}

  std::string describe() const override { return whole_->describe(); }
  const Graph& graph() const override { return whole_->graph(); }
  std::span<const std::string> names() const override { return whole_->names(); }
  Tolerances default_tolerances() const override { return whole_->default_tolerances(); }
  GroundTruth watch(NodeId node) const override { return whole_->watch(node); }
  std::string why_none_is_judged() const override { return whole_->why_none_is_judged(); }
  std::uint32_t first_value(NodeId node) const override { return whole_->first_value(node); }
  void complete(Observation& total) const override { whole_->complete(total); }
  std::unique_ptr<RunObserver> make_observer(const Tolerances& tolerances) const override {
    return whole_->make_observer(tolerances);
  }
  std::vector<std::string> extra_columns() const override { return whole_->extra_columns(); }
  std::vector<std::string> indicator_columns() const override {
    return whole_->indicator_columns();
  }
  std::vector<ResultTable> sheets() const override { return whole_->sheets(); }
  Findings conclude(const Solution& solution, RowSink& rows) const final {
    Solution rewritten = solution;
    return unveil(rewritten).conclude(rewritten, rows);
  }
  void draw_frame(std::span<const double> values, RowSink& rows) const override {
    whole_->draw_frame(values, rows);
  }
  const Problem& unveil(Solution& solution) const override { return whole_->unveil(solution); }

 protected:
  const Problem& whole() const { return *whole_; }

 private:
  const Problem* whole_;
};

}  // namespace adlm
