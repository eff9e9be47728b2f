// Roundings to integers and to binary32, powers of two and reciprocals: what the front ends, the graph and
// the analysis must all compute alike.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "numeric/range.hpp"

namespace ellcone {

Rational two_to(long exponent);

/// As C's functions: towards zero, and to nearest with a tie away from zero.
Rational trunc_of(const Rational& value);
Rational round_of(const Rational& value);

/// To nearest, with a tie to even. An overflow of either sign gives positive infinity.
inline double nearest_float(double value) {
  constexpr double overflows = 0x1.ffffffp127;
  constexpr double largest = std::numeric_limits<float>::max();
  if (std::abs(value) >= overflows) return std::numeric_limits<double>::infinity();
  return static_cast<float>(std::clamp(value, -largest, largest));
}
double nearest_float(const Rational& value);

bool is_one_value(const Range& range);
/// Unbounded if the divisor holds zero.
Range reciprocals(const Range& divisor);

}  // namespace ellcone
