// Rounding to integers, wraps and bit operations on forms. Each gives the simplest form that is exact on one
// trail: no local where the operands' ranges decide the result, and shifts and wraps in place of bit
// operations where it can, since those have affine enclosures.
#pragma once

#include "cfg/writer.hpp"

namespace ellcone::cfg {

class IntegerArithmetic {
 public:
  IntegerArithmetic(Writer& writer, Trail trail) : writer_(writer), trail_(trail) {}

  /// Floor, Trunc or Round.
  LinearForm rounded(Local::Kind kind, const LinearForm& value);
  /// The integer of the range that is congruent to the value.
  LinearForm wrapped(const LinearForm& value, const Range& range);
  /// The count is not negative.
  LinearForm power_of_two(const LinearForm& count);
  LinearForm bit_and(const LinearForm& a, const LinearForm& b);
  LinearForm bit_or(const LinearForm& a, const LinearForm& b);
  LinearForm bit_xor(const LinearForm& a, const LinearForm& b);

 private:
  Range range(const LinearForm& form) { return writer_.intervals.of(form, trail_); }
  std::optional<LinearForm> without_wrap(const Local& wrap);
  std::optional<LinearForm> masked(const LinearForm& value, const Integer& mask);
  bool lies_below_bits_of(const LinearForm& low, const LinearForm& high);
  LinearForm bitwise(Local::Kind kind, const LinearForm& a, const LinearForm& b);

  Writer& writer_;
  Trail trail_;
};

}  // namespace ellcone::cfg
