// Interval arithmetic (Moore, 1966) in doubles, for the thousands of evaluations that a subdivision takes.
// An end moves outward only where its operation was inexact, so sums with zero and copies stay exact.
#pragma once

#include <algorithm>
#include <limits>

#include "cfg/graph.hpp"

namespace ellcone::certify {

/// Never empty. `low` may be minus infinity, and `high` infinity.
struct Interval {
  double low = 0;
  double high = 0;

  static Interval point(double value) { return {value, value}; }
  static Interval whole() {
    return {-std::numeric_limits<double>::infinity(), std::numeric_limits<double>::infinity()};
  }
  /// The range is not empty.
  static Interval around(const Range& range);
  static Interval around(const Rational& value);

  Range exact() const;
  bool is_zero() const { return low == 0 && high == 0; }
  bool contains_zero() const { return low <= 0 && 0 <= high; }
  double middle() const { return low / 2 + high / 2; }
  double width() const { return high - low; }
  double magnitude() const { return std::max(-low, high); }
  bool operator==(const Interval&) const = default;
};

inline Interval operator-(Interval a) {
  return {-a.high, -a.low};
}
inline Interval hull(Interval a, Interval b) {
  return {std::min(a.low, b.low), std::max(a.high, b.high)};
}
/// The intersection, or `a` if that is empty.
inline Interval narrowed(Interval a, Interval b) {
  const Interval both{std::max(a.low, b.low), std::min(a.high, b.high)};
  return both.low <= both.high ? both : a;
}
inline Interval larger(Interval a, Interval b) {
  return {std::max(a.low, b.low), std::max(a.high, b.high)};
}

Interval operator+(Interval a, Interval b);
Interval operator*(Interval a, Interval b);
/// The whole line if `a` contains zero.
Interval inverse(Interval a);
Interval raised(Interval base, unsigned exponent);
/// sqrt(max(a, 0))
Interval square_root(Interval a);
/// For a kind for which cfg::is_curve holds. The whole line if the function may be undefined.
Interval curve_image(cfg::Local::Kind kind, Interval a);

}  // namespace ellcone::certify
