// The rules for a rounding error, which rest on two facts. A rounding never crosses a number of its format,
// and it moves a value by no more than its distance from any such number, or a little more if it goes through
// a wider format.
#pragma once

#include "cfg/graph.hpp"
#include "check/work.hpp"

namespace ellcone::check {

struct RoundingRanges {
  Range error;
  Range computed;  ///< Of the error plus its summands.
  Range step;      ///< Of the error plus its increments.
};

/// For an Error local, on these ranges of its arguments.
RoundingRanges enclose_rounding(const cfg::Local& local, const std::vector<Range>& arguments, Work& work);

}  // namespace ellcone::check
