#pragma once

#include "adlm/python/convert.hpp"
#include "adlm/python/interpreter.hpp"

namespace adlm::python {

/// A user's class of nodes, with the settings that one [[method]] gives it.
class NodeClass {
 public:
  /// `algorithm` is an adlm._nodes.Algorithm. Call without the GIL.
  NodeClass(Interpreter& python, py::handle algorithm, const Field& method, const Problem& problem,
            std::uint64_t seed);

  const std::string& description() const { return description_; }
  int phases() const { return phases_; }

  /// As `Interpreter::call`.
  template <class Code>
  auto call(NodeId node, const Code& code) const {
    return python_->call(names_[node], code);
  }

  /// The same for a step of a round, in which the node may end its method with adlm.SolveError.
  template <class Code>
  void step(NodeId node, const Code& code) const {
    call(node, [&] {
      try {
        code();
      } catch (const py::error_already_set& error) {
        if (error.matches(algorithm_.attr("solve_error")))
          throw SolveError(py::str(error.value()));
        throw;
      }
    });
  }

  // These need the GIL.

  /// A number if every node's id is one, and else text.
  py::object id(NodeId node) const;
  /// An instance that has these attributes before its `__init__` runs.
  py::object instantiate(NodeId node, const py::dict& attributes) const;

 private:
  Interpreter* python_;
  py::handle algorithm_;
  std::span<const std::string> names_;
  std::uint64_t seed_;
  bool numbered_;
  int phases_;
  std::string description_;
  Owned settings_;
  mutable std::vector<int> starts_;  ///< by node, so that a restart draws other random numbers
};

/// Python's way to a C++ node. A user may keep it for longer than the node lives.
template <class CppNode>
class NodeHandle {
 public:
  explicit NodeHandle(const std::shared_ptr<CppNode*>& node) : node_(node) {}

  CppNode* operator->() const {
    if (const auto node = node_.lock())
      return *node;
    throw std::runtime_error("this node's run has ended, and its cost is gone with it");
  }

 private:
  std::weak_ptr<CppNode*> node_;
};

/// Makes `algorithm` run the subclass of adlm.PeerNode, or of adlm.OwnerNode, in `source`.
void add_peer_class(Algorithm& algorithm, Interpreter& python, py::handle source);
void add_owner_class(Algorithm& algorithm, Interpreter& python, py::handle source);

void bind_peer_handle(py::module_& module);
void bind_owner_handle(py::module_& module);

}  // namespace adlm::python
