// Lengths in a shape's norm, |v| = sqrt(v' shape v), and the roundings that keep a cone's numbers short.
// Exact rationals would grow longer at each iteration of a fixpoint. So a length or a radius is rounded up,
// which only enlarges a cone, and a centre is rounded freely before the radius is worked out from it.
#pragma once

#include "numeric/sparse.hpp"

namespace ellcone::domain {

/// The digits of a square root that is not rational.
inline constexpr int root_digits = 7;

/// Exact where the length is rational.
Rational length_up(const SparseMatrix& shape, const SparseVector& vector);
/// Whether sqrt(square) <= limit, exactly.
bool root_is_within(const Rational& square, const Rational& limit);

/// The value itself if it is short, else a decimal just above it.
Rational short_up(const Rational& value);
/// Decimals within a millionth of `scale` of the vector, in the shape's norm.
SparseVector rounded(const SparseMatrix& shape, const SparseVector& vector, const Rational& scale);
/// The vector itself if its entries are short, else as `rounded`.
SparseVector shortened(const SparseMatrix& shape, SparseVector vector, const Rational& scale);

SparseMatrix scaled(const Rational& factor, SparseMatrix matrix);

}  // namespace ellcone::domain
