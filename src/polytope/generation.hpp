// Finds the facets that an inductive polytope needs, by column generation. The multipliers that bound a facet
// after a transfer add up some of the source's facets. Their sum is the direction in which that bound really
// asks about the source, and a facet of its own answers better than the sum does. So directions are followed
// back from the goals, as in support-function refinement; but here they close on each other, and so a
// guarded system's tree of paths never has to be unfolded.
#pragma once

#include "polytope/invariant.hpp"

namespace ellcone::polytope {

struct Effort {
  bool tightens = true;  ///< If not, the sides need only hold, and the failures are the goals.
  double tolerance = 0;  ///< It stops when doubling its work gains less than this share of a width.
  double work = 0;
  std::size_t facets = 0;
};

/// True if the sides hold. The invariant is then padded, and has only the facets that they need.
bool generate_facets(Invariant& invariant, const Effort& effort);

}  // namespace ellcone::polytope
