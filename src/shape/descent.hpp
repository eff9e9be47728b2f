// Improves a shape for several matrices without a solver, at a cost that is cubic in the dimension.
#pragma once

#include "shape/frame.hpp"

namespace ellcone::shape {

/// Refines the frame towards a worst gain below one, and then towards a small invariant.
void descend(Frame& frame);

double worst_gain(const std::vector<Matrix>& matrices);

}  // namespace ellcone::shape
