// Where a compiled program may not fail as the report says. The counterexample's first comment owns up to it.
#pragma once

#include <string>
#include <vector>

#include "c_replay/build_plan.hpp"

namespace ellcone::c {

/// Each is a paragraph without line ends.
std::vector<std::string> caveats_of(const Translation& translation, const Recording& recording,
                                    const ReplayBuild& build, const BuildPlan& plan);

}  // namespace ellcone::c
