// Cholesky in doubles, on a matrix shifted by more than all its rounding errors can add up to. The method is
// that of S. M. Rump, "Verification of positive definiteness", BIT 46 (2006).
//
// Let B be the matrix, scaled exactly by powers of two so that no entry exceeds 1, and u = 2^-52, which
// bounds a relative error in every rounding mode. If Cholesky completes on C = fl(fl(B) - shift I) with the
// factor L, then B = L L' + shift I - E, where the spectral norm of E is at most the sum of
//   n u          for converting B: each entry moves by at most u;
//   u            for subtracting the shift;
//   n (n + 2) u  for Cholesky: g / (1 - g) trace(C) with g = (n + 1) u / (1 - (n + 1) u), and n <= 2^20;
//   u            for underflow, which adds less than (n + 2) 2^-1020 to an entry, even if flushed to zero.
// That is (n + 1) (n + 2) u, the shift. So B - L L' is semidefinite, and L L' is definite. An overflow in a
// row makes that row's pivot negative or NaN, and so cannot complete.
#include <algorithm>
#include <cmath>
#include <limits>

#include "certify/definite_tiers.hpp"

#ifdef __FAST_MATH__
#error "The error bound needs IEEE 754 arithmetic."
#endif

namespace ellcone::certify {
namespace {

static_assert(std::numeric_limits<double>::is_iec559);
constexpr std::size_t largest_size = std::size_t{1} << 20U;

/// An e with 1/8 < value / 4^e < 1, for a positive value.
long half_exponent(const Rational& value) {
  const long bits = static_cast<long>(mpz_sizeinbase(value.get_num_mpz_t(), 2)) -
                    static_cast<long>(mpz_sizeinbase(value.get_den_mpz_t(), 2));
  return (bits + 2) >> 1;
}

Rational halved(const Rational& value, long times) {
  if (times >= 0) return value >> static_cast<mp_bitcnt_t>(times);
  return value << static_cast<mp_bitcnt_t>(-times);
}

bool cholesky_completes(std::vector<double> entries, const Envelope& envelope, std::size_t size,
                        double shift) {
  for (Index row = 0; row < size; ++row) {
    entries[envelope.place(row, row)] -= shift;
    for (Index column = envelope.first(row); column <= row; ++column) {
      double rest = entries[envelope.place(row, column)];
      for (Index k = std::max(envelope.first(row), envelope.first(column)); k < column; ++k) {
        rest -= entries[envelope.place(row, k)] * entries[envelope.place(column, k)];
      }
      if (column == row && !(rest > 0)) return false;
      entries[envelope.place(row, column)] =
          column == row ? std::sqrt(rest) : rest / entries[envelope.place(column, column)];
    }
  }
  return true;
}

}  // namespace

bool is_definite_in_doubles(const SparseMatrix& matrix) {
  if (matrix.size() > largest_size) return false;
  const Envelope envelope(matrix);
  std::vector<double> entries(envelope.size());
  std::vector<long> exponents;
  for (Index row = 0; row < matrix.size(); ++row) {
    if (matrix[row][row] <= 0) return false;
    exponents.push_back(half_exponent(matrix[row][row]));
    for (const auto& [column, value] : matrix[row]) {
      if (column > row) break;
      const Rational scaled = halved(value, exponents[row] + exponents[column]);
      if (mpz_cmpabs(scaled.get_num_mpz_t(), scaled.get_den_mpz_t()) > 0) return false;
      entries[envelope.place(row, column)] = scaled.get_d();
    }
  }
  const auto size = static_cast<double>(matrix.size());
  return cholesky_completes(std::move(entries), envelope, matrix.size(), (size + 1) * (size + 2) * 0x1p-52);
}

}  // namespace ellcone::certify
