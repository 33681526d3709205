// Runs a subclass of adlm.PeerNode.
#include <fmt/format.h>
#include <pybind11/stl.h>

#include "adlm/methods/peer/peer_method.hpp"
#include "adlm/methods/peer/read_peer_method.hpp"
#include "adlm/model/owner_problem.hpp"
#include "adlm/python/node_class.hpp"

namespace adlm::python {
namespace {

constexpr std::size_t most_packet_numbers = 100'000'000;

/// What all the nodes of a method share. The GIL guards it.
struct PeerClass : NodeClass {
  using NodeClass::NodeClass;
  using Shape = std::vector<py::ssize_t>;

  /// A packet's tag is 0 for a vector, and else the number of its shape.
  std::uint32_t tag_of(const Array& packet) {
    if (packet.ndim() == 1)
      return 0;
    const Shape shape(packet.shape(), packet.shape() + packet.ndim());
    const auto [known, is_new] = tags.try_emplace(shape, tags.size() + 1);
    if (is_new)
      shapes.push_back(shape);
    return known->second;
  }

  Array unpack(const Heard& heard) const {
    return heard.tag == 0 ? to_array(heard.values)
                          : Array(shapes[heard.tag - 1], heard.values.data());
  }

  std::map<Shape, std::uint32_t> tags;
  std::vector<Shape> shapes;
};

/// The attributes that are used at every step. Python finds an interned name fastest.
struct PeerAttributes {
  static py::handle intern(const char* name) { return PyUnicode_InternFromString(name); }

  py::handle x = intern("x");
  py::handle phase = intern("phase");
  py::handle receive = intern("receive");
  py::handle send = intern("send");
};
std::optional<PeerAttributes> peer_attributes;

class PythonPeerNode final : public PeerNode {
 public:
  PythonPeerNode(const PeerProblem& problem, NodeId id, PeerClass& type)
      : PeerNode(problem, id),
        problem_(&problem),
        type_(&type),
        live_(node().neighbours().size(), 1),
        fresh_(live_.size()),
        outgoing_(type.phases()) {
    type.call(id, [&] {
      using namespace py::literals;
      py::list ids;
      py::list reached;
      reached_.object = py::dict();
      for (LinkId link = 0; link < live_.size(); ++link) {
        const py::object peer = type.id(node().neighbours()[link]);
        ids.append(peer);
        if (problem.sends_on(id, link)) {
          reached.append(peer);
          reached_.object[peer] = link;
        }
      }
      ids_.object = ids;
      object_.object = type.instantiate(
          id, py::dict("_handle"_a = NodeHandle(self_), "x"_a = to_array(estimate()),
                       "neighbours"_a = reached, "weights"_a = weights(),
                       "samples"_a = problem.samples(id)));
      read_x(object_.object);
    });
  }

  void act(const StepContext& context, Outbox& out) override {
    std::vector<Outgoing>& packets = outgoing_[context.phase];
    if (!context.too_stale)
      type_->step(node().id(), [&] { step(context, packets); });
    for (const Outgoing& packet : packets)
      for (LinkId link = packet.first; link < packet.end; ++link)
        if (problem_->sends_on(node().id(), link))
          out.send(link, packet.values, packet.tag);
  }

  std::size_t expected_numbers(int /*phase*/) const override { return x.size(); }

  double value_at(py::handle at) const { return value(point(at)); }
  Array gradient_at(py::handle at, const std::optional<std::vector<std::int64_t>>& batch) {
    std::vector<std::uint32_t> samples;
    if (batch) {
      const std::int64_t count = problem_->samples(node().id());
      if (batch->empty() || std::ranges::min(*batch) < 0 || std::ranges::max(*batch) >= count)
        throw py::index_error(fmt::format("a batch must list samples from 0 to {}", count - 1));
      samples.assign(batch->begin(), batch->end());
    }
    return array_of(gradient(point(at), samples));
  }
  Array prox_at(py::handle at, double step) const {
    if (!(step >= 0))
      throw py::value_error(fmt::format("the step must be 0 or more, and is {}", step));
    return array_of(prox(point(at), step));
  }

  py::set fresh() const {
    py::set ids;
    for (LinkId link = 0; link < fresh_.size(); ++link)
      if (fresh_[link] != 0)
        ids.add(id_of(link));
    return ids;
  }

 private:
  /// For the links from `first` to before `end`.
  struct Outgoing {
    LinkId first = 0;
    LinkId end = 0;
    std::vector<double> values;
    std::uint32_t tag = 0;
  };

  static Array array_of(const Vector& vector) {
    return to_array({vector.data(), vector.data() + vector.size()});
  }

  Vector point(py::handle at, const char* what = "a point") const {
    return vector_of(numbers_of(require_vector(at, x.size(), what)));
  }

  py::object id_of(LinkId link) const {
    return py::reinterpret_borrow<py::list>(ids_.object)[link];
  }

  py::dict weights() const {
    py::dict by_id;
    for (LinkId link = 0; link < live_.size(); ++link)
      if (live_[link] != 0)
        by_id[id_of(link)] = node().weight(link);
    return by_id;
  }

  void read_x(py::handle object) { x = point(object.attr(attributes().x), "self.x"); }
  static const PeerAttributes& attributes() { return peer_attributes.value(); }

  void step(const StepContext& context, std::vector<Outgoing>& packets) {
    const py::handle object = object_.object;
    if (!std::ranges::equal(live_, context.live)) {
      live_.assign(context.live.begin(), context.live.end());
      object.attr("weights") = weights();
    }
    if (type_->phases() > 1)
      object.attr(attributes().phase) = context.phase;
    py::dict mail;
    for (LinkId link = 0; link < live_.size(); ++link) {
      const Heard heard = context.heard(link);
      const bool counts = live_[link] != 0 && !heard.values.empty();
      fresh_[link] = counts && heard.fresh ? 1 : 0;
      if (counts)
        mail[id_of(link)] = type_->unpack(heard);
    }
    object.attr(attributes().receive)(mail);
    const py::object sent = object.attr(attributes().send)();
    read_x(object);
    pack(sent, packets);
  }

  void pack(const py::object& sent, std::vector<Outgoing>& packets) const {
    if (!py::isinstance<py::dict>(sent)) {
      packets.resize(1);
      return pack(sent, 0, live_.size(), packets[0]);
    }
    packets.clear();
    // A copy, since reading a packet can run code that changes the dict.
    for (const auto& [id, packet] : py::dict(sent.attr("copy")())) {
      if (!reached_.object.contains(id))
        throw py::value_error(fmt::format("send returned a packet for {}, which is no neighbour",
                                          std::string(py::repr(id))));
      const auto link = reached_.object[id].cast<LinkId>();
      pack(packet, link, link + 1, packets.emplace_back());
    }
  }

  void pack(py::handle sent, LinkId first, LinkId end, Outgoing& packet) const {
    const Array array = require_numbers(sent, "the packet that send returns");
    const auto numbers = numbers_of(array);
    if (numbers.size() > most_packet_numbers)
      throw py::value_error(fmt::format("a packet may have {} numbers, and this one has {}",
                                        most_packet_numbers, numbers.size()));
    packet.first = first;
    packet.end = end;
    packet.values.assign(numbers.begin(), numbers.end());
    packet.tag = type_->tag_of(array);
  }

  const PeerProblem* problem_;
  PeerClass* type_;
  std::vector<std::uint8_t> live_;
  std::vector<std::uint8_t> fresh_;
  std::vector<std::vector<Outgoing>> outgoing_;  ///< by phase; sent again when mail is too stale
  Owned ids_;                                    ///< a list, by link
  Owned reached_;                                ///< a dict from id to link
  Owned object_;
  std::shared_ptr<PythonPeerNode*> self_ = std::make_shared<PythonPeerNode*>(this);
};

}  // namespace

void add_peer_class(Algorithm& algorithm, Interpreter& python, py::handle source) {
  algorithm.add<Problem>([&python, source](const Field& method, const Problem& problem,
                                           ReadContext& context) {
    const Field name = method.get("algorithm", "auto");
    const auto* other_shape = dynamic_cast<const HasPeerView*>(&problem);
    auto view = other_shape != nullptr ? other_shape->peer_view(name) : nullptr;
    const auto* peers = view ? view.get() : dynamic_cast<const PeerProblem*>(&problem);
    if (peers == nullptr)
      name.fail(fmt::format("is a PeerNode, and needs {}{}", PeerProblem::shape_name,
                            dynamic_cast<const OwnerProblem*>(&problem) != nullptr
                                ? "; for this kind, write an OwnerNode"
                                : ""));
    const auto type = std::make_shared<PeerClass>(python, source, method, problem, context.seed);
    auto made = std::make_unique<PeerMethod>(
        *peers, type->description(),
        [peers, type](NodeId id) { return std::make_unique<PythonPeerNode>(*peers, id, *type); },
        MethodTraits{.observes_neighbours = false});
    made->phase_count = type->phases();
    made->view = std::move(view);
    made->remedy = "Try more cautious settings of the method.";
    return made;
  });
}

void bind_peer_handle(py::module_& module) {
  using Handle = NodeHandle<PythonPeerNode>;
  peer_attributes.emplace();
  py::class_<Handle>(module, "PeerHandle")
      .def("value", [](const Handle& node, py::handle x) { return node->value_at(x); })
      .def("gradient",
           [](const Handle& node, py::handle x,
              const std::optional<std::vector<std::int64_t>>& batch) {
             return node->gradient_at(x, batch);
           })
      .def("prox",
           [](const Handle& node, py::handle x, double step) { return node->prox_at(x, step); })
      .def("fresh", [](const Handle& node) { return node->fresh(); });
}

}  // namespace adlm::python
