// Gaussian elimination and characteristic polynomials in rationals, with the work bounded by a count. A
// rotation or an integrator has eigenvalues of modulus exactly one, which doubles cannot tell from slow
// growth or decay, and its shape and centre must meet their equations exactly.
#pragma once

#include <optional>

#include "numeric/sparse.hpp"

namespace ellcone::shape {

/// A basis of the vectors orthogonal to every row. Nothing if the numbers grow too large.
std::optional<std::vector<SparseVector>> null_space(const SparseMatrix& rows, std::size_t columns);

/// Some x with matrix x = right, if one is found. The matrix is square.
std::optional<SparseVector> solve_exactly(SparseMatrix matrix, const SparseVector& right);

/// Where a matrix with no eigenvalue outside the unit circle has those on it.
struct UnitPart {
  std::vector<SparseVector> basis;  ///< Spans their eigenvectors.
  bool is_defective = false;        ///< They have too few eigenvectors, so the powers grow.
};
/// Nothing if the matrix is too large.
std::optional<UnitPart> unit_part(const SparseMatrix& matrix);

}  // namespace ellcone::shape
