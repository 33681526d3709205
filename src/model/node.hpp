#pragma once

#include "adlm/model/neighbourhood.hpp"
#include "adlm/model/problem.hpp"
#include "adlm/network/inbox.hpp"

namespace adlm {

/// What the coordinator tells every node before a round.
struct RoundSettings {
  double rho = 1;
  std::uint32_t stage = 0;  ///< this and the rest are the method's own
  Signals extra{};
  std::vector<double> values{};  ///< for more than `extra` can hold
};

/// A node's way onto its links.
class Outbox {
 public:
  /// At most once for each link in a phase. The tag travels in the header, exactly.
  virtual void send(LinkId link, std::span<const double> values, std::uint32_t tag = 0) = 0;

 protected:
  ~Outbox() = default;
};

/// Throws the SolveError for a look at mail that does not exist.
[[noreturn]] void fail_to_hear(const Inbox* mail, LinkId link);

/// What a node has to go on at one step.
struct StepContext {
  int phase;
  const RoundSettings& directive;
  /// The last heard packets of the phase before. In phase 0 those are from the cycle before, and
  /// this is null unless the method declares `reads_mail_in_phase_0`.
  const Inbox* mail;
  LiveLinks live;
  /// Some value is older than `max_staleness`: repeat what was last sent, and update nothing.
  bool too_stale;
  Time now;  ///< simulated; no real node has so exact a clock
  Neighbourhood node{};

  /// Throws a SolveError if there is no `mail`, and for a link that the node does not have.
  Heard heard(LinkId link) const {
    if (mail == nullptr || link >= mail->entries().size()) [[unlikely]]
      fail_to_hear(mail, link);
    return (*mail)[link];
  }
};

/// One node's part in a method: a plain object that sees only its own data and its mail.
///
/// A cycle is `act` for each phase, and then `finish`. Packets must carry whole values, since any
/// of them may be lost, repeated or overtaken.
class Node {
 public:
  virtual ~Node() = default;

  virtual void act(const StepContext& context, Outbox& out) = 0;

  /// Reads the mail of the last phase.
  virtual void finish(const StepContext& context) = 0;

  /// The values z of the variables that the node owns. They should change only in the last phase,
  /// which should send them, so that the observer has them at both ends of each link.
  virtual std::span<const double> estimate() const = 0;

  /// The node's share of the metrics. `truth` has what each neighbour sent in its latest last
  /// phase, arrived or not: nothing in it may reach the node's own updates.
  virtual void observe(const Inbox& truth, LiveLinks live, Observation& seen) = 0;

  /// How many numbers this node's packets of that phase usually bring, which sizes its inbox. A
  /// node need not say so if its method declares `packet_sizes`.
  virtual std::size_t expected_numbers(int /*phase*/) const { return 0; }

  /// Writes the copies and duals, for the checks that end a run.
  virtual void save(NodeState& /*state*/) const {}
};

}  // namespace adlm
