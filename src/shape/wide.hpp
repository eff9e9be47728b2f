// Dense matrices of GMP floats. The poles of a narrow filter in direct form lie so close together that its
// shape's axes differ by more than doubles can resolve. A Frame then keeps its change of coordinates in
// these.
#pragma once

#include <algorithm>

#include "shape/dense.hpp"

namespace ellcone::shape {

/// Never empty. A result has the precision of the first operand.
using WideMatrix = Grid<mpf_class>;

WideMatrix to_wide(const SparseMatrix& matrix, std::size_t columns, unsigned bits);
template <typename Number>
WideMatrix to_wide(const Grid<Number>& matrix, unsigned bits) {
  WideMatrix result(matrix.rows(), matrix.columns(), mpf_class(0, bits));
  std::copy(matrix.entries().begin(), matrix.entries().end(), result.entries().begin());
  return result;
}
/// Entries beyond the range of doubles become infinite or zero.
Matrix to_dense(const WideMatrix& matrix);

WideMatrix operator*(const WideMatrix& a, const WideMatrix& b);
/// The diagonal must have no zero.
WideMatrix inverse_of_lower(const WideMatrix& lower);

}  // namespace ellcone::shape
