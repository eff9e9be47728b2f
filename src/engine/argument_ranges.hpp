// First guesses for the ranges of the arguments of a loop's terms, which the pass term-ranges then validates.
#pragma once

#include "engine/workspace.hpp"

namespace ellcone::engine {

/// By transition and local, a range for each argument.
using ArgumentRanges = std::map<TransitionId, std::map<std::uint32_t, std::vector<Range>>>;

/// From trial runs, but for the arguments that read only inputs and parameters, whose ranges are known.
ArgumentRanges guess_argument_ranges(Workspace& workspace, const Region& region);

/// Moves each end out by a share of the width, but not across zero, where quotients and roots change.
Range inflated(const Range& range, const Rational& share);

}  // namespace ellcone::engine
