// Shapes for marginally stable loops, such as rotations, where the best gain is exactly one. Bounded inputs
// can then add up only linearly, which a cone with a slope holds. A gain just above one would give no bound
// at all, so these shapes are found in exact arithmetic and are not rounded afterwards.
#pragma once

#include "shape/system.hpp"

namespace ellcone::shape {

/// Whether every matrix certifiably has at most this gain under the shape.
bool all_within_gain(const std::vector<SparseMatrix>& matrices, const SparseMatrix& shape,
                     const Rational& gain);

/// The exact fixed point of the modes' mean, or zero if none is found.
SparseVector exact_centre(const Problem& problem);

/// `marginal` lists the system's matrices whose spectral radius is one, as far as doubles can tell.
Proposal propose_preserving(const Problem& problem, const System& system,
                            const std::vector<std::size_t>& marginal);

}  // namespace ellcone::shape
