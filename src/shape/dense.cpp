#include "shape/dense.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace ellcone::shape {
namespace {

// Eigen stores by columns, so it sees each of our matrices transposed.
Eigen::Map<const Eigen::MatrixXd> flipped(const Matrix& matrix) {
  return {matrix.entries().data(), static_cast<Eigen::Index>(matrix.columns()),
          static_cast<Eigen::Index>(matrix.rows())};
}

Matrix from_flipped(const Eigen::MatrixXd& matrix) {
  Matrix result(matrix.cols(), matrix.rows());
  std::copy_n(matrix.data(), matrix.size(), result.entries().begin());
  return result;
}

bool is_finite(const Matrix& matrix) {
  return std::ranges::all_of(matrix.entries(), [](double entry) { return std::isfinite(entry); });
}

using SymmetricSolver = Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>;

}  // namespace

Matrix to_dense(const SparseMatrix& matrix, std::size_t columns) {
  Matrix result(matrix.size(), columns);
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (const Entry& entry : matrix[i]) result(i, entry.index) = to_double(entry.value);
  }
  return result;
}

Matrix diagonal_matrix(const Vector& diagonal) {
  Matrix result(diagonal.size(), diagonal.size());
  for (std::size_t i = 0; i < diagonal.size(); ++i) result(i, i) = diagonal[i];
  return result;
}

Matrix scaled_identity(std::size_t size, double factor) {
  return diagonal_matrix(Vector(size, factor));
}

Matrix column_range(const Matrix& matrix, std::size_t first, std::size_t last) {
  Matrix result(matrix.rows(), last - first);
  for (std::size_t i = 0; i < matrix.rows(); ++i) {
    for (std::size_t j = first; j < last; ++j) result(i, j - first) = matrix(i, j);
  }
  return result;
}

Matrix side_by_side(const Matrix& left, const Matrix& right) {
  Matrix result(left.rows(), left.columns() + right.columns());
  for (std::size_t i = 0; i < result.rows(); ++i) {
    for (std::size_t j = 0; j < result.columns(); ++j) {
      result(i, j) = j < left.columns() ? left(i, j) : right(i, j - left.columns());
    }
  }
  return result;
}

Matrix operator+(Matrix a, const Matrix& b) {
  std::ranges::transform(a.entries(), b.entries(), a.entries().begin(), std::plus<>());
  return a;
}

Matrix operator-(Matrix a, const Matrix& b) {
  std::ranges::transform(a.entries(), b.entries(), a.entries().begin(), std::minus<>());
  return a;
}

Matrix operator*(double factor, Matrix matrix) {
  for (double& entry : matrix.entries()) entry *= factor;
  return matrix;
}

Matrix operator*(const Matrix& a, const Matrix& b) {
  Matrix result(a.rows(), b.columns());
  Eigen::Map<Eigen::MatrixXd>(result.entries().data(), static_cast<Eigen::Index>(b.columns()),
                              static_cast<Eigen::Index>(a.rows()))
      .noalias() = flipped(b) * flipped(a);
  return result;
}

Matrix absolute(Matrix matrix) {
  for (double& entry : matrix.entries()) entry = std::abs(entry);
  return matrix;
}

Matrix mean(const std::vector<Matrix>& matrices) {
  return 1 / static_cast<double>(matrices.size()) *
         std::accumulate(matrices.begin() + 1, matrices.end(), matrices.front());
}

Matrix outer_square(const Matrix& matrix) {
  return matrix * transposed(matrix);
}

Matrix sandwich(const Matrix& outer, const Matrix& inner) {
  return outer * inner * transposed(outer);
}

double trace(const Matrix& matrix) {
  double sum = 0;
  for (std::size_t i = 0; i < matrix.rows(); ++i) sum += matrix(i, i);
  return sum;
}

double inner_product(const Matrix& a, const Matrix& b) {
  return std::inner_product(a.entries().begin(), a.entries().end(), b.entries().begin(), 0.0);
}

double frobenius_norm(const Matrix& matrix) {
  return std::sqrt(inner_product(matrix, matrix));
}

double spectral_norm(const Matrix& matrix) {
  const Matrix square = outer_square(matrix);
  if (!is_finite(square)) return HUGE_VAL;
  const SymmetricSolver solver(Eigen::MatrixXd(flipped(square)), Eigen::EigenvaluesOnly);
  return std::sqrt(std::max(0.0, solver.eigenvalues().maxCoeff()));
}

Vector row_norms(const Matrix& matrix) {
  Vector norms(matrix.rows());
  for (std::size_t i = 0; i < matrix.rows(); ++i) {
    for (std::size_t j = 0; j < matrix.columns(); ++j) norms[i] += matrix(i, j) * matrix(i, j);
    norms[i] = std::sqrt(norms[i]);
  }
  return norms;
}

double largest(const Vector& values) {
  return values.empty() ? 0 : std::ranges::max(values);
}

std::optional<Matrix> cholesky(const Matrix& matrix) {
  const Eigen::LLT<Eigen::MatrixXd> factors{Eigen::MatrixXd(flipped(matrix))};
  Matrix lower = from_flipped(factors.matrixU());
  if (factors.info() != Eigen::Success || !is_finite(lower)) return std::nullopt;
  return lower;
}

std::optional<Matrix> padded_cholesky(const Matrix& matrix) {
  const Matrix symmetric = 0.5 * (matrix + transposed(matrix));
  for (const double padding : {1e-13, 1e-11, 1e-9, 1e-6}) {
    if (auto lower = cholesky(symmetric + scaled_identity(matrix.rows(), padding * trace(matrix))))
      return lower;
  }
  return std::nullopt;
}

Matrix inverse_of_lower(const Matrix& lower) {
  Eigen::MatrixXd inverse = flipped(scaled_identity(lower.rows()));
  Eigen::MatrixXd(flipped(lower)).triangularView<Eigen::Upper>().solveInPlace(inverse);
  return from_flipped(inverse);
}

Matrix solve(const Matrix& matrix, const Matrix& right) {
  const Eigen::PartialPivLU<Eigen::MatrixXd> factors{Eigen::MatrixXd(flipped(transposed(matrix)))};
  return transposed(from_flipped(factors.solve(Eigen::MatrixXd(flipped(transposed(right))))));
}

Matrix Spectrum::with_values(const Vector& replaced) const {
  Matrix scaled = vectors;
  for (std::size_t i = 0; i < scaled.rows(); ++i) {
    for (std::size_t j = 0; j < scaled.columns(); ++j) scaled(i, j) *= replaced[j];
  }
  return scaled * transposed(vectors);
}

std::optional<Spectrum> spectrum_of(const Matrix& symmetric) {
  if (!is_finite(symmetric)) return std::nullopt;
  const SymmetricSolver solver{Eigen::MatrixXd(flipped(symmetric))};
  if (solver.info() != Eigen::Success) return std::nullopt;
  const double* values = solver.eigenvalues().data();
  return Spectrum{Vector(values, values + symmetric.rows()), transposed(from_flipped(solver.eigenvectors()))};
}

}  // namespace ellcone::shape
