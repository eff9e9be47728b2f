// The strategies whose cells each get a box by subdivision, and nothing dearer, so that there can be many.
// Each returns false, and may have spoilt the plan, if it has nothing to split.
#pragma once

#include "engine/cases/plan.hpp"

namespace ellcone::engine {

/// Cells of a value that the innermost loop's curved terms read but never change, such as the number whose
/// root Newton's iteration seeks. An outer loop may change it.
bool split_by_parameter(Plan& plan);

/// A cell for each iteration of a curved loop of known length, which is then followed step by step.
bool split_by_iteration(Plan& plan);

}  // namespace ellcone::engine
