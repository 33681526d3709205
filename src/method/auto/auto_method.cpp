#include "adlm/method/auto/auto_method.hpp"

#include "adlm/method/consensus_method.hpp"
#include "adlm/problem/localization/localization.hpp"

namespace adlm {

std::unique_ptr<Method> make_localization_auto(const Problem& problem) {
  const auto* localization = dynamic_cast<const Localization*>(&problem);
  if (localization == nullptr)
    return nullptr;
  const double scale = localization->curvature();
  return std::make_unique<ConsensusMethod>(
      *localization, ConsensusRules{},
      Penalty{0.01 * scale, Penalty::Growth::geometric, 1.004, 1, 10 * scale});
}

}  // namespace adlm
