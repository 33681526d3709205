#pragma once

#include <optional>
#include <vector>

#include "adlm/core/graph.hpp"

namespace adlm::automatic {

/// One sensor's part in deciding on a trial.
///
/// A region is a connected set of sensors that the trial moved, with the sensors next to them. It
/// elects its lowest id as leader, sums its change of cost up a spanning tree (a convergecast), and
/// accepts or rejects the trial as a whole.
class TrialVote {
 public:
  struct Message {
    double leader = 0;
    double depth = 0;
    double change = 0;  ///< of the cost, in the sender's subtree
    bool moved = false;
    bool accepts = false;
    bool to_parent = false;
    double preference = 0;  ///< for the trial's positions, in that subtree
  };

  /// A region accepts if its cost falls by more than `margin`. If its `preference` sums to more
  /// than 0, the cost may instead rise by that much.
  TrialVote(NodeId id, std::size_t links, bool moved, double change, double margin,
            double preference = 0);

  void hear(LinkId link, const Message& message);

  /// Updates from what was heard. False while its message changes, or a neighbour disagrees.
  bool count();

  Message message_for(LinkId link) const;
  bool accepts() const { return own_.accepts; }

 private:
  std::vector<std::optional<Message>> heard_;  ///< only from the region
  std::optional<LinkId> parent_;
  Message own_;
  double change_;
  double preference_;
  double margin_;
};

}  // namespace adlm::automatic
