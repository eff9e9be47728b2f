// Coefficients that are computed at start-up would be constants, but for the C library's errors and for
// multiply-adds that a compiler may fuse. Interval arithmetic follows how far those can move them. A product
// with such a coefficient is then written with .imp's `about`, and stays affine. A product of two variables
// would not, and a block of samples makes a long chain of them.
#pragma once

#include "c_lowering/number.hpp"

namespace ellcone::c {

struct Estimate {
  Rational nominal;  ///< As in Number.
  Range range;

  bool operator==(const Estimate&) const = default;
};

/// What rounding to nearest in the type makes of these exact values; nothing if it may overflow.
std::optional<Estimate> round_estimate(const Rational& nominal, const Range& exact, Scalar type);

/// The result of a function of math.h on estimates, if it is defined for all their values.
std::optional<Estimate> estimate_call(const std::string& function, const std::vector<Number>& arguments,
                                      Scalar type);

/// Four units in the last place, as a share of a result that is not subnormal.
Rational library_error(Scalar type);

/// `centre` is a number of the type.
Term about(const Rational& centre, const Rational& doubt, Scalar type);

/// The term to use for the number as a factor or a divisor of a value that varies.
Term as_coefficient(const Number& number);

}  // namespace ellcone::c
