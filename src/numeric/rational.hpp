// Exact rationals, and the roundings that lead into and out of them.
#pragma once

#include <gmpxx.h>

#include <optional>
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

/// The first convergent of `value` that lies within `tolerance` of it, unless its denominator passes 100,000.
std::optional<Rational> simple_fraction(double value, double tolerance);

/// A sum of products over one denominator, which is reduced only at the end.
class ProductSum {
 public:
  explicit ProductSum(const Rational& start = 0)
      : numerator_(start.get_num()), denominator_(start.get_den()) {}
  void add(const Rational& a, const Rational& b);
  Rational total() const { return fraction(numerator_, denominator_); }

 private:
  Integer numerator_;
  Integer denominator_;
};

/// Past the largest double, the result is infinite unless the rounding points back to zero.
double to_double(const Rational& value, Rounding rounding = Rounding::Nearest);
/// Exact: a plain decimal where one exists ("0.25", "1e-30"), else a fraction ("1/3").
std::string to_text(const Rational& value);

}  // namespace ellcone
