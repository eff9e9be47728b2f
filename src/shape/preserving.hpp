// Shapes under which the worst gain is exactly one. Rounding would spoil these, so they are exact.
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
