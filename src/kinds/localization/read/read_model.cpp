#include "adlm/kinds/localization/read/read_model.hpp"

#include <cmath>

namespace adlm {
namespace {

PathLoss read_path_loss(const Field& field) {
  if (!field.is_table()) {
    if (!field.is_text() || field.text() != "fit")
      field.fail(R"(write "fit", or a table such as { at_1m = -40, exponent = 2.5 })");
    return {.fitted = true};
  }
  field.allow({"at_1m", "exponent", "fit"});
  const Field at_1m = field.need("at_1m", "-40");
  const Field exponent = field.need("exponent", "2.5");
  if (std::abs(at_1m.number()) > 300)
    at_1m.fail("is not a power in dBm; write the one received at 1 m, such as -40");
  if (exponent.positive() > 10)
    exponent.fail("is too large; it is 2 in free space, and seldom above 6");
  const auto fit = field.find("fit");
  return {at_1m.number(), exponent.number(), fit && fit->flag()};
}

}  // namespace

MeasurementModel read_measurement_model(const Field& problem, const Survey& survey) {
  const Field offset = problem.get("offset", "none");
  MeasurementModel model{static_cast<Offset>(offset.choice({"none", "common", "per-node"}))};
  const auto path_loss = problem.find("path_loss");
  if (!path_loss)
    return model;
  model.path_loss = read_path_loss(*path_loss);
  if (model.offset != Offset::none)
    offset.fail(
        R"(an offset is a length, and with path_loss the readings are powers; remove it, since path_loss = "fit" finds their common level)");
  if (model.path_loss->fitted && std::ranges::count(survey.sites, true, &Site::anchor) < 2)
    path_loss->fail(
        "with fewer than two anchors a larger map and a stronger signal fit alike; give at_1m and "
        "exponent, or add anchors");
  if (const TableUnit* unit = find_unit(survey.unit))
    model.metres_per_unit = unit->to(*find_unit("m"), 1);
  return model;
}

ReadingOptions read_reading_options(const Field& problem) {
  ReadingOptions options{.medians =
                             problem.get("readings", "mean").choice({"mean", "median"}) == 1};
  if (const auto moving = problem.find("moving"))
    options.motion.nodes = moving->is_list() ? moving->items() : std::vector{*moving};
  options.motion.window = problem.find("window");
  if (const auto& window = options.motion.window) {
    window->duration();
    if (options.motion.nodes.empty())
      window->fail(
          R"(groups the readings of moving nodes, and there are none; add moving = ["tag"], or remove it)");
  }
  return options;
}

}  // namespace adlm
