// Least volume as the objective of a semidefinite program. An ellipsoid's volume falls as the determinant of
// its shape rises, but CSDP takes only linear objectives. As in the paper, which follows Ben-Tal and
// Nemirovski, the determinant is bounded by the diagonal of a triangular factor, and that diagonal's
// geometric mean by a binary tree of 2 x 2 blocks.
#pragma once

#include "numeric/sparse.hpp"
#include "sdp/problem.hpp"

namespace ellcone::domain {

/// Makes the problem maximise det(matrix), and so minimise the volume of an ellipsoid of that shape.
void maximize_determinant(sdp::Problem& problem, const sdp::Block& matrix);

/// Requires cap I - matrix to be semidefinite, which keeps the determinant finite round a flat set.
void require_capped(sdp::Problem& problem, const sdp::Block& matrix, double cap);

/// map' matrix map, where `map` has `columns` columns.
sdp::Block pulled_back(const sdp::Block& matrix, const SparseMatrix& map, std::size_t columns);

/// The solver's value for a matrix of unknowns.
SparseMatrix value_of(const sdp::Block& matrix, const sdp::Solution& solution);

}  // namespace ellcone::domain
