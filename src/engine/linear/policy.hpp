// Policy iteration on template constraints (Costan, Gaubert, Goubault, Martel and Putot, CAV 2005). A policy
// fixes the Farkas multipliers of each transition, which makes every bound an affine function of the others.
// The least solution of those equations is an invariant, and the best multipliers for it are the next policy.
// Unlike narrowing, this jumps straight to bounds that plain iteration would only approach.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

void lower_bounds(Store& store, const Region& region, std::vector<ConstraintId> goals);

/// For goals whose bounds are only assumed: each one that it lowers has a reason.
void solve_one_policy(Store& store, const Region& region, std::vector<ConstraintId> goals);

}  // namespace ellcone::engine
