// The rule for proof::QuadraticProof, which is Yakubovich's S-procedure: a quadratic is not negative where
// some others are not, if it exceeds a non-negative combination of them everywhere. It lets a cone's
// transition use its guards, so a mode need contract only where it is taken.
#pragma once

#include "certify/transition_context.hpp"

namespace ellcone::certify {

/// Whether |vector|_shape <= radius during the transition. The cones of `whole` must be well formed.
bool checks_quadratic(const proof::Proof& whole, const TransitionContext& context,
                      const std::vector<LinearForm>& vector, const SparseMatrix& shape,
                      const LinearForm& radius, const proof::QuadraticProof& proof);

}  // namespace ellcone::certify
