#pragma once

#include <optional>
#include <span>

#include <pybind11/numpy.h>

#include "adlm/input/value.hpp"

// Between C++ and Python. All of these need the GIL, and none shares memory with its result.
namespace adlm::python {

namespace py = pybind11;

using Array = py::array_t<double, py::array::c_style>;

Array to_array(std::span<const double> numbers);

inline std::span<const double> numbers_of(const Array& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

/// An array of any shape, or a TypeError that says what `what` is instead.
Array require_numbers(py::handle object, const char* what);

/// The same, and a ValueError unless it is a vector of that size.
Array require_vector(py::handle object, std::size_t size, const char* what);

/// Dicts, lists and plain values.
py::object to_python(const Value& value);

/// The whole number that is written just so, as "7" is and "007" is not.
std::optional<std::int64_t> spelt_integer(const std::string& text);

}  // namespace adlm::python
