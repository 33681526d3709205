#include "adlm/kinds/localization/read/read_generator.hpp"

#include <array>

#include <fmt/format.h>

#include "adlm/core/limits.hpp"
#include "adlm/kinds/localization/read/lengths.hpp"
#include "adlm/kinds/localization/read/read_nodes.hpp"

namespace adlm {
namespace {

double read_extent(const Field& field) {
  if (field.non_negative() > largest_length)
    field.fail("this is too large to compute with; write a smaller number");
  return field.number();
}

Value::List corner_list(int dimension, const Where& where) {
  Value::List corners;
  for (const Point& corner : unit_corners(dimension)) {
    Value::List coordinates;
    for (int axis = 0; axis < dimension; ++axis)
      coordinates.items.push_back({static_cast<std::int64_t>(corner[axis]), where});
    corners.items.push_back({coordinates, where});
  }
  return corners;
}

/// Anchors in space, or a cube, need no `dimension = 3` beside them.
std::int64_t implied_dimension(const Field& generate) {
  int dimension = 0;
  const auto anchors = generate.find("anchors");
  if (anchors && anchors->is_list() && !anchors->items().empty() && anchors->items()[0].is_list())
    read_coordinates(anchors->items()[0], dimension);
  const auto shape = generate.find("shape");
  return dimension == 3 || (shape && shape->is_text() && shape->text() == "cube") ? 3 : 2;
}

Shape read_shape(const Field& generate, int dimension) {
  constexpr std::array shapes{Shape::box, Shape::box, Shape::grid, Shape::c,
                              Shape::o,   Shape::c,   Shape::o};
  const Field shape = generate.get("shape", dimension == 3 ? "cube" : "square");
  const std::size_t choice = shape.choice({"square", "cube", "grid", "C", "O", "c", "o"});
  if (choice == 1 && dimension == 2)
    shape.fail("a cube has three dimensions, and this problem has two; write \"square\"");
  return shapes[choice];
}

}  // namespace

void check_generator_keys(const Field& generate, bool nodes_given, bool ranges_given,
                          Warnings& warnings) {
  generate.allow(
      {"sensors", "anchors", "dimension", "shape", "radius", "degree", "noise", "outliers"});
  for (const char* key : {"sensors", "dimension", "shape"})
    if (const auto field = generate.find(key); field && nodes_given)
      warnings.push_back(field->say("has no effect, since the nodes are given"));
  for (const char* key : {"radius", "degree"})
    if (const auto field = generate.find(key); field && ranges_given)
      warnings.push_back(field->say("has no effect, since the table of ranges gives the pairs"));
}

Placement read_placement(const Field& generate) {
  constexpr auto most = static_cast<std::int64_t>(limits::nodes);
  Placement placement;
  placement.sensors = generate.get("sensors", std::int64_t{10}).whole(1, most);
  placement.dimension =
      static_cast<int>(generate.get("dimension", implied_dimension(generate)).whole(2, 3));
  placement.shape = read_shape(generate, placement.dimension);
  const Field anchors =
      generate.get("anchors", corner_list(placement.dimension, generate.value().where));
  if (!anchors.is_list()) {
    placement.anchors = static_cast<std::size_t>(anchors.whole(0, most));
    return placement;
  }
  std::vector<Point> points;
  for (const Field& item : anchors.items())
    points.push_back(read_coordinates(item, placement.dimension));
  placement.anchors = points;
  return placement;
}

Reach read_reach(const Field& generate, bool like_paper) {
  const auto radius = generate.find("radius");
  const auto degree = generate.find("degree");
  if (radius && degree) {
    // A flag cannot remove a key, so it overrules the one in the file.
    const auto by_flag = [](const Field& f) { return f.value().where.source.starts_with("--"); };
    if (by_flag(*radius) == by_flag(*degree))
      degree->fail("a radius and a degree each say which pairs are measured; keep one of the two");
    generate.value().erase(by_flag(*radius) ? "degree" : "radius");
  }
  if (generate.find("radius") || (like_paper && !generate.find("degree")))
    return Radius{generate.get("radius", 0.5).positive()};
  const Field mean = generate.get("degree", std::int64_t{12});
  if (mean.positive() > limits::degree)
    mean.fail(fmt::format("the limit is {} neighbours; write a smaller degree", limits::degree));
  return MeanDegree{mean.number()};
}

Noise read_noise(const Field& generate, bool like_paper) {
  const Field field = generate.table("noise");
  if (!field.is_table()) {
    if (field.is_text() ? field.text() != "none" : field.number() != 0)
      field.fail(R"(write "none", or a table such as { on = "range", sigma = 0.02 })");
    return {};
  }
  field.allow({"on", "sigma", "relative", "variance_ratio"});
  if (!field.find("sigma") && !field.find("relative") && !field.find("variance_ratio")) {
    const bool squared = field.get("on", like_paper ? "squared-range" : "range").text() != "range";
    field.get(squared ? "variance_ratio" : "relative", 0.05);
  }
  Noise noise;
  const char* usual = field.find("variance_ratio") ? "squared-range" : "range";
  noise.on_squares = field.get("on", usual).choice({"range", "squared-range"}) == 1;
  if (const auto sigma = field.find("sigma"))
    noise.sigma = read_extent(*sigma);
  if (const auto relative = field.find("relative"))
    noise.relative = relative->is_text() ? relative->probability() : read_extent(*relative);
  if (const auto ratio = field.find("variance_ratio"))
    noise.variance_ratio = read_extent(*ratio);
  return noise;
}

Outliers read_outliers(const Field& generate) {
  const auto field = generate.find("outliers");
  if (!field)
    return {};
  if (!field->is_table())
    return {field->probability()};
  field->allow({"share", "size"});
  Outliers outliers{field->need("share", "\"5%\"").probability()};
  if (const auto size = field->find("size"))
    outliers.size = read_extent(*size);
  return outliers;
}

}  // namespace adlm
