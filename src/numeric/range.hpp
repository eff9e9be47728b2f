// Closed intervals with exact ends, either of which may be missing.
#pragma once

#include <optional>

#include "numeric/rational.hpp"

namespace ellcone {

/// One end of a range. No value means no bound.
using Limit = std::optional<Rational>;

struct Range {
  Limit low;
  Limit high;

  static Range point(const Rational& value) { return {value, value}; }
  bool bounded() const { return low && high; }
  bool empty() const { return bounded() && *low > *high; }
  bool contains(const Rational& value) const { return (!low || *low <= value) && (!high || value <= *high); }
  bool contains(const Range& other) const {
    return (!low || (other.low && *low <= *other.low)) && (!high || (other.high && *other.high <= *high));
  }
  /// These two need a bounded range.
  Rational middle() const { return (low.value() + high.value()) / 2; }
  Rational half_width() const { return (high.value() - low.value()) / 2; }
  /// The largest absolute value.
  Limit magnitude() const;
  bool operator==(const Range&) const = default;
};

Range hull(const Range& a, const Range& b);
Range meet(const Range& a, const Range& b);
Range operator+(const Range& a, const Range& b);
Range operator*(const Rational& factor, const Range& range);
Range operator*(const Range& a, const Range& b);

}  // namespace ellcone
