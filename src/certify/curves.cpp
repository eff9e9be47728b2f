#include "certify/curves.hpp"

#include <mpfi.h>

namespace ellcone::certify {
namespace {

using CurveKind = cfg::Local::Kind;

constexpr int largest_angle = 64;
constexpr int largest_exponent = 1000;

using MpfiFunction = int (*)(mpfi_ptr, mpfi_srcptr);

/// Widened by 2^-100 of the value, and by 2^-120 as well unless the function is never near zero.
Range evaluated(MpfiFunction function, const Rational& argument, bool has_zeros = true) {
  mpfi_t value;
  mpfi_init2(value, 160);
  mpfi_set_q(value, argument.get_mpq_t());
  function(value, value);
  Rational low;
  Rational high;
  mpfr_get_q(low.get_mpq_t(), &value->left);
  mpfr_get_q(high.get_mpq_t(), &value->right);
  const bool is_finite = mpfi_bounded_p(value) != 0;
  mpfi_clear(value);
  if (!is_finite) return {};
  const Rational margin = (abs(high) >> 100U) + (Rational(has_zeros ? 1 : 0) >> 120U);
  return {round_decimal(low - margin, 22, Rounding::Down), round_decimal(high + margin, 22, Rounding::Up)};
}

/// The sign of the cosine, or zero near a pole of the tangent.
int side_of_poles(const Rational& angle) {
  const Range cosine = curve_at(CurveKind::Cos, angle);
  const Rational least = Rational(1) >> 30U;
  return cosine.low > least ? 1 : cosine.high.value() < -least ? -1 : 0;
}

/// A range narrower than pi has at most one pole, and the cosine changes sign there.
bool may_hold_pole(const Range& angle) {
  if (!angle.bounded() || 2 * angle.half_width() > fraction(314159, 100000)) return true;
  return side_of_poles(*angle.low) * side_of_poles(*angle.high) <= 0;
}

Range unit_range() {
  return {Rational(-1), Rational(1)};
}

/// The range is bounded, and not negative.
Range inverse_square(const Range& range) {
  return {power(1 / range.high.value(), 2), power(1 / range.low.value(), 2)};
}

}  // namespace

Range curve_at(CurveKind kind, const Rational& argument) {
  if (argument == (kind == CurveKind::Log ? 1 : 0))
    return Range::point(kind == CurveKind::Cos || kind == CurveKind::Exp ? 1 : 0);
  const bool is_far = abs(argument) > largest_angle;
  switch (kind) {
    case CurveKind::Sin:
      return is_far ? unit_range() : evaluated(mpfi_sin, argument);
    case CurveKind::Cos:
      return is_far ? unit_range() : evaluated(mpfi_cos, argument);
    case CurveKind::Tan:
      return side_of_poles(argument) == 0 ? Range{} : evaluated(mpfi_tan, argument);
    case CurveKind::Atan:
      return evaluated(mpfi_atan, argument);
    case CurveKind::Exp:
      if (argument > largest_exponent) return {curve_at(kind, largest_exponent).low, {}};
      if (argument < -largest_exponent) return {Rational(0), curve_at(kind, -largest_exponent).high};
      return evaluated(mpfi_exp, argument, false);
    case CurveKind::Log:
      return argument <= 0 ? Range{} : evaluated(mpfi_log, argument);
    case CurveKind::Tanh:
      if (is_far) return hull(curve_at(kind, sgn(argument) * largest_angle), Range::point(sgn(argument)));
      return evaluated(mpfi_tanh, argument);
    default:
      return {};
  }
}

Range curve_over(CurveKind kind, const Range& argument) {
  if (kind == CurveKind::Sin || kind == CurveKind::Cos) return unit_range();
  if (kind == CurveKind::Tan && may_hold_pole(argument)) return {};
  if (kind == CurveKind::Log && !(argument.low > 0)) return {};
  // The function rises on the whole range. Its limits at infinity are in the local's own range.
  return {argument.low ? curve_at(kind, *argument.low).low : Limit(),
          argument.high ? curve_at(kind, *argument.high).high : Limit()};
}

Range curvature(CurveKind kind, const Range& argument, const Range& values) {
  const Range one = Range::point(1);
  const auto square = [](const Range& range) { return meet(range * range, {Rational(0), {}}); };
  switch (kind) {
    case CurveKind::Tan:
      return Rational(2) * values * (one + square(values));
    case CurveKind::Atan:
      return Rational(-2) * argument * inverse_square(one + square(argument));
    case CurveKind::Exp:
      return values;
    case CurveKind::Log:
      return Rational(-1) * inverse_square(argument);
    case CurveKind::Tanh:
      return Rational(2) * values * (square(values) + Range::point(-1));
    default:
      return unit_range();
  }
}

}  // namespace ellcone::certify
