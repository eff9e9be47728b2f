// Dense matrices of doubles, with the products, factorisations and norms that the search for a shape needs.
// Their rounding can spoil a proposal, but never a result. Eigen does the work, behind this header so that it
// is compiled once.
#pragma once

#include <optional>
#include <vector>

#include "numeric/sparse.hpp"

namespace ellcone::shape {

/// Stored row by row.
template <typename Number>
class Grid {
 public:
  Grid() = default;
  Grid(std::size_t rows, std::size_t columns, const Number& fill = 0)
      : rows_(rows), columns_(columns), entries_(rows * columns, fill) {}

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  Number& operator()(std::size_t row, std::size_t column) { return entries_[row * columns_ + column]; }
  const Number& operator()(std::size_t row, std::size_t column) const {
    return entries_[row * columns_ + column];
  }
  std::vector<Number>& entries() { return entries_; }
  const std::vector<Number>& entries() const { return entries_; }

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<Number> entries_;
};

template <typename Number>
Grid<Number> transposed(const Grid<Number>& matrix) {
  if (matrix.entries().empty()) return Grid<Number>(matrix.columns(), matrix.rows());
  Grid<Number> result(matrix.columns(), matrix.rows(), matrix(0, 0));
  for (std::size_t i = 0; i < matrix.rows(); ++i) {
    for (std::size_t j = 0; j < matrix.columns(); ++j) result(j, i) = matrix(i, j);
  }
  return result;
}

using Matrix = Grid<double>;
using Vector = std::vector<double>;

Matrix to_dense(const SparseMatrix& matrix, std::size_t columns);
Matrix diagonal_matrix(const Vector& diagonal);
Matrix scaled_identity(std::size_t size, double factor = 1);
/// The columns from `first` up to but not including `last`.
Matrix column_range(const Matrix& matrix, std::size_t first, std::size_t last);
Matrix side_by_side(const Matrix& left, const Matrix& right);

Matrix operator+(Matrix a, const Matrix& b);
Matrix operator-(Matrix a, const Matrix& b);
Matrix operator*(double factor, Matrix matrix);
Matrix operator*(const Matrix& a, const Matrix& b);
Matrix absolute(Matrix matrix);
Matrix mean(const std::vector<Matrix>& matrices);
/// matrix * matrix'
Matrix outer_square(const Matrix& matrix);
/// outer * inner * outer'
Matrix sandwich(const Matrix& outer, const Matrix& inner);

double trace(const Matrix& matrix);
/// The sum of the products of corresponding entries.
double inner_product(const Matrix& a, const Matrix& b);
double frobenius_norm(const Matrix& matrix);
/// The largest singular value of a square matrix; infinite if an entry is not finite.
double spectral_norm(const Matrix& matrix);
Vector row_norms(const Matrix& matrix);
/// Zero for an empty list.
double largest(const Vector& values);

/// The lower triangular L with L L' = matrix, if that is finite and definite.
std::optional<Matrix> cholesky(const Matrix& matrix);
/// The same after adding to the diagonal just enough to outweigh rounding errors.
std::optional<Matrix> padded_cholesky(const Matrix& matrix);
Matrix inverse_of_lower(const Matrix& lower);
/// matrix^-1 right. Not finite if the matrix is singular.
Matrix solve(const Matrix& matrix, const Matrix& right);

/// A symmetric matrix as vectors * diag(values) * vectors', with the values ascending.
struct Spectrum {
  Vector values;
  Matrix vectors;

  /// The matrix with the same eigenvectors and other eigenvalues.
  Matrix with_values(const Vector& replaced) const;
};
std::optional<Spectrum> spectrum_of(const Matrix& symmetric);

}  // namespace ellcone::shape
