// Changes of coordinates that part what a loop conserves from what it contracts.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

/// For each pack that has no bound and leaves some direction alone, adds ghosts for the forms that its
/// matrices conserve and for those that they act on, with constraints that tie the ghosts to their forms. Two
/// estimates that pull together while their mean drifts get a + b and a - b. False if it adds none.
bool add_ghosts(Store& store, const Region& region);

/// The form with the variables that ghosts stand in for replaced, by the equalities at a location.
SparseVector in_ghosts(const Store& store, LocationId location, const SparseVector& form);

}  // namespace ellcone::engine
