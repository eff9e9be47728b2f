// Lowers the bounds of linear constraints that hold already.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

/// Policy iteration on all the region's constraints: find each transition's best multipliers, then the least
/// bounds that those multipliers keep. A constraint that is out of force comes into force once every
/// transition bounds it.
void descend(Store& store, const Region& region);

/// Widening loses variables that hold each other in check, as each jump raises the others. This presumes a
/// vast range for those that have none, takes the multipliers that suit it, and solves for the least bounds.
/// False if that bounds nothing.
bool recover(Store& store, const Region& region);

}  // namespace ellcone::engine
