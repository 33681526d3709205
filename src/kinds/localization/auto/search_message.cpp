#include "adlm/kinds/localization/auto/search_message.hpp"

#include "adlm/core/error.hpp"

namespace adlm::automatic {
namespace {

// A tag has the stamp in its lowest 16 bits, and then these. Tags are never quantized.
constexpr int epoch_shift = 16;
constexpr std::uint32_t lifted_bit = 1U << 20;
constexpr std::uint32_t estimate_bit = 1U << 21;
constexpr std::uint32_t working_bit = 1U << 22;
/// Which alternative `more` holds.
constexpr int more_shift = 23;
/// A small number that goes with it: a horizon, a size, or the flags of a vote.
constexpr int detail_shift = 26;
constexpr int max_detail = 63;

enum More : std::uint32_t { nothing, velocity, neighbourhood, landmark, ballot };

}  // namespace

std::vector<std::size_t> MessageShape::packet_sizes() const {
  // A lifted position and velocity; then an estimate, a lifted position and a neighbourhood.
  return {static_cast<std::size_t>(8 + calibration),
          static_cast<std::size_t>(2 * (dimension + calibration) + 5)};
}

EncodedMessage::EncodedMessage(const SearchMessage& message, MessageShape shape)
    : tag_(message.stamp | (message.epoch % SearchMessage::epochs) << epoch_shift |
           (message.lifted ? lifted_bit : 0) | (message.estimate ? estimate_bit : 0) |
           (message.working ? working_bit : 0) | message.more.index() << more_shift) {
  const int axes = message.lifted ? 4 : shape.dimension;
  const auto add_unknowns = [&](const std::optional<Unknowns>& unknowns, int count) {
    if (!unknowns)
      return;
    add(unknowns->position, count);
    add({unknowns->calibration[0], unknowns->calibration[1], 0, 0}, shape.calibration);
  };
  add_unknowns(message.estimate, shape.dimension);
  add_unknowns(message.working, axes);
  int detail = 0;
  if (const auto* moving = std::get_if<velocity>(&message.more)) {
    add(moving->value, axes);
    detail = moving->horizon;
  } else if (const auto* crowd = std::get_if<neighbourhood>(&message.more)) {
    add(crowd->centre, shape.dimension);
    values_[size_++] = crowd->stiffness;
    detail = crowd->size;
  } else if (const auto* entry = std::get_if<landmark>(&message.more)) {
    add(entry->place, shape.dimension);
    add({entry->path, entry->straightness, 0, 0}, 2);
  } else if (const auto* vote = std::get_if<ballot>(&message.more)) {
    add({vote->leader, vote->depth, vote->change, vote->preference}, 4);
    detail = (vote->moved ? 1 : 0) | (vote->accepts ? 2 : 0) | (vote->to_parent ? 4 : 0);
  }
  tag_ |= static_cast<std::uint32_t>(std::min(detail, max_detail)) << detail_shift;
}

void EncodedMessage::add(const Lifted& point, int count) {
  Lifted::Map(&values_[size_]) = point;
  size_ += count;
}

SearchMessage SearchMessage::read(const Heard& heard, MessageShape shape) {
  const double* next = heard.values.data();
  const auto take = [&](int count) {
    // It may come from another machine.
    if (heard.values.data() + heard.values.size() - next < count)
      throw SolveError("a packet is shorter than its tag says");
    Lifted point(next[0], count > 1 ? next[1] : 0, count > 2 ? next[2] : 0,
                 count > 3 ? next[3] : 0);
    next += count;
    return point;
  };
  const auto take_unknowns = [&](int count) {
    Unknowns unknowns{take(count)};
    if (shape.calibration > 0)
      Eigen::Vector2d::Map(unknowns.calibration.data()) = take(shape.calibration).head<2>();
    return unknowns;
  };
  SearchMessage message{static_cast<std::uint16_t>(heard.tag),
                        (heard.tag >> epoch_shift) % SearchMessage::epochs,
                        (heard.tag & lifted_bit) != 0};
  const int axes = message.lifted ? 4 : shape.dimension;
  if ((heard.tag & estimate_bit) != 0)
    message.estimate = take_unknowns(shape.dimension);
  if ((heard.tag & working_bit) != 0)
    message.working = take_unknowns(axes);
  const auto detail = static_cast<int>(heard.tag >> detail_shift);
  const std::uint32_t more = (heard.tag >> more_shift) % 8;
  if (more == velocity) {
    message.more = Velocity{take(axes), detail};
  } else if (more == neighbourhood) {
    message.more = Neighbourhood{take(shape.dimension), take(1)[0], detail};
  } else if (more == landmark) {
    message.more = DvDistance::Entry{take(shape.dimension), take(1)[0], take(1)[0]};
  } else if (more == ballot) {
    const Lifted vote = take(4);
    message.more =
        TrialVote::Message{vote[0],           vote[1],           vote[2], (detail & 1) != 0,
                           (detail & 2) != 0, (detail & 4) != 0, vote[3]};
  }
  return message;
}

}  // namespace adlm::automatic
