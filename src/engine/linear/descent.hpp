// Lowers the bounds of linear facts that hold already.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

/// Policy iteration on all the region's facts: find each step's best multipliers, then the least bounds that
/// those multipliers keep. A fact that is out of force comes into force once every step bounds it.
void descend(Knowledge& knowledge, const Region& region);

/// Widening loses variables that hold each other in check, as each jump raises the others. This presumes a
/// vast range for those that have none, takes the multipliers that suit it, and solves for the least bounds.
/// False if that bounds nothing.
bool recover(Knowledge& knowledge, const Region& region);

}  // namespace ellcone::engine
