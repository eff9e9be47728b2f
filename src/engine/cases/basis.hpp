// The strategy for ill-conditioned filters. Where poles crowd together, as in a narrow filter in direct form,
// a search pays more for its own rounding than the true range is worth. The cure is to analyse the same loop
// in its input-normal form, of which the program's variables are only outputs.
#pragma once

#include "engine/cases/plan.hpp"

namespace ellcone::engine {

/// A quick test, which spares most loops the making of a plan.
bool may_be_ill_conditioned(const Store& store, const Region& loop);

/// False if the plan's loop has no such filter. No move can follow this one.
bool change_to_normal_basis(Plan& plan);

}  // namespace ellcone::engine
