// Exact rationals, and the roundings that lead into and out of them.
#pragma once

#include <gmpxx.h>

#include <string>

namespace ellcone {

using Rational = mpq_class;
using Integer = mpz_class;

enum class Rounding { Down, Nearest, Up };

/// numerator / denominator in lowest terms, which mpq_class's own constructor does not ensure.
Rational fraction(const Integer& numerator, const Integer& denominator);
bool is_integer(const Rational& value);
Rational floor_of(const Rational& value);
Rational ceil_of(const Rational& value);
Rational power(const Rational& base, unsigned exponent);
/// The bits that the numerator and the denominator take together.
std::size_t bit_size(const Rational& value);

/// A decimal with at most `digits` significant digits.
Rational round_decimal(const Rational& value, int digits, Rounding rounding);
/// The exact root of a perfect square, else a decimal of about `digits` digits on the named side of it.
Rational sqrt_up(const Rational& value, int digits = 12);
Rational sqrt_down(const Rational& value, int digits = 12);

/// Past the largest double, the result is infinite unless the rounding points back to zero.
double to_double(const Rational& value, Rounding rounding = Rounding::Nearest);
/// Exact: a plain decimal where one exists ("0.25", "1e-30"), else a fraction ("1/3").
std::string to_text(const Rational& value);

}  // namespace ellcone
