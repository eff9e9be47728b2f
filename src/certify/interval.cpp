#include "certify/interval.hpp"

#include <mpfi.h>

#include <cmath>

namespace ellcone::certify {
namespace {

constexpr double largest_double = std::numeric_limits<double>::max();
/// Above this, the error of a product is itself a double. Rounding out to it also avoids slow subnormals.
constexpr double least_exact = 1e-280;

double next_up(double value) {
  return std::nextafter(value, HUGE_VAL);
}

/// Knuth's two-sum gives the error exactly, or NaN on overflow. Neither term is minus infinity.
double sum_up(double a, double b) {
  const double sum = a + b;
  const double b_part = sum - a;
  const double error = (a - (sum - b_part)) + (b - b_part);
  return error <= 0 ? sum : next_up(sum);
}

double product_up(double a, double b) {
  if (a == 0 || b == 0) return 0;
  const double product = a * b;
  if (std::abs(product) < least_exact) return (a > 0) == (b > 0) ? least_exact : 0;
  if (std::isinf(product)) return std::max(product, -largest_double);
  return std::fma(a, b, -product) <= 0 ? product : next_up(product);
}

double product_up(Interval a, Interval b) {
  if (a.low >= 0) return product_up(b.high >= 0 ? a.high : a.low, b.high);
  if (a.high <= 0) return product_up(b.low <= 0 ? a.low : a.high, b.low);
  return std::max(product_up(a.high, b.high), product_up(a.low, b.low));
}

/// The base is not negative.
Interval natural_power(Interval base, unsigned exponent) {
  Interval result = Interval::point(1);
  for (; exponent > 0; exponent /= 2, base = base * base) {
    if (exponent % 2 == 1) result = result * base;
  }
  return result;
}

Interval by_mpfi(int (*function)(mpfi_ptr, mpfi_srcptr), Interval argument) {
  mpfi_t value;
  mpfi_init2(value, std::numeric_limits<double>::digits);
  mpfi_interv_d(value, argument.low, argument.high);
  function(value, value);
  const Interval result{mpfr_get_d(&value->left, MPFR_RNDD), mpfr_get_d(&value->right, MPFR_RNDU)};
  mpfi_clear(value);
  return std::isnan(result.width()) ? Interval::whole() : result;
}

/// An end that is not zero moves out, so that a checker with another method can confirm it.
Interval padded(Interval a) {
  return a + Interval{a.low == 0 ? 0 : -1e-35, a.high == 0 ? 0 : 1e-35};
}

}  // namespace

Interval Interval::around(const Range& range) {
  return {range.low ? to_double(*range.low, Rounding::Down) : -HUGE_VAL,
          range.high ? to_double(*range.high, Rounding::Up) : HUGE_VAL};
}

Interval Interval::around(const Rational& value) {
  return {to_double(value, Rounding::Down), to_double(value, Rounding::Up)};
}

Range Interval::exact() const {
  return {std::isinf(low) ? Limit() : Rational(low), std::isinf(high) ? Limit() : Rational(high)};
}

Interval operator+(Interval a, Interval b) {
  return {-sum_up(-a.low, -b.low), sum_up(a.high, b.high)};
}

Interval operator*(Interval a, Interval b) {
  return {-product_up(-a, b), product_up(a, b)};
}

Interval inverse(Interval a) {
  if (a.contains_zero()) return Interval::whole();
  if (a.high < 0) return -inverse(-a);
  return {std::max(-next_up(-1 / a.high), 0.0), next_up(1 / a.low)};
}

Interval raised(Interval base, unsigned exponent) {
  if (exponent == 0) return Interval::point(1);
  const Interval above = natural_power(larger(base, {}), exponent);
  const Interval below = natural_power(larger(-base, {}), exponent);
  return exponent % 2 == 0 ? larger(above, below) : above + -below;
}

Interval square_root(Interval a) {
  return {a.low > 0 ? -next_up(-std::sqrt(a.low)) : 0, a.high > 0 ? next_up(std::sqrt(a.high)) : 0};
}

Interval curve_image(cfg::Local::Kind kind, Interval a) {
  using Kind = cfg::Local::Kind;
  const bool is_short_angle = a.width() < 3 && a.magnitude() <= 64;
  switch (kind) {
    case Kind::Sin:
      return is_short_angle ? padded(by_mpfi(mpfi_sin, a)) : Interval{-1, 1};
    case Kind::Cos:
      return is_short_angle ? padded(by_mpfi(mpfi_cos, a)) : Interval{-1, 1};
    case Kind::Tan:
      return is_short_angle && !by_mpfi(mpfi_cos, a).contains_zero() ? padded(by_mpfi(mpfi_tan, a))
                                                                     : Interval::whole();
    case Kind::Atan:
      return padded(by_mpfi(mpfi_atan, a));
    case Kind::Exp:
      return by_mpfi(mpfi_exp, a) * Interval{1 - 0x1p-52, 1 + 0x1p-52};
    case Kind::Log:
      return a.low > 0 ? padded(by_mpfi(mpfi_log, a)) : Interval::whole();
    case Kind::Tanh:
      return padded(by_mpfi(mpfi_tanh, a));
    default:
      return Interval::whole();
  }
}

}  // namespace ellcone::certify
