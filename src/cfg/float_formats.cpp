#include "cfg/float_formats.hpp"

#include <algorithm>

#include "numeric/arithmetic.hpp"

namespace ellcone::cfg {
namespace {

FloatFormat binary_format(long precision, long least_exponent, long end_exponent, long underflow_exponent) {
  return {.precision = precision,
          .least_exponent = least_exponent,
          .largest = two_to(end_exponent) - two_to(end_exponent - precision),
          .underflow = two_to(underflow_exponent),
          .least_normal = two_to(least_exponent + precision - 1),
          .wider_unit = two_to(-precision - 9),
          .unit = two_to(-precision) + two_to(-precision - 9)};
}

}  // namespace

const FloatFormat& format_of(syntax::Type type) {
  static const FloatFormat binary32 = binary_format(24, -149, 128, -149);
  static const FloatFormat binary64 = binary_format(53, -1074, 1024, -1000);
  return type == syntax::Type::Float ? binary32 : binary64;
}

const Rational& largest_finite(syntax::Type format) {
  return format_of(format).largest;
}

Rational round_to(syntax::Type format, const Rational& value, Rounding rounding) {
  long exponent = static_cast<long>(mpz_sizeinbase(value.get_num_mpz_t(), 2)) -
                  static_cast<long>(mpz_sizeinbase(value.get_den_mpz_t(), 2));
  if (abs(value) < two_to(exponent)) --exponent;
  const Rational gap =
      two_to(std::max(exponent - format_of(format).precision + 1, format_of(format).least_exponent));
  const Rational gaps = value / gap;
  if (rounding == Rounding::Up) return ceil_of(gaps) * gap;
  return floor_of(rounding == Rounding::Down ? gaps : Rational(gaps + fraction(1, 2))) * gap;
}

bool is_number_of(syntax::Type format, const Rational& value) {
  return mpz_popcount(value.get_den_mpz_t()) == 1 && abs(value) <= largest_finite(format) &&
         round_to(format, value, Rounding::Down) == value;
}

}  // namespace ellcone::cfg
