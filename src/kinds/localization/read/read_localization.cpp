#include "adlm/kinds/localization/read/read_localization.hpp"

#include <fmt/format.h>

#include "adlm/kinds/localization/localization.hpp"
#include "adlm/kinds/localization/read/read_nodes.hpp"
#include "adlm/kinds/localization/read/read_survey.hpp"

namespace adlm {
namespace {

CostChoice read_cost(const Field& problem) {
  CostChoice cost{static_cast<CostKind>(
      problem.get("cost", "range").choice({"range", "squared-range", "huber", "cauchy"}))};
  if (cost.kind == CostKind::huber || cost.kind == CostKind::cauchy)
    problem.need("outlier_scale", "0.3, about twice the noise of a good range");
  if (const auto scale = problem.find("outlier_scale"))
    cost.outlier_scale = scale->positive();
  return cost;
}

Point read_start_point(const Field& start, const Survey& survey) {
  const std::vector<double> numbers = start.numbers();
  if (std::ssize(numbers) != survey.dimension)
    start.fail(fmt::format("the problem is in {0}-D; give {0} coordinates", survey.dimension));
  Point point{};
  std::ranges::copy(numbers, point.begin());
  return point;
}

Point read_geodetic_start(const Field& start, const Earth& earth, const Survey& survey) {
  int dimension = survey.has_heights ? 3 : 2;
  const Point point = earth.local(read_geodetic(start, dimension));
  // A list has no names to show that it is in metres, or has the longitude first.
  double extent = 1000;
  for (const Range& range : survey.ranges)
    extent = std::max(extent, range.range);
  for (const Site& site : survey.sites)
    if (site.anchor && site.position)
      extent = std::max(extent, std::sqrt(squared_length(*site.position, {})));
  if (const double distance = std::sqrt(squared_length(point, {}));
      start.is_list() && distance > 10 * extent)
    start.fail(
        fmt::format("as latitude and longitude, this is {:.0f} km from the anchors; name its "
                    "parts, as in {{ lat = {:.4f}, lon = {:.4f}{} }}",
                    distance / 1000, earth.origin()[1], earth.origin()[0],
                    survey.has_heights ? fmt::format(", height = {:.0f}", earth.origin()[2]) : ""));
  return point;
}

std::vector<Point> read_start(const Field& start, const Survey& survey, ReadContext& context) {
  if (!start.is_text())
    return std::vector<Point>(survey.sites.size(),
                              survey.earth ? read_geodetic_start(start, *survey.earth, survey)
                                           : read_start_point(start, survey));
  if (start.text() == "auto")
    return {};
  if (start.text() != "truth")
    return read_start_table(context.inputs.open(start), survey, context.warnings);
  std::vector<Point> points;
  for (const Site& site : survey.sites) {
    if (!site.position)
      start.fail(fmt::format(R"(sensor "{}" has no true position; give it one, or use "auto")",
                             survey.names[points.size()]));
    points.push_back(*site.position);
  }
  return points;
}

}  // namespace

std::unique_ptr<Problem> read_localization(const Field& problem, ReadContext& context) {
  std::vector<std::string> keys = survey_keys();
  keys.insert(keys.begin(), {"kind", "cost", "outlier_scale", "start"});
  problem.allow(keys);
  const CostChoice cost = read_cost(problem);
  Survey survey = read_survey(problem, context);
  if (cost.kind == CostKind::squared_range && !survey.model.is_plain())
    problem.get("cost", "range")
        .fail(fmt::format(
            R"("squared-range" compares squares of distances, and cannot take {}; write "range", "huber" or "cauchy")",
            survey.model.path_loss ? "signal strengths" : "an offset"));
  std::vector<Point> start = read_start(problem.get("start", "auto"), survey, context);
  return std::make_unique<Localization>(std::move(survey), cost, std::move(start), context.seed);
}

}  // namespace adlm
