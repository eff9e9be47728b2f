// Turns what a transition's guards imply into lemmas: a refutation, or narrower ranges for its variables.
// Cones and searches read only ranges, so this is how they learn of a guard on several variables.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

void narrow_transition(Store& store, TransitionId id);
/// Each live transition of the region that has a guard.
void narrow_transitions(Store& store, const Region& region);

}  // namespace ellcone::engine
