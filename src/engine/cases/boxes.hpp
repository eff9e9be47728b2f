// The strategies whose cells each get a box by subdivision, and nothing dearer, so that there can be many.
// Each returns false, and may have spoilt the plan, if it has nothing to split.
#pragma once

#include "engine/cases/evidence.hpp"

namespace ellcone::engine {

/// Cells of a value that the innermost loop's curved terms read but never change, such as the number whose
/// root Newton's iteration seeks. An outer loop may change it.
bool split_by_parameter(Plan& plan);

/// A cell for each iteration of a curved loop of known length, which is then followed step by step.
bool split_by_iteration(Plan& plan);

/// Unwinds a nest of loops whose count is not known, but which simulated runs soon leave, as one that
/// iterates until it converges. Each tuple of counts gets a cell, and so does all that lies beyond what runs
/// reach. If those last cells prove empty, the loops end.
bool unwind(Plan& plan, Evidence& evidence);

}  // namespace ellcone::engine
