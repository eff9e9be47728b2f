// Encloses the integer terms of a long transition in one sweep. A block of fixed-point samples has hundreds,
// and each check on it repeats them. Rewriting the transition and solving linear programmes for each term
// would cost the cube of their number. Here an argument's range is that of its part in the variables, which a
// search can bound, plus interval arithmetic on the rest.
#pragma once

#include "engine/workspace.hpp"

namespace ellcone::engine {

/// False, with nothing done, unless the transition is that long and has no other terms.
bool enclose_long_path(Workspace& workspace, TransitionId id);

}  // namespace ellcone::engine
