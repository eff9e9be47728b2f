// The worklist fixpoint for linear facts.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

/// Raises the bounds of `goals`, none of which is in force, from nothing until every step keeps them. Those
/// that do not settle stay out of force. It also finds the steps and locations that no run reaches.
void ascend(Knowledge& knowledge, const Region& region, const std::vector<FactId>& goals);

/// Refutes a step if it can, and else gives it the ranges that its guards imply.
void narrow_step(Knowledge& knowledge, StepId id);
void narrow_steps(Knowledge& knowledge, const Region& region);

}  // namespace ellcone::engine
