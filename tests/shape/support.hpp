// Builds problems from decimals, and measures proposals with the certifier alone.
#pragma once

#include <cmath>
#include <numeric>
#include <random>

#include "certify/definite.hpp"
#include "shape/propose.hpp"

namespace ellcone::shape::test {

using Rows = std::vector<std::vector<double>>;

inline Rational decimal(double value) {
  return round_decimal(value, 12, Rounding::Nearest);
}

inline SparseVector vector_of(const std::vector<double>& values) {
  SparseVector vector;
  for (Index i = 0; i < values.size(); ++i) vector.add(i, decimal(values[i]));
  return vector;
}

inline SparseMatrix matrix_of(const Rows& rows, double divisor = 1) {
  SparseMatrix matrix;
  for (const std::vector<double>& row : rows) matrix.push_back(1 / decimal(divisor) * vector_of(row));
  return matrix;
}

/// Starts at zero, and each mode adds an input to the first variable.
inline Problem driven(const std::vector<SparseMatrix>& matrices) {
  Problem problem{.dimension = matrices.front().size(), .entries = {Mode()}};
  for (const SparseMatrix& matrix : matrices) problem.modes.push_back({matrix, {}, {SparseVector::unit(0)}});
  return problem;
}

inline bool has_gain(const Problem& problem, const SparseMatrix& shape, const Rational& gain) {
  for (const Mode& mode : problem.modes) {
    if (!certify::bounds_gain(shape, mode.matrix, shape, gain)) return false;
  }
  // Axes exist only for a definite shape.
  return propose_axes(shape).has_value();
}

/// The same numbers with every standard library.
class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}
  double between(double low, double high) { return low + (high - low) * std::ldexp(engine_(), -32); }
  std::size_t below(std::size_t count) { return engine_() % count; }

 private:
  std::mt19937 engine_;
};

/// T A T^-1 for the T that adds `factor` times variable `from` to variable `to`.
inline void shear(SparseMatrix& matrix, Index to, Index from, const Rational& factor) {
  matrix[to].add_scaled(matrix[from], factor);
  for (SparseVector& row : matrix) row.add(from, -factor * row[to]);
}

/// Applies the same seeded change of coordinates to each matrix.
inline void mix(std::vector<SparseMatrix>& matrices, Random& random, std::size_t shears) {
  const std::size_t size = matrices.front().size();
  for (std::size_t k = 0; k < shears && size > 1; ++k) {
    const auto to = static_cast<Index>(random.below(size));
    const auto from = static_cast<Index>((to + 1 + random.below(size - 1)) % size);
    const Rational factor = fraction(std::lround(random.between(-10, 10)), 10);
    for (SparseMatrix& matrix : matrices) shear(matrix, to, from, factor);
  }
}

/// A product of three reflections in seeded directions, times `gain`, in decimals of four places.
inline SparseMatrix scaled_orthogonal(std::size_t size, double gain, Random& random) {
  Rows rows(size, std::vector<double>(size));
  for (std::size_t i = 0; i < size; ++i) rows[i][(i + 1) % size] = gain;
  for (int reflection = 0; reflection < 3; ++reflection) {
    std::vector<double> normal(size);
    for (double& entry : normal) entry = random.between(-1, 1);
    const double square = std::inner_product(normal.begin(), normal.end(), normal.begin(), 0.0);
    for (std::vector<double>& row : rows) {
      const double along = std::inner_product(row.begin(), row.end(), normal.begin(), 0.0);
      for (std::size_t j = 0; j < size; ++j) row[j] -= 2 * along / square * normal[j];
    }
  }
  for (std::vector<double>& row : rows) {
    for (double& entry : row) entry = std::round(entry * 1e4);
  }
  return matrix_of(rows, 1e4);
}

}  // namespace ellcone::shape::test
