#include "adlm/python/result_table.hpp"

#include "adlm/input/table/numbers.hpp"
#include "adlm/output/result_reader.hpp"
#include "adlm/python/convert.hpp"

namespace adlm::python {
namespace {

/// These hold the user's text, which may look like a number.
constexpr std::array<std::string_view, 2> text_columns{"method", "name"};
constexpr std::array<std::string_view, 6> id_columns{"id",   "variable", "neighbour",
                                                     "from", "to",       "area"};

/// The narrowest type that holds every cell of a column.
struct ColumnType {
  explicit ColumnType(const std::string& name)
      : integer(std::ranges::count(text_columns, name) == 0),
        flag(integer && std::ranges::count(id_columns, name) == 0),
        number(flag) {}

  void admit(const std::string& cell) {
    integer = integer && spelt_integer(cell);
    flag = flag && (cell == "true" || cell == "false");
    number = number && (integer || cell.empty() || plain_number(cell));
  }

  bool integer;
  bool flag;
  bool number;
};

py::object text_or_none(const std::string& cell) {
  if (cell.empty())
    return py::none();
  return py::reinterpret_steal<py::object>(
      PyUnicode_DecodeUTF8(cell.data(), std::ssize(cell), "replace"));
}

}  // namespace

py::list read_result_table(const std::string& file) {
  ResultReader scan(file);
  std::vector<ColumnType> types(scan.columns().begin(), scan.columns().end());
  py::ssize_t rows = 0;
  for (; scan.next(); ++rows)
    for (std::size_t i = 0; i < types.size(); ++i)
      types[i].admit(scan.text(i));

  py::list columns;
  std::vector<std::function<void(py::ssize_t, const std::string&)>> setters;
  const auto add = [&]<class Parse>(const py::object& name, Parse parse) {
    py::array_t<std::invoke_result_t<Parse, std::string>> array(rows);
    columns.append(py::make_tuple(name, array));
    setters.emplace_back([cells = array.mutable_data(), parse](py::ssize_t row, const auto& cell) {
      cells[row] = parse(cell);
    });
  };
  for (std::size_t i = 0; i < types.size(); ++i) {
    const py::object name = text_or_none(scan.columns()[i]);
    if (types[i].integer && rows > 0) {
      add(name, [](const std::string& cell) { return spelt_integer(cell).value_or(0); });
    } else if (types[i].flag && rows > 0) {
      add(name, [](const std::string& cell) { return cell == "true"; });
    } else if (types[i].number) {
      add(name, [](const std::string& cell) { return plain_number(cell).value_or(NAN); });
    } else {
      py::list cells;
      columns.append(py::make_tuple(name, cells));
      setters.emplace_back([cells](py::ssize_t /*row*/, const auto& cell) mutable {
        cells.append(text_or_none(cell));
      });
    }
  }
  // The file may have grown since, if its run is still going.
  ResultReader table(file);
  for (py::ssize_t row = 0; row < rows; ++row) {
    if (!table.next() || table.columns() != scan.columns())
      table.fail("it was replaced while it was read");
    for (std::size_t i = 0; i < setters.size(); ++i)
      setters[i](row, table.text(i));
  }
  return columns;
}

}  // namespace adlm::python
