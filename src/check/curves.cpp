#include "check/curves.hpp"

#include <array>

#include "check/matrices.hpp"

namespace ellcone::check {
namespace {

using CurveKind = cfg::Local::Kind;

constexpr long series_bits = 256;
constexpr int max_series_argument = 64;
constexpr int max_exponent = 1000;

/// sum * 2^-256, give or take 2^error_bits such units.
Range with_error(const Integer& sum, long error_bits) {
  const Integer error = Integer(1) << error_bits;
  return {shifted(Integer(sum - error), -series_bits), shifted(Integer(sum + error), -series_bits)};
}

/// The sum of signs[k % 4] x^k / k!, in integers that count 2^-256, for |x| <= 64. Truncating x costs one
/// unit, times a slope of at most e^64 < 2^93. Each truncated term is off by less than e^64 units, and the
/// terms past the 400th sum to less than one, so the total is off by less than 2^103 units.
Range taylor_series(const Rational& x, const std::array<int, 4>& signs) {
  const Integer fixed(shifted(x, series_bits));
  Integer term = Integer(1) << series_bits;
  Integer sum;
  for (unsigned k = 0; k <= 400 && term != 0; ++k) {
    sum += signs.at(k % 4) * term;
    term = term * fixed / (Integer(k + 1) << series_bits);
  }
  return with_error(sum, 103);
}

/// The sum of t_0 = first and t_n = t_(n-1) * ratio * (2n - lag) / (2n + 1), for |first| <= 1, 0 <= ratio <=
/// 1/2 and a lag of 0 or 1. Each term inherits half of the last one's error and adds under two units, and
/// the terms past the 260th sum to less than one, so the total is off by less than 2^11 units.
Range falling_series(const Rational& first, const Rational& ratio, int lag) {
  const Integer fixed(shifted(ratio, series_bits));
  Integer term(shifted(first, series_bits));
  Integer sum = term;
  for (int n = 1; n <= 260 && term != 0; ++n) {
    term = term * fixed * (2 * n - lag) / (Integer(2 * n + 1) << series_bits);
    sum += term;
  }
  return with_error(sum, 11);
}

/// By Euler's series, and beyond 1 by atan(x) + atan(1/x) = 2 atan(1).
Range arc_tangent(const Rational& x) {
  if (abs(x) > 1) return Rational(2 * sgn(x)) * arc_tangent(1) + Rational(-1) * arc_tangent(1 / x);
  return falling_series(x / (1 + x * x), x * x / (1 + x * x), 0);
}

/// With x = m 2^e and m within [1/2, 2], log(m) is 2 atanh((m - 1) / (m + 1)).
Range logarithm(const Rational& x) {
  const auto near_one = [](const Rational& m) {
    const Rational z = (m - 1) / (m + 1);
    return Rational(2) * falling_series(z, z * z, 1);
  };
  const long e = static_cast<long>(mpz_sizeinbase(x.get_num_mpz_t(), 2)) -
                 static_cast<long>(mpz_sizeinbase(x.get_den_mpz_t(), 2));
  return near_one(shifted(x, -e)) + Rational(e) * near_one(2);
}

/// exp(x / 1024), squared ten times.
Range exponential(const Rational& x) {
  if (x > max_exponent) return {exponential(max_exponent).low, {}};
  if (x < -max_exponent) return {Rational(0), exponential(-max_exponent).high};
  Range value = taylor_series(x / 1024, {1, 1, 1, 1});
  for (int k = 0; k < 10; ++k) {
    value = {round_decimal(power(value.low.value(), 2), 50, Rounding::Down),
             round_decimal(power(value.high.value(), 2), 50, Rounding::Up)};
  }
  return value;
}

/// The range does not contain zero.
Range one_over(const Range& range) {
  return {range.high ? Rational(1 / *range.high) : 0, range.low ? Rational(1 / *range.low) : 0};
}

Range square_plus(const Range& range, int constant) {
  return meet(range * range, {Rational(0), {}}) + Range::point(constant);
}

bool is_under_pi(const Range& x) {
  return x.bounded() && *x.high - *x.low <= fraction(314159, 100000);
}

Range within_one() {
  return {Rational(-1), Rational(1)};
}

Range wave(CurveKind kind, const Rational& x) {
  if (abs(x) > max_series_argument) return within_one();
  return kind == CurveKind::Sin ? taylor_series(x, {0, 1, 0, -1}) : taylor_series(x, {1, 0, -1, 0});
}

/// 1 - 2 / (exp(2x) + 1), which rises towards 1.
Range hyperbolic_tangent(const Rational& x) {
  if (abs(x) > max_series_argument)
    return hull(hyperbolic_tangent(sgn(x) * max_series_argument), Range::point(sgn(x)));
  return Range::point(1) + Rational(-2) * one_over(exponential(2 * x) + Range::point(1));
}

/// The zeros of the cosine are pi apart, and it changes sign at each.
bool is_between_poles(const Range& x, Work& work) {
  if (!is_under_pi(x)) return false;
  return (curve_at(CurveKind::Cos, *x.low, work) * curve_at(CurveKind::Cos, *x.high, work)).low > 0;
}

}  // namespace

Range curve_at(CurveKind kind, const Rational& x, Work& work) {
  work.charge(1, 50'000);
  work.charge_fractions(8, words(x));
  if (x == 0 && kind != CurveKind::Log)
    return Range::point(kind == CurveKind::Cos || kind == CurveKind::Exp ? 1 : 0);
  switch (kind) {
    case CurveKind::Sin:
    case CurveKind::Cos:
      return wave(kind, x);
    case CurveKind::Tan: {
      const Range cosine = wave(CurveKind::Cos, x);
      return cosine.contains(Rational(0)) ? Range{} : wave(CurveKind::Sin, x) * one_over(cosine);
    }
    case CurveKind::Atan:
      return arc_tangent(x);
    case CurveKind::Exp:
      return exponential(x);
    case CurveKind::Log:
      return x <= 0 ? Range{} : x == 1 ? Range::point(0) : logarithm(x);
    case CurveKind::Tanh:
      return hyperbolic_tangent(x);
    default:
      return {};
  }
}

Range curve_over(CurveKind kind, const Range& x, Work& work) {
  if (kind == CurveKind::Sin || kind == CurveKind::Cos) return within_one();
  const bool rises = kind == CurveKind::Tan ? is_between_poles(x, work) : kind != CurveKind::Log || x.low > 0;
  Range values;  // to begin with, the limits at infinity
  if (kind == CurveKind::Exp) values.low = 0;
  if (kind == CurveKind::Tanh) values = within_one();
  if (kind == CurveKind::Atan && !x.bounded()) values = arc_tangent(1) * Range{Rational(-2), Rational(2)};
  if (rises && x.low) values.low = curve_at(kind, *x.low, work).low;
  if (rises && x.high) values.high = curve_at(kind, *x.high, work).high;
  return values;
}

Range curve_image(CurveKind kind, const Range& x, Work& work) {
  if ((kind != CurveKind::Sin && kind != CurveKind::Cos) || !is_under_pi(x)) return curve_over(kind, x, work);
  const auto slope_at = [&](const Rational& angle) {
    return kind == CurveKind::Sin ? curve_at(CurveKind::Cos, angle, work)
                                  : Rational(-1) * curve_at(CurveKind::Sin, angle, work);
  };
  // There is at most one turning point inside, and the slope has opposite signs on its two sides.
  const Range first = slope_at(x.low.value());
  const Range last = slope_at(x.high.value());
  Range values = hull(curve_at(kind, x.low.value(), work), curve_at(kind, x.high.value(), work));
  if (first.high > 0 && last.low < 0) values.high = 1;
  if (first.low < 0 && last.high > 0) values.low = -1;
  return values;
}

Range first_derivative(CurveKind kind, const Range& x, const Range& values, Work& work) {
  switch (kind) {
    case CurveKind::Sin:
      return curve_image(CurveKind::Cos, x, work);
    case CurveKind::Cos:
      return Rational(-1) * curve_image(CurveKind::Sin, x, work);
    case CurveKind::Tan:
      return square_plus(values, 1);
    case CurveKind::Atan:
      return one_over(square_plus(x, 1));
    case CurveKind::Exp:
      return values;
    case CurveKind::Log:
      return x.low > 0 ? one_over(x) : Range{};
    case CurveKind::Tanh:
      return Rational(-1) * square_plus(values, -1);
    default:
      return {};
  }
}

Range second_derivative(CurveKind kind, const Range& x, const Range& values) {
  switch (kind) {
    case CurveKind::Tan:
      return Rational(2) * values * square_plus(values, 1);
    case CurveKind::Atan:
      return Rational(-2) * x * one_over(square_plus(square_plus(x, 1), 0));
    case CurveKind::Exp:
      return values;
    case CurveKind::Log:
      return Rational(-1) * one_over(square_plus(x, 0));
    case CurveKind::Tanh:
      return Rational(2) * values * square_plus(values, -1);
    default:
      return within_one();
  }
}

}  // namespace ellcone::check
