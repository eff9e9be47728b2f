#include "numeric/arithmetic.hpp"

#include <bit>
#include <cstdint>

namespace ellcone {

Rational two_to(long exponent) {
  const Rational one = 1;
  const auto shift = static_cast<mp_bitcnt_t>(std::abs(exponent));
  return exponent >= 0 ? Rational(one << shift) : Rational(one >> shift);
}

Rational trunc_of(const Rational& value) {
  return value < 0 ? ceil_of(value) : floor_of(value);
}

Rational round_of(const Rational& value) {
  return trunc_of(value + fraction(sgn(value), 2));
}

double nearest_float(const Rational& value) {
  // Rounding to odd first keeps the second rounding from meeting a false tie.
  const double inner = to_double(value, value > 0 ? Rounding::Down : Rounding::Up);
  if (value == inner) return nearest_float(inner);
  return nearest_float(std::bit_cast<double>(std::bit_cast<std::uint64_t>(inner) | 1U));
}

bool is_one_value(const Range& range) {
  return range.bounded() && range.low == range.high;
}

Range reciprocals(const Range& divisor) {
  if (divisor.contains(Rational(0))) return {};
  return {divisor.high ? Rational(1 / *divisor.high) : 0, divisor.low ? Rational(1 / *divisor.low) : 0};
}

}  // namespace ellcone
