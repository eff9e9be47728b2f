// Shows that no run takes a step, most often one to a failed check.
#pragma once

#include "engine/refine/refiner.hpp"

namespace ellcone::engine {

/// Gives the step a refutation if it finds one, adding facts at its source as needed.
void refute_step(Knowledge& knowledge, Refiner& refiner, StepId id);

}  // namespace ellcone::engine
