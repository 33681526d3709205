#pragma once

#include "adlm/input/field.hpp"
#include "adlm/kinds/localization/read/read_ranges.hpp"

/// The keys of [problem] that say what the readings are.
namespace adlm {

/// `offset` and `path_loss`, for a survey that has its nodes.
MeasurementModel read_measurement_model(const Field& problem, const Survey& survey);

/// `readings`, `moving` and `window`.
ReadingOptions read_reading_options(const Field& problem);

}  // namespace adlm
