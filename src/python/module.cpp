// The module adlm._core, whose types are in adlm/_core.pyi.
#include <fmt/format.h>
#include <pybind11/stl.h>

#include "adlm/output/earlier_results.hpp"
#include "adlm/output/result_folder.hpp"
#include "adlm/python/function_problem.hpp"
#include "adlm/python/node_class.hpp"
#include "adlm/python/result_table.hpp"

namespace adlm::python {
namespace {

CostFunction cost_of(Interpreter& python, py::handle function, std::size_t node) {
  return [&python, function, id = std::to_string(node + 1)](std::span<const double> x,
                                                            std::span<double> gradient) {
    return python.call(id, [&] {
      const py::object result = function(to_array(x));
      if (!(py::isinstance<py::tuple>(result) || py::isinstance<py::list>(result)) ||
          py::len(result) != 2)
        throw py::type_error("a cost must return a pair: its value, and its gradient");
      const py::sequence pair = result;
      const Array slope = require_vector(py::object(pair[1]), x.size(), "the gradient of a cost");
      std::ranges::transform(gradient, numbers_of(slope), gradient.begin(), std::plus{});
      const py::object value = pair[0];
      return py::isinstance<py::float_>(value)
                 ? value.cast<double>()
                 : *require_vector(value, 1, "the value of a cost").data();
    });
  };
}

int run_command(std::vector<std::string> arguments, py::handle session, const py::dict& algorithms,
                const py::tuple& costs) {
  Interpreter python(session);
  Catalog catalog = Catalog::standard();
  for (const auto& [name, source] : algorithms) {
    // It takes the place of a built-in one of that name.
    Algorithm& algorithm = catalog.algorithms[name.cast<std::string>()] = Algorithm();
    (source.attr("is_peer").cast<bool>() ? add_peer_class : add_owner_class)(algorithm, python,
                                                                             source);
  }
  std::vector<CostFunction> functions;
  for (const py::handle cost : costs)
    functions.push_back(cost_of(python, cost, functions.size()));
  if (!functions.empty())
    for (auto& [name, kind] : catalog.kinds)
      kind = [](const Field& problem, ReadContext&) -> std::unique_ptr<Problem> {
        problem.get("kind", "").fail(R"(has costs of its own; to use yours, write "functions")");
      };
  catalog.kinds["functions"] = [functions](const Field& problem, ReadContext& context) {
    return read_functions(problem, context, functions);
  };
  return static_cast<int>(python.run(std::move(arguments), std::move(catalog)));
}

void clear_folder(const std::string& folder, bool force, const std::vector<std::string>& tables) {
  check_replaceable(claim_folder(folder, force, {}), tables);
  remove_results(folder);
}

/// A message may quote a file's bytes, which need not be UTF-8.
void raise(const char* type, std::string_view message) {
  PyErr_SetObject(py::module_::import("adlm._errors").attr(type).ptr(),
                  py::bytes(message).attr("decode")("utf-8", "replace").ptr());
}

void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const InputError& error) {
    raise("InputError", error.what());
  } catch (const SolveError& error) {
    raise("SolveError", error.what());
  } catch (const std::filesystem::filesystem_error& error) {
    PyErr_SetString(PyExc_OSError, error.what());
  }
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  const std::string numpy = py::str(py::module_::import("numpy").attr("__version__"));
  if (PYBIND11_VERSION_HEX < 0x020C0000 && !numpy.starts_with("1."))
    throw py::import_error(
        fmt::format("NumPy {} needs adlm built with pybind11 2.12 or later", numpy));
  py::register_local_exception_translator(translate);
  module.attr("version") = ADLM_VERSION;
  module.def("run_command", run_command);
  module.def("parse_toml", [](const std::string& text) { return to_python(parse_toml(text, "")); });
  module.def("read_table", read_result_table);
  module.def("result_files", [](const std::string& folder) { return earlier_results(folder); });
  module.def("clear_folder", clear_folder);
  bind_peer_handle(module);
  bind_owner_handle(module);
}

}  // namespace adlm::python
