// Accumulators are the variables that add up increments which differ from one iteration to the next.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

/// Sorted.
std::vector<Var> accumulators_of(const Store& store, const Region& region);

/// Those of a walk in many dimensions, which one cone holds and templates would only be slow on.
std::set<Var> wide_walk(const Store& store, const Region& region);

}  // namespace ellcone::engine
