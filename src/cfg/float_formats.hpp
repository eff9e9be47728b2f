// The two IEEE 754 formats of the language, in exact numbers.
#pragma once

#include "numeric/range.hpp"
#include "syntax/ast.hpp"

namespace ellcone::cfg {

struct FloatFormat {
  long precision = 0;
  long least_exponent = 0;  ///< Of the smallest positive number.
  Rational largest;
  Rational underflow;  ///< At least the smallest positive number, which is twice the error of an underflow.
  Rational least_normal;
  Rational wider_unit;  ///< The relative error of a rounding to any wider format: those have 11 bits more.
  Rational unit;        ///< The relative error of a rounding, even one that goes through wider formats.
};

/// Binary32 for Float, and binary64 for any other type.
const FloatFormat& format_of(syntax::Type type);
/// The largest finite value of Double or Float.
const Rational& largest_finite(syntax::Type format);
/// To a number of Double or Float, as if there were no largest. A tie goes up.
Rational round_to(syntax::Type format, const Rational& value, Rounding rounding);
/// Whether it is one of the format's finite numbers.
bool is_number_of(syntax::Type format, const Rational& value);

}  // namespace ellcone::cfg
