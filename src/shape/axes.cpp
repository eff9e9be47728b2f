// With Q = C C', the axes are the columns of C'^-1, lengthened a little to outweigh their rounding.
#include <cmath>

#include "certify/definite.hpp"
#include "certify/definite_blocks.hpp"
#include "domain/whitening.hpp"
#include "shape/propose.hpp"

namespace ellcone::shape {
namespace {

/// Each entry moves a unit vector's norm by at most about ten to the minus this.
constexpr int decimals = 9;
/// In bits of the numbers multiplied.
constexpr double most_axes_work = 2e11;

double log10_of(const mpf_class& value) {
  long exponent = 0;
  const double mantissa = mpf_get_d_2exp(&exponent, value.get_mpf_t());
  return std::log10(std::abs(mantissa)) + static_cast<double>(exponent) * std::log10(2.0);
}

/// Nothing if `bits` are too few to tell that the shape is definite.
std::optional<SparseMatrix> rounded_axes(const SparseMatrix& shape, unsigned bits,
                                         const mpf_class& inflation) {
  std::optional<domain::Triangle> inverse = domain::inverse_cholesky(shape, bits);
  if (!inverse) return std::nullopt;
  SparseMatrix axes(shape.size());
  for (Index i = 0; i < shape.size(); ++i) {
    const double log_weight = log10_of(mpf_class(shape[i][i], bits)) / 2;
    for (Index j = i; j < shape.size(); ++j) {
      mpf_class& entry = (*inverse)[j][i];
      if (sgn(entry) == 0) continue;
      entry *= inflation;
      const int digits = static_cast<int>(std::ceil(log10_of(entry) + log_weight)) + decimals;
      if (7 * digits > static_cast<int>(bits)) return std::nullopt;
      if (digits > 0) axes[i].add(j, round_decimal(Rational(entry), digits, Rounding::Nearest));
    }
  }
  return axes;
}

bool covers(const SparseMatrix& shape, const SparseMatrix& axes) {
  SparseMatrix excess = certify::congruence(transpose(axes, axes.size()), shape);
  for (Index i = 0; i < excess.size(); ++i) excess[i].add(i, -1);
  return certify::is_semidefinite(excess);
}

std::optional<SparseMatrix> axes_of_block(const SparseMatrix& shape) {
  if (shape.size() == 1) {
    if (shape[0][0] <= 0) return std::nullopt;
    return SparseMatrix{SparseVector::unit(0, sqrt_up(1 / shape[0][0]))};
  }
  const auto size = static_cast<double>(shape.size());
  double padding = 4 * size * std::pow(10.0, -decimals);
  for (unsigned bits = 128; bits <= 8192 && size * size * size * bits <= most_axes_work; bits *= 2) {
    std::optional<SparseMatrix> axes = rounded_axes(shape, bits, 1 + padding);
    if (!axes) continue;
    if (covers(shape, *axes)) return axes;
    padding *= 8;
  }
  return std::nullopt;
}

}  // namespace

std::optional<SparseMatrix> propose_axes(const SparseMatrix& matrix) {
  if (!certify::is_symmetric(matrix)) return std::nullopt;
  SparseMatrix axes(matrix.size());
  for (const std::vector<Index>& block : certify::connected_blocks(matrix)) {
    const std::optional<SparseMatrix> part = axes_of_block(certify::principal_part(matrix, block));
    if (!part) return std::nullopt;
    for (std::size_t i = 0; i < block.size(); ++i) {
      for (const Entry& entry : (*part)[i]) axes[block[i]].add(block[entry.index], entry.value);
    }
  }
  return axes;
}

}  // namespace ellcone::shape
