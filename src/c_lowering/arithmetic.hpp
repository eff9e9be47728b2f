// C's operators and conversions on numbers, with their checks. An operation whose operands are constants is
// worked out, and a check that the operands' ranges rule out is left out.
#pragma once

#include "c_lowering/emitter.hpp"

namespace ellcone::c {

/// The operators of one place in the source.
class Arithmetic {
 public:
  Arithmetic(Emitter& emit, const Origin& origin) : emit_(emit), origin_(origin) {}

  // conversions.cpp
  Number convert(const Number& value, Scalar type);
  /// Checks that the value is no infinity and no NaN.
  Number finite(Number value);
  /// Any operator but a comparison. The result has the type of `a`.
  Number binary(Operator op, const Number& a, const Number& b);
  Number negate(const Number& a);
  Number absolute(const Number& a);
  /// The integer that `function`, which is `floor` or one of its kin, makes of a floating-point number.
  Number whole(std::string_view function, const Number& value);
  /// An integer that came from floating point, which must fit the type.
  Number fitted(const Number& value, Scalar type);

  // integers.cpp
  Number complement(const Number& a);

 private:
  // integers.cpp
  Number on_integers(Operator op, const Number& a, const Number& b);
  Number divide(Operator op, const Number& a, const Number& b);
  Number shift(Operator op, const Number& a, Number count);
  /// The exact result as one of the type: wrapped if that is unsigned, and else checked.
  Number result(const Number& exact, Scalar type);
  Number checked(Number exact, Scalar type, CheckKind kind);
  static Number wrapped(const Number& exact, Scalar type);

  // floating.cpp
  Number on_floats(Operator op, const Number& a, const Number& b);
  Number add(Operator op, Number a, const Number& b);
  Number multiply(const Number& a, const Number& b);
  Number divide_floats(const Number& a, const Number& b);
  Number rounded(Term term, Scalar type) const;
  /// The result of an operation on estimates, given its exact values. It may be a constant.
  Number estimated(Number result, const Rational& nominal, const Range& exact);
  Number to_floating(const Number& value, Scalar type);

  Emitter& emit_;
  const Origin& origin_;
};

}  // namespace ellcone::c
