// Variable packing, and the cones of each pack. The paper lets groups of variables be analysed apart. Here a
// pack is a group of variables that depend on each other, or all the accumulators of a loop together, as in
// the paper's walk. Each takes the packs upstream of it as inputs.
#pragma once

#include "engine/task.hpp"

namespace ellcone::paper {

/// Chooses a base for each pack of a nest of loops, and iterates its cones to a fixpoint.
void find_loop_cones(engine::Task& task);

/// Takes the cones before a location that is in no loop across to it. After a loop, that removes its counter.
void carry_cones(engine::Task& task);

}  // namespace ellcone::paper
