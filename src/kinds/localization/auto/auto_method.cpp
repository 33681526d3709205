#include "adlm/kinds/localization/auto/auto_method.hpp"

#include "adlm/kinds/localization/auto/search_controller.hpp"
#include "adlm/kinds/localization/auto/search_node.hpp"

namespace adlm {
namespace {

class AutoLocalization final : public Method {
 public:
  explicit AutoLocalization(const Localization& problem) : problem_(&problem) {}

  std::string describe() const override {
    return automatic::start_of(*problem_) != automatic::Start::map
               ? "unfolding in four dimensions, trials of other shapes and mirror images, and "
                 "descent"
               : "descent with momentum from the given start";
  }
  const Problem& problem() const override { return *problem_; }
  int phases() const override { return 2; }
  MethodTraits traits() const override {
    const automatic::MessageShape shape{problem_->survey().dimension,
                                        problem_->survey().model.unknowns()};
    return {.packet_sizes = shape.packet_sizes(),
            .needs_only_local_data = true,
            .help = CoordinatorHelp::global_sums,
            .duals = Duals::absent_as_0};
  }
  std::string advice() const override { return "Try more rounds, or a longer period."; }

  std::unique_ptr<Controller> make_pilot() const override {
    return std::make_unique<automatic::SearchController>(*problem_);
  }

  std::unique_ptr<Node> make_node(NodeId node) const override {
    const Star star = problem_->star(node);
    const double scale = typical_range(star, problem_->median_range());
    return std::make_unique<automatic::SearchNode>(
        star, problem_->local(node), scale,
        automatic::SumIndex{problem_->shared_calibrations(), problem_->is_relative()},
        problem_->part(node));
  }

 private:
  const Localization* problem_;
};

}  // namespace

std::unique_ptr<Method> make_localization_auto(const Localization& problem) {
  return std::make_unique<AutoLocalization>(problem);
}

}  // namespace adlm
