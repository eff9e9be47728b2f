// Improves a shape for several matrices by quasi-Newton descent (L-BFGS, of Liu and Nocedal) over the
// definite matrices. A step costs the cube of the dimension, where a semidefinite program costs the sixth
// power. It can also aim at what the user sees, the size of the invariant, which is not linear in the shape.
#pragma once

#include "shape/frame.hpp"

namespace ellcone::shape {

/// Refines the frame towards a worst gain below one, and then towards a small invariant.
void descend(Frame& frame);

double worst_gain(const std::vector<Matrix>& matrices);

}  // namespace ellcone::shape
