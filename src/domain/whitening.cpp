#include "domain/whitening.hpp"

#include "certify/definite_blocks.hpp"

namespace ellcone::domain {
namespace {

constexpr mp_bitcnt_t spare_bits = 64;

std::optional<Triangle> cholesky(const SparseMatrix& block, mp_bitcnt_t precision) {
  Triangle factor;
  mpf_class product(0, precision);
  for (Index row = 0; row < block.size(); ++row) {
    auto& entries = factor.emplace_back(row + 1, mpf_class(0, precision));
    for (Index column = 0; column <= row; ++column) {
      mpf_class& entry = entries[column];
      entry = block[row][column];
      for (Index k = 0; k < column; ++k) {
        product = entries[k] * factor[column][k];
        entry -= product;
      }
      if (column < row) entry /= factor[column][column];
    }
    if (entries[row] <= 0) return std::nullopt;
    entries[row] = sqrt(entries[row]);
  }
  return factor;
}

void invert(Triangle& factor, mp_bitcnt_t precision) {
  mpf_class sum(0, precision);
  mpf_class product(0, precision);
  for (std::size_t row = 0; row < factor.size(); ++row) {
    for (std::size_t column = 0; column <= row; ++column) {
      sum = column == row ? 1 : 0;
      for (std::size_t k = column; k < row; ++k) {
        product = factor[row][k] * factor[k][column];
        sum -= product;
      }
      factor[row][column] = sum / factor[row][row];
    }
  }
}

/// About the condition of the block once its diagonal is scaled to one.
mpf_class condition(const SparseMatrix& block, const Triangle& inverse) {
  mpf_class sum(0, spare_bits);
  for (const auto& row : inverse) {
    for (Index column = 0; column < row.size(); ++column) {
      sum += row[column] * row[column] * mpf_class(block[column][column], spare_bits);
    }
  }
  return sum;
}

std::optional<Triangle> inverse_factor(const SparseMatrix& block) {
  for (const mp_bitcnt_t precision : {128U, 384U, 2048U}) {
    std::optional<Triangle> factor = inverse_cholesky(block, precision);
    if (factor && (condition(block, *factor) >> (precision - spare_bits)) < 1) return factor;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Triangle> inverse_cholesky(const SparseMatrix& matrix, mp_bitcnt_t precision) {
  std::optional<Triangle> factor = cholesky(matrix, precision);
  if (factor) invert(*factor, precision);
  return factor;
}

std::optional<SparseMatrix> whitening(const SparseMatrix& shape) {
  SparseMatrix result(shape.size());
  for (const std::vector<Index>& block : certify::connected_blocks(shape)) {
    const std::optional<Triangle> inverse = inverse_factor(certify::principal_part(shape, block));
    if (!inverse) return std::nullopt;
    for (std::size_t row = 0; row < block.size(); ++row) {
      for (std::size_t column = 0; column <= row; ++column) {
        result[block[row]].add(block[column], Rational((*inverse)[row][column]));
      }
    }
  }
  return result;
}

}  // namespace ellcone::domain
