// Exact products of matrices, and the test for semidefiniteness.
#pragma once

#include "check/work.hpp"

namespace ellcone::check {

/// value * 2^exponent
Rational shifted(const Rational& value, long exponent);
/// The least e with value <= 2^e, for a positive value.
long log2_above(const Rational& value);

/// Whether the matrix has `size` rows, and no entry past `size` columns.
bool is_square(const SparseMatrix& matrix, std::size_t size);
/// |weights' matrix|_2 squared
Rational squared_image(const SparseMatrix& matrix, const SparseVector& weights, Work& work);
/// rows * shape * rows'. The shape is square, and has a row for each column of `rows`.
SparseMatrix congruence(const SparseMatrix& rows, const SparseMatrix& shape, Work& work);
/// factor * a - b
SparseMatrix scaled_difference(const Rational& factor, const SparseMatrix& a, const SparseMatrix& b,
                               Work& work);
/// True only if the matrix, which is square and symmetric, is positive semidefinite.
bool is_semidefinite(const SparseMatrix& matrix, Work& work);

}  // namespace ellcone::check
