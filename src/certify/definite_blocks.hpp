// The structure of sparse symmetric matrices.
#pragma once

#include "numeric/sparse.hpp"

namespace ellcone::certify {

bool fits_columns(const SparseMatrix& matrix, std::size_t columns);
/// Implies that the matrix is square.
bool is_symmetric(const SparseMatrix& matrix);

/// The finest partition of a symmetric matrix's indices with no entry between two parts. Each is increasing.
std::vector<std::vector<Index>> connected_blocks(const SparseMatrix& matrix);
/// The entries at `indices`, which are increasing, each renumbered by its place among them.
SparseVector restricted(const SparseVector& vector, const std::vector<Index>& indices);
/// The rows and columns at `indices`, likewise.
SparseMatrix principal_part(const SparseMatrix& matrix, const std::vector<Index>& indices);

/// rows * matrix * rows'
SparseMatrix congruence(const SparseMatrix& rows, const SparseMatrix& matrix);

}  // namespace ellcone::certify
