#include "adlm/methods/owner/residual_balancing.hpp"

namespace adlm {
namespace {

/// A copy is tagged with the number of its dual's moves, and the average returns that tag.
class PacedNode final : public Node, private Outbox {
 public:
  PacedNode(std::unique_ptr<Node> node, std::size_t links)
      : node_(std::move(node)), trips_(links) {}

  void act(const StepContext& context, Outbox& out) override {
    context_ = &context;
    out_ = &out;
    node_->act(context, *this);
  }

  void finish(const StepContext& context) override {
    Inbox mail = *context.mail;
    for (LinkId link = 0; link < trips_.size(); ++link) {
      RoundTrip& trip = trips_[link];
      Inbox::Entry& average = mail.entries()[link];
      average.fresh = average.fresh && average.tag == trip.number;
      ++trip.rounds;
      if (average.fresh)
        trip = {trip.number + 1, 0, trip.rounds, true};
    }
    StepContext filtered = context;
    filtered.mail = &mail;
    node_->finish(filtered);
  }

  void observe(const Inbox& truth, LiveLinks live, Observation& seen) override {
    node_->observe(truth, live, seen);
    seen.sums[balance_signal::dual_squares] = seen.dual_change * seen.dual_change;
    for (LinkId link = 0; link < trips_.size(); ++link)
      if (const RoundTrip& trip = trips_[link]; live[link] && trip.in_use) {
        ++seen.sums[balance_signal::trips];
        seen.sums[balance_signal::trip_rounds] += std::max(trip.rounds, trip.last_rounds);
      }
  }

  std::span<const double> estimate() const override { return node_->estimate(); }
  std::size_t expected_numbers(int phase) const override { return node_->expected_numbers(phase); }
  void save(NodeState& state) const override { node_->save(state); }

 private:
  struct RoundTrip {
    std::uint32_t number = 1;  ///< an owner that has heard nothing returns 0
    double rounds = 0;
    double last_rounds = 1;
    bool in_use = false;
  };

  void send(LinkId link, std::span<const double> values, std::uint32_t /*tag*/) override {
    const bool is_copy = context_->phase == 0;
    trips_[link].in_use = trips_[link].in_use || is_copy;
    out_->send(link, values, is_copy ? trips_[link].number : context_->heard(link).tag);
  }

  std::unique_ptr<Node> node_;
  std::vector<RoundTrip> trips_;
  const StepContext* context_ = nullptr;  ///< this and the next: during `act`
  Outbox* out_ = nullptr;
};

}  // namespace

std::unique_ptr<Node> paced(std::unique_ptr<Node> node, std::size_t links) {
  return std::make_unique<PacedNode>(std::move(node), links);
}

}  // namespace adlm
