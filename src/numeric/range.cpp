#include "numeric/range.hpp"

#include <algorithm>

namespace ellcone {
namespace {

/// The least upper bound of x * y over the two ranges.
Limit product_high(const Range& a, const Range& b) {
  const auto has_positive = [](const Range& r) { return !r.high || *r.high > 0; };
  const auto has_negative = [](const Range& r) { return !r.low || *r.low < 0; };
  if ((!a.high && has_positive(b)) || (!a.low && has_negative(b)) || (!b.high && has_positive(a)) ||
      (!b.low && has_negative(a))) {
    return std::nullopt;
  }
  Limit best;
  for (const Limit* x : {&a.low, &a.high}) {
    for (const Limit* y : {&b.low, &b.high}) {
      if (*x && *y && (!best || **x * **y > *best)) best = **x * **y;
    }
  }
  return best.value_or(0);  // no finite corner: the whole line times zero
}

}  // namespace

Limit Range::magnitude() const {
  if (!bounded()) return std::nullopt;
  return std::max<Rational>(abs(*low), abs(*high));
}

Range hull(const Range& a, const Range& b) {
  Range result;
  if (a.low && b.low) result.low = std::min(*a.low, *b.low);
  if (a.high && b.high) result.high = std::max(*a.high, *b.high);
  return result;
}

Range meet(const Range& a, const Range& b) {
  Range result = a;
  if (b.low && (!a.low || *b.low > *a.low)) result.low = b.low;
  if (b.high && (!a.high || *b.high < *a.high)) result.high = b.high;
  return result;
}

Range operator+(const Range& a, const Range& b) {
  Range result;
  if (a.low && b.low) result.low = *a.low + *b.low;
  if (a.high && b.high) result.high = *a.high + *b.high;
  return result;
}

Range operator*(const Rational& factor, const Range& range) {
  if (factor == 0) return Range::point(0);
  Range result;
  if (range.low) result.low = factor * *range.low;
  if (range.high) result.high = factor * *range.high;
  if (factor < 0) std::swap(result.low, result.high);
  return result;
}

Range operator*(const Range& a, const Range& b) {
  Range result{product_high(Rational(-1) * a, b), product_high(a, b)};
  if (result.low) *result.low = -*result.low;
  return result;
}

}  // namespace ellcone
