// The part of the rule for proof::Enclosure that follows an integer term's argument with the slope one.
// Rounding to an integer moves a number by less than one, wherever it lies, so a shift inside a recursive
// filter is affine but for a small input. A wrap, or a remainder by a constant, moves it by a whole number of
// periods, and so is affine while its argument stays within one of them.
#pragma once

#include "cfg/graph.hpp"

namespace ellcone::certify {

/// Contains an integer term or a Modulo, less its first argument, whenever the arguments lie in their ranges.
Range less_its_argument(const cfg::Local& term, const std::vector<Range>& arguments);

}  // namespace ellcone::certify
