#pragma once

#include <pybind11/pybind11.h>

namespace adlm::python {

/// A result file's columns, in order, as pairs of a name and an array or a list.
pybind11::list read_result_table(const std::string& file);

}  // namespace adlm::python
