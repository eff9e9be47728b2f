#include "domain/shapes.hpp"

#include "certify/definite.hpp"
#include "certify/definite_blocks.hpp"
#include "domain/whitening.hpp"

namespace ellcone::domain {
namespace {

/// Entries that are that many digits below their diagonal are noise, and become zero.
SparseMatrix round_symmetric(const SparseMatrix& matrix, int digits) {
  const Rational squared_precision = power(100, digits);
  SparseMatrix result(matrix.size());
  for (Index row = 0; row < matrix.size(); ++row) {
    for (const auto& [column, value] : matrix[row]) {
      if (value * value * squared_precision < matrix[row][row] * matrix[column][column]) continue;
      result[row].add(column, round_decimal(value, digits, Rounding::Nearest));
    }
  }
  return result;
}

}  // namespace

std::optional<SparseMatrix> approximate_inverse(const SparseMatrix& matrix) {
  const std::optional<SparseMatrix> white = whitening(matrix);
  if (!white) return std::nullopt;
  return multiply(transpose(*white, matrix.size()), *white);
}

std::optional<Shape> short_shape(const SparseMatrix& matrix, int least_digits) {
  const std::optional<SparseMatrix> white = whitening(matrix);
  if (!white) return std::nullopt;
  const SparseMatrix identity = identity_matrix(matrix.size());
  const Rational closeness = 1 + 50 / power(10, least_digits);
  for (int digits = least_digits; digits <= 112; digits *= 2) {
    SparseMatrix shape = round_symmetric(matrix, digits);
    // A matrix that is congruent to one near the identity is definite.
    const SparseMatrix whitened = certify::congruence(*white, shape);
    if (certify::bounds_gain(whitened, identity, identity, closeness) &&
        certify::bounds_gain(identity, identity, whitened, closeness)) {
      return std::make_shared<const SparseMatrix>(std::move(shape));
    }
  }
  return std::nullopt;
}

}  // namespace ellcone::domain
