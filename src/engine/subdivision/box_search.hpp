// Finds bounds that a region keeps, with each transition's image taken by branch and bound, so that no term
// is linearised. It is Kleene's iteration from the entry, sped up by the secant method: each bound at a head
// moves to where the excess of its image over it would vanish.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

using Subdivisions = decltype(proof::ByInduction::subdivisions);

/// Bounds each form both ways at its location, within `work`. Returns how many ends had no bound before.
/// `closed` refutes transitions that no linear proof does.
std::size_t search_box(Store& store, const Region& region,
                       const std::vector<std::pair<LocationId, SparseVector>>& forms, double work,
                       const Subdivisions& closed = {});

}  // namespace ellcone::engine
