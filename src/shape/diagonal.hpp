// Diagonal shapes, by Schur's test, which bounds a matrix's gain through weighted sums of its rows and
// columns. A Lyapunov shape is dense in general. For a large sparse system, such as a discretised rod, a
// diagonal one keeps every later step and the certificate sparse.
#pragma once

#include <vector>

#include "numeric/sparse.hpp"

namespace ellcone::shape {

struct DiagonalShape {
  SparseMatrix matrix;
  double gain = 0;  ///< Bounds every matrix's gain, and may be one or more.
};

/// The identity, or a diagonal that contracts clearly better. The work is linear in the entries.
DiagonalShape diagonal_shape(const std::vector<SparseMatrix>& matrices);

}  // namespace ellcone::shape
