// The worklist fixpoint for linear constraints.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

/// Raises the bounds of `goals`, none of which is in force, from nothing until every transition keeps them.
/// Those that do not settle stay out of force. It also finds the transitions and locations that no run
/// reaches.
void ascend(Store& store, const Region& region, const std::vector<ConstraintId>& goals);

/// Refutes a transition if it can, and else gives it the ranges that its guards imply.
void narrow_transition(Store& store, TransitionId id);
void narrow_transitions(Store& store, const Region& region);

}  // namespace ellcone::engine
