// From a program as it was parsed to its graph and its final list of checks.
#pragma once

#include "cfg/graph.hpp"

namespace ellcone::cfg {

/// Builds the graph without the program's deferred index checks if all its indices come out constant, as the
/// first release demanded. Otherwise adds those checks to the program first. Throws InputError.
Graph lower(syntax::Program& program, RoundingModel rounding = RoundingModel::Current);

/// Gives the program the checks that lower() would, also if it has no graph.
void settle_checks(syntax::Program& program);

}  // namespace ellcone::cfg
