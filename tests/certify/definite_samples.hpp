// Seeded exact numbers and matrices, the same with every standard library.
#pragma once

#include <random>

#include "certify/definite_blocks.hpp"

namespace ellcone::samples {

inline SparseVector vector_of(const std::vector<Rational>& values) {
  SparseVector vector;
  for (Index i = 0; i < values.size(); ++i) vector.add(i, values[i]);
  return vector;
}

inline SparseMatrix matrix_of(const std::vector<std::vector<Rational>>& rows) {
  SparseMatrix matrix;
  matrix.reserve(rows.size());
  for (const auto& row : rows) matrix.push_back(vector_of(row));
  return matrix;
}

inline Rational ten_to(long exponent) {
  const Rational magnitude = power(10, static_cast<unsigned>(std::abs(exponent)));
  return exponent < 0 ? Rational(1 / magnitude) : magnitude;
}

inline SparseMatrix plus_identity(SparseMatrix matrix, const Rational& amount) {
  for (Index i = 0; i < matrix.size(); ++i) matrix[i].add(i, amount);
  return matrix;
}

class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}

  long integer(long low, long high) { return low + static_cast<long>(engine_() % (high - low + 1)); }
  bool coin() { return integer(0, 1) == 1; }
  /// Hundredths.
  Rational number(long low, long high) { return fraction(integer(100 * low, 100 * high), 100); }

  SparseVector vector(std::size_t size) {
    SparseVector result;
    for (Index i = 0; i < size; ++i) result.add(i, number(-2, 2));
    return result;
  }

  SparseMatrix matrix(std::size_t rows, std::size_t columns) {
    SparseMatrix result(rows);
    for (SparseVector& row : result) row = vector(columns);
    return result;
  }

  /// Semidefinite, and of at most the given rank.
  SparseMatrix gram(std::size_t size, std::size_t rank) {
    return certify::congruence(matrix(size, rank), identity_matrix(rank));
  }

 private:
  std::mt19937 engine_;
};

}  // namespace ellcone::samples
