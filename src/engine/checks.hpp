// Shows that no run takes a transition, most often one to a failed check.
#pragma once

#include "engine/support/refiner.hpp"

namespace ellcone::engine {

/// Gives the transition a refutation if it finds one, adding constraints at its source as needed.
void refute_transition(Store& store, Refiner& refiner, TransitionId id);

}  // namespace ellcone::engine
