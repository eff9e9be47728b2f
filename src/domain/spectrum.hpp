// Floating-point estimates from eigenvalues. They only propose: the callers certify.
#pragma once

#include <optional>

#include "numeric/sparse.hpp"

namespace ellcone::domain {

/// About the largest eigenvalue of a semidefinite matrix, of any magnitude.
std::optional<Rational> largest_eigenvalue(const SparseMatrix& matrix);

/// An s that bounds u' matrix u + 2 u.linear by `limit` on the unit ball, in that s I - matrix is definite
/// and s + linear' (s I - matrix)^-1 linear < limit. The matrix is semidefinite and the limit at most one.
std::optional<Rational> ball_multiplier(const SparseMatrix& matrix, const SparseVector& linear,
                                        const Rational& limit);

}  // namespace ellcone::domain
