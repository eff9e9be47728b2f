// The elementary functions of one argument, for which cfg::is_curve holds, by their series in integers.
#pragma once

#include "cfg/graph.hpp"
#include "check/work.hpp"

namespace ellcone::check {

/// Contains the function's value, to 40 digits or more.
Range curve_at(cfg::Local::Kind kind, const Rational& x, Work& work);
/// Contains its values on the range. That is [-1, 1] for a sine or a cosine.
Range curve_over(cfg::Local::Kind kind, const Range& x, Work& work);
/// The same, but tight also for a sine or a cosine of a range narrower than pi.
Range curve_image(cfg::Local::Kind kind, const Range& x, Work& work);
/// Contains its derivative on a range where it is defined, given `values` from curve_image.
Range first_derivative(cfg::Local::Kind kind, const Range& x, const Range& values, Work& work);
/// Contains its second derivative on a bounded range, given bounded `values` from curve_over.
Range second_derivative(cfg::Local::Kind kind, const Range& x, const Range& values);

}  // namespace ellcone::check
