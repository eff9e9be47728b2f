// Shows that no run takes a transition, most often one to a failed check. It tries the cheapest way first:
// the constraints at the source, tangents of its cones, a bound on each norm in the guards, and last a
// support-function search in the direction of each guard.
#pragma once

#include "engine/support/refiner.hpp"

namespace ellcone::engine {

/// Gives the transition a refutation if it finds one, adding constraints at its source as needed.
void refute_transition(Store& store, SupportRefiner& refiner, TransitionId id);

}  // namespace ellcone::engine
