// Diagonal shapes, which keep every later step of a large sparse system sparse.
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
