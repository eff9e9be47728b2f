// Karr's analysis of affine equalities ("Affine relationships among variables of a program", 1976), in the
// form that tracks a basis of each location's affine hull. It only proposes templates, which widening then
// proves.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

/// For each location of the region, a basis of the forms in `variables` that have one value there.
std::map<LocationId, std::vector<SparseVector>> constant_forms(const Store& store, const Region& region,
                                                               const std::set<Var>& variables);

/// The forms in the state that two opposite guards of a transition hold at zero.
std::vector<LinearForm> guard_equalities(const Store& store, TransitionId id);

/// The equalities of several variables, each a form that is zero, that the constraints at a location state.
std::vector<LinearForm> equalities_at(const Store& store, LocationId location);

/// The form with the variables that ghosts stand in for replaced, by the equalities at a location.
SparseVector in_ghosts(const Store& store, LocationId location, const SparseVector& form);

}  // namespace ellcone::engine
