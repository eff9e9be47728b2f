#include "shape/wide.hpp"

#include <cmath>

namespace ellcone::shape {
namespace {

mpf_class zero_like(const WideMatrix& matrix) {
  return {0, matrix(0, 0).get_prec()};
}

}  // namespace

WideMatrix to_wide(const SparseMatrix& matrix, std::size_t columns, unsigned bits) {
  WideMatrix result(matrix.size(), columns, mpf_class(0, bits));
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (const Entry& entry : matrix[i]) result(i, entry.index) = entry.value;
  }
  return result;
}

Matrix to_dense(const WideMatrix& matrix) {
  Matrix result(matrix.rows(), matrix.columns());
  std::ranges::transform(matrix.entries(), result.entries().begin(), [](const mpf_class& entry) {
    long exponent = 0;
    const double mantissa = mpf_get_d_2exp(&exponent, entry.get_mpf_t());
    return std::scalbln(mantissa, exponent);
  });
  return result;
}

WideMatrix operator*(const WideMatrix& a, const WideMatrix& b) {
  mpf_class term = zero_like(a);
  WideMatrix result(a.rows(), b.columns(), term);
  for (std::size_t i = 0; i < a.rows(); ++i) {
    for (std::size_t k = 0; k < a.columns(); ++k) {
      if (sgn(a(i, k)) == 0) continue;
      for (std::size_t j = 0; j < b.columns(); ++j) {
        if (sgn(b(k, j)) == 0) continue;
        term = a(i, k) * b(k, j);
        result(i, j) += term;
      }
    }
  }
  return result;
}

WideMatrix inverse_of_lower(const WideMatrix& lower) {
  mpf_class term = zero_like(lower);
  WideMatrix inverse(lower.rows(), lower.rows(), term);
  for (std::size_t i = 0; i < lower.rows(); ++i) {
    inverse(i, i) = 1;
    for (std::size_t j = 0; j <= i; ++j) {
      for (std::size_t k = j; k < i; ++k) {
        term = lower(i, k) * inverse(k, j);
        inverse(i, j) -= term;
      }
      inverse(i, j) /= lower(i, i);
    }
  }
  return inverse;
}

}  // namespace ellcone::shape
