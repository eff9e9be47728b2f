#include "domain/norm.hpp"

#include <algorithm>

#include "certify/definite.hpp"

namespace ellcone::domain {
namespace {

bool is_short(const Rational& value) {
  return bit_size(value) <= 128;
}

}  // namespace

Rational length_up(const SparseMatrix& shape, const SparseVector& vector) {
  return vector.empty() ? Rational(0) : sqrt_up(certify::squared_norm(shape, vector), root_digits);
}

bool root_is_within(const Rational& square, const Rational& limit) {
  return limit >= 0 && square <= limit * limit;
}

Rational short_up(const Rational& value) {
  return is_short(value) ? value : round_decimal(value, 12, Rounding::Up);
}

SparseVector rounded(const SparseMatrix& shape, const SparseVector& vector, const Rational& scale) {
  if (scale <= 0 || vector.empty()) return vector;
  const Rational squared_error = power(scale / 1'000'000, 2);
  const Rational negligible = squared_error / power(2 * vector.size(), 2);
  for (int digits = 4; digits <= 128; digits *= 2) {
    SparseVector result;
    for (const auto& [index, value] : vector) {
      if (value * value * shape.at(index)[index] <= negligible) continue;
      result.add(index, round_decimal(value, digits, Rounding::Nearest));
    }
    if (certify::squared_norm(shape, vector - result) <= squared_error) return result;
  }
  return vector;
}

SparseVector shortened(const SparseMatrix& shape, SparseVector vector, const Rational& scale) {
  if (std::all_of(vector.begin(), vector.end(), [](const Entry& entry) { return is_short(entry.value); })) {
    return vector;
  }
  return rounded(shape, vector, scale);
}

SparseMatrix scaled(const Rational& factor, SparseMatrix matrix) {
  for (SparseVector& row : matrix) row *= factor;
  return matrix;
}

}  // namespace ellcone::domain
