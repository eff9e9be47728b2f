#include "shape/balance.hpp"

#include <cmath>

#include "numeric/arithmetic.hpp"
#include "shape/wide.hpp"

namespace ellcone::shape {
namespace {

constexpr unsigned gramian_bits = 640;
/// The variance of a noise on each variable, as a power of two below the inputs'. It keeps the Gramian
/// definite where some variables are copies of others.
constexpr unsigned floor_bits = 240;
constexpr int most_doublings = 30;
/// Below this growth of a matrix's powers a search loses too few digits to matter. The same goes for the
/// ratio of a variable's range to what the variables before it leave open.
constexpr double harmless_growth = 300;
constexpr double harmless_ratio = 1e4;
/// How finely the basis is rounded, beyond what its thinnest direction needs.
constexpr long spare_bits = 8;

long exponent_of(const mpf_class& value) {
  long exponent = 0;
  mpf_get_d_2exp(&exponent, value.get_mpf_t());
  return exponent;
}

/// The sum of A^k (G G' + floor) A'^k, by Smith's squaring. Nothing if the powers do not vanish.
std::optional<WideMatrix> wide_gramian(const Mode& mode) {
  const std::size_t size = mode.matrix.size();
  const WideMatrix generators = to_wide(mode.generators, size, gramian_bits);
  WideMatrix sum = transposed(generators) * generators;
  mpf_class floor(0, gramian_bits);
  for (std::size_t i = 0; i < size; ++i) floor += sum(i, i);
  floor >>= floor_bits;
  for (std::size_t i = 0; i < size; ++i) sum(i, i) += floor;

  WideMatrix power = to_wide(mode.matrix, size, gramian_bits);
  for (int doubling = 0; doubling < most_doublings; ++doubling) {
    const double norm = frobenius_norm(to_dense(power));
    if (norm < 0x1p-60) return sum;
    if (!(norm < 0x1p120)) break;
    const WideMatrix later = power * sum * transposed(power);
    for (std::size_t k = 0; k < sum.entries().size(); ++k) sum.entries()[k] += later.entries()[k];
    power = power * power;
  }
  return std::nullopt;
}

std::optional<WideMatrix> wide_cholesky(WideMatrix matrix) {
  for (std::size_t i = 0; i < matrix.rows(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      mpf_class& entry = matrix(i, j);
      for (std::size_t k = 0; k < j; ++k) entry -= matrix(i, k) * matrix(j, k);
      if (j == i && sgn(entry) <= 0) return std::nullopt;
      entry = j == i ? mpf_class(sqrt(entry)) : mpf_class(entry / matrix(j, j));
    }
  }
  return matrix;
}

}  // namespace

bool has_large_transient(const SparseMatrix& matrix) {
  Matrix power = to_dense(matrix, matrix.size());
  for (int doubling = 0; doubling < most_doublings && frobenius_norm(power) > 1; ++doubling) {
    if (frobenius_norm(power) > harmless_growth) return true;
    power = power * power;
  }
  return false;
}

std::optional<SparseMatrix> propose_input_normal_basis(const Mode& mode) {
  if (mode.generators.empty() || !has_large_transient(mode.matrix)) return std::nullopt;
  const std::optional<WideMatrix> gramian = wide_gramian(mode);
  std::optional<WideMatrix> lower = gramian ? wide_cholesky(*gramian) : std::nullopt;
  if (!lower) return std::nullopt;
  const std::size_t size = mode.matrix.size();
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = i + 1; j < size; ++j) (*lower)(i, j) = 0;
  }

  // An error in row i of L is magnified by column i of its inverse.
  const WideMatrix inverse = inverse_of_lower(*lower);
  SparseMatrix basis(size);
  bool is_needed = false;
  for (Index i = 0; i < size; ++i) {
    long magnified = exponent_of(inverse(i, i));
    for (std::size_t k = i; k < size; ++k) {
      if (sgn(inverse(k, i)) != 0) magnified = std::max(magnified, exponent_of(inverse(k, i)));
    }
    const Rational unit = two_to(-magnified - spare_bits);
    for (Index j = 0; j <= i; ++j) {
      // A power of two on the diagonal keeps the inverse in binary fractions too.
      const Rational scale = two_to(exponent_of((*lower)(j, j)));
      const Rational entry(mpf_class((*lower)(i, j) / (*lower)(j, j)));
      basis[i].add(j, j == i ? scale : Rational(floor_of(entry * scale / unit + fraction(1, 2)) * unit));
    }
    is_needed = is_needed || sqrt((*gramian)(i, i)) * abs(inverse(i, i)) > harmless_ratio;
  }
  return is_needed ? std::optional(std::move(basis)) : std::nullopt;
}

}  // namespace ellcone::shape
