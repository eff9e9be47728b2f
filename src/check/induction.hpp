// Checks the proof about one graph, but for the constraints that are Inherited or ByCases (see lemmas.hpp).
// Each rule assumes the constraints and cones of earlier states of a run only, so by
// induction on the run's length they all hold, and no run takes a transition that is not live.
#pragma once

#include "check/transition.hpp"

namespace ellcone::check {

/// Returns the ranges that the proof shows at each location. Throws Refusal.
std::vector<Box> check_proof(const Setting& setting);

}  // namespace ellcone::check
