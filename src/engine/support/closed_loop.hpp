// Tight ranges for a feedback loop that saturates now and then.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

/// A search over guarded modes branches too fast to get deep. This one follows a single mode, the closed
/// loop, and charges each other mode for its difference from it, which is small while the guards are barely
/// passed. That takes small ranges to begin with, so they are presumed, from the entry's upwards, until they
/// come out proved. For a loop with one head. False, with nothing changed, if they never do.
bool refine_by_closed_loop(Store& store, const Region& region);

}  // namespace ellcone::engine
