// Karr's analysis of affine equalities. It proposes forms, and the ascent proves them.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

/// For each location of the region, a basis of the forms in `variables` that have one value there.
std::map<LocationId, std::vector<SparseVector>> constant_forms(const Store& store, const Region& region,
                                                               const std::set<Var>& variables);

/// The equalities of several variables, each a form that is zero, that the constraints at a location state.
std::vector<LinearForm> equalities_at(const Store& store, LocationId location);

}  // namespace ellcone::engine
