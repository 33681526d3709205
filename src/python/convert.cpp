#include "adlm/python/convert.hpp"

#include <charconv>

#include <fmt/format.h>

namespace adlm::python {

Array to_array(std::span<const double> numbers) {
  Array array(std::ssize(numbers));
  std::ranges::copy(numbers, array.mutable_data());
  return array;
}

Array require_numbers(py::handle object, const char* what) {
  if (py::isinstance<Array>(object))
    return py::reinterpret_borrow<Array>(object);
  // NumPy itself would read "1.5" as a number, and None as NaN.
  const py::array any = py::array::ensure(object);
  if (!any || std::string_view("fiub").find(any.dtype().kind()) == std::string_view::npos)
    throw py::type_error(
        fmt::format("{} must be an array of real numbers, and is {}", what,
                    py::module_::import("reprlib").attr("repr")(object).cast<std::string>()));
  return any.attr("astype")("float64", "C");
}

Array require_vector(py::handle object, std::size_t size, const char* what) {
  Array array = require_numbers(object, what);
  if (array.ndim() > 1 || numbers_of(array).size() != size)
    throw py::value_error(fmt::format("{} must have the shape ({},), and has {}", what, size,
                                      std::string(py::str(array.attr("shape")))));
  return array;
}

py::object to_python(const Value& value) {
  return std::visit(
      []<class T>(const T& data) -> py::object {
        if constexpr (std::same_as<T, Value::Table>) {
          py::dict members;
          for (const Value& member : data.members)
            members[py::str(member.key)] = to_python(member);
          return members;
        } else if constexpr (std::same_as<T, Value::List>) {
          py::list items;
          for (const Value& item : data.items)
            items.append(to_python(item));
          return items;
        } else {
          return py::cast(data);
        }
      },
      value.data);
}

std::optional<std::int64_t> spelt_integer(const std::string& text) {
  std::int64_t number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return std::to_string(number) == text ? std::optional(number) : std::nullopt;
}

}  // namespace adlm::python
