#pragma once

#include "adlm/core/random.hpp"
#include "adlm/kinds/localization/auto/range_fit.hpp"

namespace adlm::automatic {

/// One sensor's search for another minimum of its own cost, with its neighbours held still.
class Relocation {
 public:
  /// `scale` is a typical range. `start` is the point that the user gave for all sensors.
  Relocation(const RangeFit& fit, const Unknowns& own, double scale, std::optional<Lifted> start);

  /// Tries the mirror image in the line or plane of the neighbours. If the costs differ by less
  /// than `margin`, it takes the likelier.
  void try_mirror(double margin, double least_shift);

  /// Tries a few random starts, and takes one that divides the cost by more than `gain`.
  void try_random(Draws& draws, double gain);

  double cost() const { return cost_; }
  const Lifted& position() const { return best_.position; }

 private:
  double descend(Unknowns& own) const;
  std::optional<Lifted> mirror_image() const;
  double preference(const Lifted& other) const;

  const RangeFit* fit_;
  Unknowns best_;
  double cost_;
  double scale_;
  std::optional<Lifted> start_;
};

}  // namespace adlm::automatic
