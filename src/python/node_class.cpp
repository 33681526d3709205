#include "adlm/python/node_class.hpp"

#include <fmt/format.h>
#include <pybind11/stl.h>

namespace adlm::python {
namespace {

/// A default tells what sort of value a setting takes. One with any other default takes any value.
py::object read_setting(const Field& method, const std::string& key, py::handle fallback) {
  if (py::isinstance<py::bool_>(fallback))
    return py::cast(method.get(key, fallback.cast<bool>()).flag());
  if (py::isinstance<py::str>(fallback))
    return py::cast(method.get(key, fallback.cast<std::string>()).text());
  if (py::isinstance<py::float_>(fallback) && std::isfinite(fallback.cast<double>()))
    return py::cast(method.get(key, fallback.cast<double>()).number());
  if (py::isinstance<py::int_>(fallback) && fallback.attr("bit_length")().cast<int>() < 64) {
    const Field field = method.get(key, fallback.cast<std::int64_t>());
    field.number();
    return to_python(field.value());
  }
  const auto field = method.find(key);
  return field ? to_python(field->value()) : py::reinterpret_borrow<py::object>(fallback);
}

}  // namespace

NodeClass::NodeClass(Interpreter& python, py::handle algorithm, const Field& method,
                     const Problem& problem, std::uint64_t seed)
    : python_(&python),
      algorithm_(algorithm),
      names_(problem.names()),
      seed_(seed),
      numbered_(std::ranges::all_of(
          names_, [](const std::string& name) { return spelt_integer(name).has_value(); })),
      starts_(names_.size()) {
  const py::gil_scoped_acquire lock;
  algorithm.attr("used") = true;
  phases_ = algorithm.attr("phases").cast<int>();
  description_ = algorithm.attr("title").cast<std::string>();
  const py::dict defaults = algorithm.attr("defaults");
  const auto keys = py::list(defaults).cast<std::vector<std::string>>();
  allow_method_keys(method, keys);
  for (const py::handle key : algorithm.attr("required"))
    method.need(key.cast<std::string>(), "1");
  settings_.object = py::dict();
  for (const std::string& key : keys) {
    settings_.object[key.c_str()] = read_setting(method, key, defaults[key.c_str()]);
    if (const auto field = method.find(key))
      description_ += fmt::format(", {} {:.40}", key, to_inline_toml(field->value()));
  }
}

py::object NodeClass::id(NodeId node) const {
  return numbered_ ? py::cast(spelt_integer(names_[node])) : py::cast(names_[node]);
}

py::object NodeClass::instantiate(NodeId node, const py::dict& attributes) const {
  attributes["id"] = id(node);
  attributes["_entropy"] = py::make_tuple(seed_, node, starts_[node]++);
  return algorithm_.attr("instantiate")(attributes, settings_.object);
}

}  // namespace adlm::python
