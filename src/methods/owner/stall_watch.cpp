#include "adlm/methods/owner/stall_watch.hpp"

#include <algorithm>

namespace adlm {
namespace {

class StallWatch final : public Controller {
 public:
  StallWatch(std::unique_ptr<Controller> controller, double huge_rho)
      : controller_(std::move(controller)), huge_rho_(huge_rho) {}

  RoundSettings direct(std::int64_t round, const Observation& last) override {
    RoundSettings settings = controller_->direct(round, last);
    round_ = round;
    if (settings.rho < huge_rho_ || round == 1) {
      closest_ = std::numeric_limits<double>::infinity();
      progress_round_ = round;
    } else if (last.consensus < 0.9 * closest_) {
      closest_ = last.consensus;
      progress_round_ = round;
    }
    return settings;
  }

  /// On a slow network all takes longer, so it waits at least as long as the run had taken.
  bool gives_up() const override {
    return round_ - progress_round_ > std::max(least_patience, progress_round_);
  }

 private:
  static constexpr std::int64_t least_patience = 500;

  std::unique_ptr<Controller> controller_;
  double huge_rho_;
  double closest_ = 0;
  std::int64_t round_ = 0;
  std::int64_t progress_round_ = 0;
};

}  // namespace

std::unique_ptr<Controller> with_stall_watch(std::unique_ptr<Controller> controller,
                                             double huge_rho) {
  return std::make_unique<StallWatch>(std::move(controller), huge_rho);
}

}  // namespace adlm
