#pragma once

#include "adlm/model/catalog.hpp"
#include "adlm/model/peer_problem.hpp"

namespace adlm {

/// The gradient methods for any PeerProblem, and "admm" and "auto" for a SecondOrderProblem.
void add_peer_methods(Catalog& catalog);

/// A problem of another shape that can also be solved with a whole copy on every node.
class HasPeerView {
 public:
  /// Fails at `algorithm` if this one cannot.
  virtual std::unique_ptr<const PeerProblem> peer_view(const Field& algorithm) const = 0;

 protected:
  ~HasPeerView() = default;
};

/// The gradient methods whose names no method of the owner shape has.
inline constexpr std::array peer_only_methods{"extra", "nids", "gradient-tracking",
                                              "robust-tracking"};

/// One of those, on a view of another problem. The method keeps the view.
std::unique_ptr<Method> read_method_on_view(const Field& method,
                                            std::unique_ptr<const PeerProblem> view,
                                            ReadContext& context);

}  // namespace adlm
