// The input-normal form of a linear system (Mullis and Roberts, 1976): coordinates in which the
// controllability Gramian is the identity. No step stretches a vector there, and the inputs reach about as
// far in every direction, so doubles are enough for any structure of a filter.
#pragma once

#include "shape/propose.hpp"

namespace ellcone::shape {

/// Whether the powers of a square matrix grow large. It is a quick test, which most systems fail.
bool has_large_transient(const SparseMatrix& matrix);

/// A lower triangular L, in binary fractions, such that x = L z puts the mode in that form. Its generators
/// stand for all that is ever added to the state. Nothing if the mode does not contract, or if its own
/// coordinates are good enough for doubles.
std::optional<SparseMatrix> propose_input_normal_basis(const Mode& mode);

}  // namespace ellcone::shape
