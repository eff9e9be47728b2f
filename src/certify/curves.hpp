// The elementary functions of one argument, for which cfg::is_curve holds, in interval arithmetic by MPFI.
// Each range is a little wider than MPFI's, so that a checker with another method can confirm it.
#pragma once

#include "cfg/graph.hpp"

namespace ellcone::certify {

/// Contains the function's value, to about 21 digits.
Range curve_at(cfg::Local::Kind kind, const Rational& argument);
/// Contains its values on the range. That is [-1, 1] for a sine or a cosine.
Range curve_over(cfg::Local::Kind kind, const Range& argument);
/// Contains its second derivative on a range, given bounded `values` from curve_over.
Range curvature(cfg::Local::Kind kind, const Range& argument, const Range& values);

}  // namespace ellcone::certify
