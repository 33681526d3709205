#pragma once

#include "adlm/input/field.hpp"
#include "adlm/kinds/localization/survey.hpp"

namespace adlm {

/// Gives a survey of geodetic positions its `earth`, amid the anchors, and makes them local.
void place_on_earth(Survey& survey);

/// Narrows every sensor's box to `bounds`, which is a table such as { z = [0, 2.2] }.
void read_bounds(const Field& bounds, Survey& survey, Warnings& warnings);

}  // namespace adlm
