#include "adlm/simulation/simulated_node.hpp"

#include <utility>

#include <fmt/format.h>

#include "adlm/core/error.hpp"

namespace adlm {
namespace {

/// The numbers that an inbox holds for each link at first. A node's own figure is preferred, since
/// the method's must cover the largest packet of any node. A 0 for every phase is no figure.
std::size_t inbox_room(const Node& node, const MethodTraits& traits, std::size_t phase) {
  const std::size_t own = node.expected_numbers(static_cast<int>(phase));
  if (phase >= traits.packet_sizes.size())
    return own;
  const bool node_knows =
      own > 0 || node.expected_numbers(0) > 0 ||
      node.expected_numbers(static_cast<int>(traits.packet_sizes.size()) - 1) > 0;
  return node_knows ? own : traits.packet_sizes[phase];
}

}  // namespace

SimulatedNode::SimulatedNode(const World& world, NodeId id)
    : SimulatedNode(world, id, world.graph.neighbours(id)) {}

SimulatedNode::SimulatedNode(const World& world, NodeId id, std::span<const NodeId> neighbours)
    : world_(&world),
      id_(id),
      sync_(schedule().mode == Mode::sync),
      node_(world.method.make_node(id)),
      horizon_(schedule().period),
      clock_(schedule(), world.network.seed(), id, world.method.phases()),
      receiver_(
          world.network, neighbours, world.method.phases(),
          [this](int phase) { return inbox_room(*node_, world_->traits, phase); },
          world.traits.observes_neighbours),
      transmitter_(world.network, id, neighbours, world.trace),
      contacts_(schedule(), neighbours.size()) {
  if (const auto outages = world.network.faults().outages(id); !outages.empty())
    fault_state().outages = outages;
  if (world.traits.reads_mail_in_phase_0)
    carried_mail_ = std::make_unique<Inbox>(neighbours.size());
  const GroundTruth known = world.method.problem().watch(id);
  judged_ = known.judged;
  const auto estimate = node_->estimate();
  saved_.resize(estimate.size() + known.truth.size());
  std::ranges::copy(known.truth, std::ranges::copy(estimate, saved_.begin()).out);
  ports_.reserve(neighbours.size());
  for (const NodeId peer : neighbours) {
    const bool works = schedule().forget_after == never || world.network.works_in_the_end(id, peer);
    const LinkId back = *world.graph.link(peer, id);
    ports_.push_back({back << 4 | Port::counted | Port::works * works});
  }
}

SimulatedNode::FaultState& SimulatedNode::fault_state() {
  if (!fault_state_)
    fault_state_ = std::make_unique<FaultState>();
  return *fault_state_;
}

void SimulatedNode::grant(const Grant& grant) {
  grant_ = &grant;
  now_ = grant.start;
  copy_numbers(node_->estimate(), saved_.data());
  receiver_.await(std::min(clock_.now(), horizon_));
}

void SimulatedNode::step(Transport& transport) {
  transport_ = &transport;
  next_wake_ = clock_.time_of(clock_.step() + 1);
  set_time();
  const bool up = is_up();
  if (!clock_.closing())
    odd_ = !odd_;
  unused_links_ = static_cast<std::uint32_t>(ports_.size());
  if (up && !clock_.closing())
    transmitter_.draw_ahead();
  if (up)
    call_method();
  if (!clock_.closing())
    send_null_messages(up);
  if (!up && sync_ && schedule().forget_after == never &&
      world_->network.faults().up_again(id_, now_) == never)
    fault_state().failures.push_back({id_, id_});
  clock_.advance();
  receiver_.await(std::min(clock_.now(), horizon_));
}

void SimulatedNode::set_time() {
  if (!sync_) {
    now_ = clock_.now();
    return;
  }
  // A phase lasts until its packets are in, and never less than its share of the period.
  if (const int step = clock_.step(); step > 0) {
    const Time least = clock_.now() - clock_.time_of(step - 1);
    now_ = std::max(now_ + std::max(least, step == 1 ? clock_.compute() : Time{}),
                    receiver_.latest_arrival(step - 1));
  }
  // The others wait for a crashed node, unless they would forget it first.
  const Time back = has_outages() ? world_->network.faults().up_again(id_, now_) : now_;
  if (present_ && back != never && back - now_ <= schedule().forget_after)
    now_ = back;
}

/// Follows crashes and restarts. A node that comes back joins in at the start of a cycle.
bool SimulatedNode::is_up() {
  if (clock_.step() == 0)
    in_cycle_ = true;
  if (fault_state_)
    follow_outages(*fault_state_);
  if (!clock_.closing())
    present_ = in_cycle_ && (present_ || clock_.step() + 1 == clock_.phases());
  return in_cycle_;
}

void SimulatedNode::follow_outages(FaultState& fault_state) {
  for (const Faults::Outage& outage : fault_state.outages) {
    if (outage.at <= now_ && now_ < outage.until)
      in_cycle_ = false;
    if (outage.keep_state || outage.until <= fault_state.checked_until || outage.until > now_)
      continue;
    if (clock_.step() > 0) {
      in_cycle_ = false;
      continue;
    }
    node_ = world_->method.make_node(id_);
    present_ = false;
    for (int phase = 0; phase < clock_.phases(); ++phase)
      receiver_.shelf(phase).forget_before(outage.until);
    if (carried_mail_)
      carried_mail_->forget_before(outage.until);
  }
  if (clock_.step() == 0)
    fault_state.checked_until = now_;
}

void SimulatedNode::call_method() {
  const int step = clock_.step();
  if (step == 0) {
    too_stale_ = std::exchange(stale_mail_, false);
    staleness_.skipped += too_stale_ ? 1 : 0;
  }
  Inbox* mail = step > 0 ? &read_mail() : carried_mail_.get();
  const StepContext context{step, grant_->directive,   mail, contacts_.live(), too_stale_,
                            now_, {world_->graph, id_}};
  const auto& sizes = world_->traits.packet_sizes;
  most_numbers_ =
      step < std::ssize(sizes) ? std::min<std::size_t>(sizes[step], UINT32_MAX) : UINT32_MAX;
  try {
    if (clock_.closing())
      node_->finish(context);
    else
      node_->act(context, *this);
  } catch (const SolveError& error) {
    // The round is played to its end, so that every engine stops in the same state.
    fault_state().failures.push_back({id_, std::nullopt, error.what()});
  }
  if (carried_mail_ && clock_.closing())
    carried_mail_->copy_from(receiver_.shelf(step - 1));
  if (mail != nullptr)
    mail->mark_read();
}

void SimulatedNode::refuse_packet(std::size_t numbers) const {
  throw SolveError(fmt::format(
      R"(a packet of {} numbers does not fit the {} that the method "{}" declares for phase {})",
      numbers, most_numbers_, world_->method.describe(), clock_.step()));
}

Inbox& SimulatedNode::read_mail() {
  const int phase = clock_.step() - 1;
  if (!sync_)
    receiver_.release(phase, now_);
  Inbox& mail = receiver_.shelf(phase);
  contacts_.update(mail, now_);
  Time oldest{};
  double total = 0;
  for (LinkId link = 0; link < ports_.size(); ++link) {
    const Inbox::Entry& entry = mail.entries()[link];
    if (entry.size == 0 || !contacts_.live()[link])
      continue;
    const Time age = now_ - entry.sent;
    oldest = std::max(oldest, age);
    total += static_cast<double>(age.count());
    ++staleness_.values;
  }
  staleness_.total_s += total / 1e9;
  staleness_.largest = std::max(staleness_.largest, oldest);
  stale_mail_ = stale_mail_ || oldest > schedule().max_staleness;
  return mail;
}

[[gnu::always_inline]] inline void SimulatedNode::post(LinkId link, Passage passage,
                                                       std::span<const double> values,
                                                       std::uint32_t tag) {
  const bool counted = present_ & (contacts_.live()[link] != 0);
  Port& port = ports_[link];
  port.word =
      (port.word & ~(Port::counted | Port::odd)) | Port::counted * counted | Port::odd * odd_;
  Packet& packet = transport_->draft();
  packet.sent = now_;
  packet.arrival = passage.arrival;
  packet.wake = clock_.now();
  packet.next = next_wake_;
  packet.link = port.back();
  packet.tag = tag;
  packet.phase = static_cast<std::uint16_t>(clock_.step());
  packet.fate = passage.fate;
  packet.quantize = passage.quantize;
  packet.hears_you = contacts_.hears(link);
  packet.counts_you = counted;
  packet.payload.assign(values);
  transport_->post(link);
}

void SimulatedNode::send(LinkId link, std::span<const double> values, std::uint32_t tag) {
  if (link >= ports_.size() || is_used(link))
    throw SolveError("a method may send once on each of its node's links in a phase");
  if (values.size() > most_numbers_) [[unlikely]]
    refuse_packet(values.size());
  --unused_links_;
  ports_[link].word |= Port::ever_used;
  if (sync_ || !transmitter_.is_drawn(link))
    send_in_full(link, values, tag);
  else
    post(link, transmitter_.send_as_drawn(link, sending_time(), values.size()), values, tag);
}

[[gnu::noinline]] void SimulatedNode::send_in_full(LinkId link, std::span<const double> values,
                                                   std::uint32_t tag) {
  const int phase = clock_.step();
  const Time give_up_after = contacts_.live()[link] != 0 ? schedule().forget_after : Time{};
  const Passage passage = sync_ ? transmitter_.insist(link, sending_time(), phase, values.size(),
                                                      clock_.phase_length(), give_up_after)
                                : transmitter_.send(link, sending_time(), phase, values.size());
  if (sync_ && give_up_after == never && passage.fate != Fate::delivered)
    fault_state().failures.push_back({id_, neighbour(link)});
  if (passage.echo != never) [[unlikely]]
    post(link, {Fate::duplicate, passage.quantize, passage.echo}, values, tag);
  post(link, passage, values, tag);
}

/// Every link gets a packet at every step, so that no neighbour waits for one in vain.
void SimulatedNode::send_null_messages(bool up) {
  for (LinkId link = 0; unused_links_ > 0; ++link) {
    if (is_used(link))
      continue;
    --unused_links_;
    Passage null_message{.fate = up ? Fate::blank : Fate::sender_down, .arrival = now_};
    // Under `sync` the neighbour waits this long before it goes on alone.
    if (!up && ports_[link].has(Port::counted) && schedule().forget_after != never)
      null_message.arrival += schedule().forget_after;
    post(link, null_message, {}, 0);
  }
}

NodeReport SimulatedNode::report() {
  NodeReport report;
  report.time = sync_ ? now_ : horizon_;
  receiver_.release(Receiver::any_phase, report.time);
  report.traffic = transmitter_.traffic();
  receiver_.count(report.traffic);
  report.staleness = std::exchange(staleness_, {.skipped = staleness_.skipped});
  report.trace = transmitter_.take_trace();
  if (fault_state_)
    report.troubles = std::exchange(fault_state_->failures, {});
  report.in_transit =
      has_outages() && present_ == world_->network.faults().is_down(id_, report.time);
  // Under sync a node may end its round long before the others, and so before a fault strikes.
  if (sync_ && present_ && report.time < world_->network.faults().last_change())
    report.in_transit = true;
  if (present_)
    observe(report);
  if (grant_->wants_values) {
    std::uint32_t index = world_->method.problem().first_value(id_);
    for (const double value : node_->estimate())
      report.values.push_back({index++, value});
  }
  grant_ = nullptr;
  horizon_ += schedule().period;
  return report;
}

void SimulatedNode::observe(NodeReport& report) {
  // A link counts only if both ends say so. Both then leave out the same pairs.
  thread_local std::vector<std::uint8_t> live;
  live.resize(ports_.size());
  for (LinkId link = 0; link < ports_.size(); ++link) {
    live[link] = is_observed(link) ? 1 : 0;
    report.links_left_out += 1 - live[link];
    if (const Port port = ports_[link];
        port.has(Port::works) != (live[link] != 0) && port.has(Port::ever_used))
      ++(port.has(Port::works) ? report.working_left_out : report.dead_counted);
  }
  node_->observe(receiver_.truth(), live, report.seen);
  report.judged = judged_ && (ports_.empty() || report.links_left_out < std::ssize(ports_));
  if (!judged_)
    report.seen.consensus = report.seen.stationarity = report.seen.dual_change = 0;
  const auto estimate = node_->estimate();
  const auto truth = std::span(saved_).subspan(estimate.size());
  if (report.judged && !truth.empty()) {
    report.squared_error = 0;
    for (std::size_t i = 0; i < truth.size(); ++i)
      *report.squared_error += (estimate[i] - truth[i]) * (estimate[i] - truth[i]);
  }
}

NodeResult SimulatedNode::answer(bool last_round_counts) const {
  NodeResult result{id_, {saved_.data(), saved_.data() + node_->estimate().size()}};
  if (last_round_counts) {
    std::ranges::copy(node_->estimate(), result.values.begin());
    node_->save(result.state);
  }
  result.state.down = !present_;
  for (LinkId link = 0; link < ports_.size(); ++link)
    if (!is_observed(link))
      result.state.left_out.push_back(neighbour(link));
  return result;
}

}  // namespace adlm
