// Which monomials a program's invariants are likely to need. A loop's counters and the parameters that limit
// them have degree one, and each loop that sums a term adds one to its degree; all their monomials up to the
// highest degree are taken. So are the products that the program itself computes, with whatever their
// updates bring in, so that the set is closed.
#pragma once

#include "engine/region.hpp"

namespace ellcone::engine {

/// Lower degrees first. None if no check or range stands to gain, or if they would be too many.
std::vector<refinement::Monomial> likely_monomials(const Store& store, const std::vector<Region>& regions);

}  // namespace ellcone::engine
