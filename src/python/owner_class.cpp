// Runs a subclass of adlm.OwnerNode.
#include <fmt/format.h>

#include "adlm/methods/owner/owner_node.hpp"
#include "adlm/python/node_class.hpp"

namespace adlm::python {
namespace {

class PythonOwnerNode final : public OwnerNode {
 public:
  PythonOwnerNode(NodeId id, LocalProblem local, const NodeClass& type)
      : OwnerNode(std::move(local)),
        id_(id),
        type_(&type),
        live_(layout().links.size(), 1),
        minimum_(z().begin(), z().end()) {
    type.call(id, [&] {
      using namespace py::literals;
      object_.object =
          type.instantiate(id, py::dict("_handle"_a = NodeHandle(self_),
                                        "x"_a = to_array(estimate()), "z"_a = to_array(z())));
      read_x();
    });
  }

  void act(const StepContext& context, Outbox& out) override {
    live_.assign(context.live.begin(), context.live.end());
    if (!context.too_stale)
      type_->step(id_, [&] { context.phase == 0 ? ask_for_packet() : hand_over(context); });
    if (context.phase == 1)
      send_to_holders(out);
    else if (!sent_.empty())
      send_to_owners(sent_, out);
  }

  py::tuple evaluate(py::handle at) {
    std::vector<double> gradient(z().size());
    const Array point = require_vector(at, z().size(), "a point");
    const double value = cost().evaluate(numbers_of(point), live_, gradient);
    return py::make_tuple(value, to_array(gradient));
  }

  Array prox(py::handle at, double step) {
    if (!(step > 0 && std::isfinite(step)))
      throw py::value_error(fmt::format("the step must be above 0, and is {}", step));
    const Array point = require_vector(at, z().size(), "a point");
    cost().minimize(numbers_of(point), std::vector(z().size(), 1 / step), live_, minimum_);
    return to_array(minimum_);
  }

 private:
  void ask_for_packet() {
    object_.object.attr("z") = to_array(z());
    const Array packet =
        require_vector(object_.object.attr("send")(), z().size(), "the packet that send returns");
    sent_.assign(packet.data(), packet.data() + packet.size());
  }

  void hand_over(const StepContext& context) {
    if (sent_.size() < layout().own)
      return;  // it came back from a crash with mail that was too stale to act on
    std::vector<double> total(sent_.begin(), sent_.begin() + layout().own);
    add_from_holders(context, total);
    std::vector<double> count(total.size(), 1);
    for (LinkId link = 0; const Layout::Link& part : layout().links) {
      if (live_[link] != 0 && !context.heard(link).values.empty())
        for (const std::uint32_t own :
             std::span(layout().lent).subspan(part.lent_first, part.lent_count))
          ++count[own];
      ++link;
    }
    object_.object.attr("receive")(to_array(total), to_array(count));
    read_x();
  }

  void read_x() {
    const Array own = require_vector(object_.object.attr("x"), layout().own, "self.x");
    std::ranges::copy(numbers_of(own), z().begin());
  }

  NodeId id_;
  const NodeClass* type_;
  std::vector<std::uint8_t> live_;
  std::vector<double> minimum_;  ///< the last one, from which the next is sought
  std::vector<double> sent_;
  Owned object_;
  std::shared_ptr<PythonOwnerNode*> self_ = std::make_shared<PythonOwnerNode*>(this);
};

}  // namespace

void add_owner_class(Algorithm& algorithm, Interpreter& python, py::handle source) {
  algorithm.add<OwnerProblem>([&python, source](const Field& method, const OwnerProblem& problem,
                                                ReadContext& context) {
    const auto type = std::make_shared<NodeClass>(python, source, method, problem, context.seed);
    const auto make_node = [type](NodeId id, LocalProblem local) {
      return std::make_unique<PythonOwnerNode>(id, std::move(local), *type);
    };
    return make_owner_method(method, problem, type->description(), make_node,
                             {.duals = Duals::absent, .has_rho = false});
  });
}

void bind_owner_handle(py::module_& module) {
  using Handle = NodeHandle<PythonOwnerNode>;
  py::class_<Handle>(module, "OwnerHandle")
      .def("evaluate", [](const Handle& node, py::handle z) { return node->evaluate(z); })
      .def("prox",
           [](const Handle& node, py::handle z, double step) { return node->prox(z, step); });
}

}  // namespace adlm::python
