#include "c_lowering/estimates.hpp"

#include <mpfi.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "numeric/arithmetic.hpp"

namespace ellcone::c {
namespace {

/// Infinite if the value is too large.
double nearest(const Rational& value, Scalar type) {
  return type.bits == 64 ? to_double(value) : nearest_float(value);
}

class Interval {
 public:
  explicit Interval(const Range& range) {
    constexpr mpfr_prec_t precision = 160;
    mpfi_init2(value_, precision);
    mpfi_interv_q(value_, range.low.value().get_mpq_t(), range.high.value().get_mpq_t());
  }
  Interval(const Interval&) = delete;
  Interval& operator=(const Interval&) = delete;
  ~Interval() { mpfi_clear(value_); }

  mpfi_ptr get() { return value_; }

  /// Nothing if an end is not a number of moderate size. The library's error is not relative for the tiniest.
  std::optional<Range> range() {
    constexpr mpfr_exp_t largest_exponent = 120;
    Range ends{Rational(), Rational()};
    for (const auto& [end, limit] :
         {std::pair(&value_->left, &ends.low), std::pair(&value_->right, &ends.high)}) {
      if (mpfr_zero_p(end) != 0) continue;
      if (mpfr_number_p(end) == 0 || std::abs(mpfr_get_exp(end)) > largest_exponent) return std::nullopt;
      mpfr_get_q((*limit)->get_mpq_t(), end);
    }
    return ends;
  }

 private:
  mpfi_t value_;
};

/// Outside its domain MPFI gives a NaN or an infinity.
std::optional<Range> enclose(const std::string& function, const Range& first, const Range& second) {
  static const std::map<std::string, int (*)(mpfi_ptr, mpfi_srcptr)> functions{
      {"sqrt", mpfi_sqrt},   {"sin", mpfi_sin},   {"cos", mpfi_cos},     {"tan", mpfi_tan},
      {"atan", mpfi_atan},   {"exp", mpfi_exp},   {"log", mpfi_log},     {"tanh", mpfi_tanh},
      {"log10", mpfi_log10}, {"log2", mpfi_log2}, {"log1p", mpfi_log1p}, {"exp2", mpfi_exp2},
      {"expm1", mpfi_expm1}, {"sinh", mpfi_sinh}, {"cosh", mpfi_cosh},   {"asin", mpfi_asin},
      {"acos", mpfi_acos}};
  Interval x(first);
  Interval y(second);
  Interval result(Range::point(0));
  if (const auto found = functions.find(function); found != functions.end()) {
    found->second(result.get(), x.get());
  } else if (function == "hypot") {
    mpfi_hypot(result.get(), x.get(), y.get());
  } else if (function == "pow") {
    mpfi_log(result.get(), x.get());
    mpfi_mul(x.get(), result.get(), y.get());
    mpfi_exp(result.get(), x.get());
  } else {
    return std::nullopt;
  }
  return result.range();
}

}  // namespace

std::optional<Estimate> round_estimate(const Rational& nominal, const Range& exact, Scalar type) {
  if (type.bits == 0) return Estimate{nominal, exact};
  const double low = nearest(exact.low.value(), type);
  const double high = nearest(exact.high.value(), type);
  if (!std::isfinite(low) || !std::isfinite(high)) return std::nullopt;
  return Estimate{nearest(nominal, type), {Rational(low), Rational(high)}};
}

Rational library_error(Scalar type) {
  return std::ldexp(4.0, type.bits == 32 ? -23 : -52);
}

std::optional<Estimate> estimate_call(const std::string& function, const std::vector<Number>& arguments,
                                      Scalar type) {
  const auto is_moderate = [](const Number& argument) {
    return argument.is_estimated() && argument.range.magnitude().value() < 1e30;
  };
  if (!std::ranges::all_of(arguments, is_moderate)) return std::nullopt;
  const Number& x = arguments.front();
  const Number& y = arguments.back();
  const std::optional<Range> all = enclose(function, x.range, y.range);
  const std::optional<Range> nominal =
      enclose(function, Range::point(x.estimate()), Range::point(y.estimate()));
  if (!all || !nominal) return std::nullopt;
  // IEEE 754 rounds a square root correctly.
  const Rational error =
      function == "sqrt" ? Rational(0) : Rational(library_error(type) * all->magnitude().value());
  return round_estimate(nominal->middle(), *all + Range{Rational(-error), error}, type);
}

Term about(const Rational& centre, const Rational& doubt, Scalar type) {
  return applied("about", {constant(centre, type).term, {to_text(round_decimal(doubt, 2, Rounding::Up))}});
}

Term as_coefficient(const Number& number) {
  if (number.is_constant() || !number.nominal || number.type.bits == 0) return number.term;
  const Rational& centre = *number.nominal;
  return about(centre, (number.range + Range::point(-centre)).magnitude().value(), number.type);
}

}  // namespace ellcone::c
