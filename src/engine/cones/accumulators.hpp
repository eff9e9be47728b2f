// Picks the accumulators whose increments differ from one iteration to the next. Those make a walk, which a
// cone bounds better than linear constraints do.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

/// Sorted.
std::vector<Var> accumulators_of(const Store& store, const Region& region);

/// Those of a walk in many dimensions, which one cone holds and templates would only be slow on.
std::set<Var> wide_walk(const Store& store, const Region& region);

}  // namespace ellcone::engine
