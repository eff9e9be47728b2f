// Geometric growth is convex in the count of iterations, so no one convex invariant follows it for long. This
// splits a long loop by its counter into stretches, in each of which the pass slow-growth finds a line. With
// a growth of e^L in all, n stretches overstate it by about L*L / 2n.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

struct Stretches {
  refinement::SplitByCondition split;
  std::set<Var> variables;  ///< Those that grow.
};

/// For a loop of the program's graph. Nothing unless it has a known length, and a gain just above one.
std::optional<Stretches> choose_stretches(const Store& store, const Region& region);

}  // namespace ellcone::engine
