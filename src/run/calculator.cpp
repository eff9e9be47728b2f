// The four operations, rounding and comparison. Powers, roots and the like are in functions.cpp.
#include "run/calculator.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "numeric/arithmetic.hpp"
#include "syntax/c_types.hpp"

namespace ellcone::run {
namespace {

using syntax::is_floating;
using syntax::nearest_in;
using syntax::Type;

void set_finite(Number& out, double value) {
  if (!std::isfinite(value)) throw Overflow{};
  out.set(value);
}

/// Takes the hardware's `result` for a and b where that is right for the format. One operation on floats may
/// be rounded to a double on its way to a float, since a double has more than twice the digits.
bool take_hardware_result(Number& out, double a, double b, double result, bool exact, Type format) {
  if (format == Type::Float) {
    if (!exact && (nearest_float(a) != a || nearest_float(b) != b)) return false;
    result = nearest_float(result);
  } else if (!exact && format != Type::Double) {
    return false;
  }
  set_finite(out, result);
  return true;
}

/// Far enough from underflow, the fused residual is itself exact.
bool is_exact_product(double a, double b, double product) {
  return std::abs(product) > 1e-250 && std::isfinite(product) && std::fma(a, b, -product) == 0;
}

Order order_of(double a, double b) {
  return {a < b, a == b, b < a};
}

}  // namespace

long Calculator::exponent_of(mpfr_srcptr value) {
  return mpfr_zero_p(value) != 0 ? std::numeric_limits<int>::min() : mpfr_get_exp(value);
}

const Rational& Calculator::fraction_of(const Number& value, Rational& scratch) {
  if (value.form_ == Form::Fraction) return *value.fraction_;
  scratch = value.machine_;
  return scratch;
}

void Calculator::combine_fractions(Number& out, const Number& a, const Number& b,
                                   void (*operation)(mpq_ptr, mpq_srcptr, mpq_srcptr)) {
  const Rational& x = fraction_of(a, left_fraction_);
  const Rational& y = fraction_of(b, right_fraction_);
  operation(out.as_fraction().get_mpq_t(), x.get_mpq_t(), y.get_mpq_t());
}

mpfi_srcptr Calculator::interval_of(const Number& value, Number& scratch) {
  if (!value.exact()) return &value.interval_;
  mpfi_ptr result = scratch.as_interval(precision_.interval_bits);
  if (value.form_ == Form::Machine) {
    mpfi_set_d(result, value.machine_);
  } else {
    charge(10 + limbs());
    mpfi_set_z(result, value.fraction_->get_num_mpz_t());
    mpfr_div_z(&result->left, &result->left, value.fraction_->get_den_mpz_t(), MPFR_RNDD);
    mpfr_div_z(&result->right, &result->right, value.fraction_->get_den_mpz_t(), MPFR_RNDU);
  }
  return result;
}

void Calculator::enclose(Number& value) {
  if (value.exact()) {
    interval_of(value, left_);
    value.swap(left_);
  }
  value.as_interval(precision_.interval_bits);
}

void Calculator::settle_interval(Number& value) {
  mpfi_ptr interval = &value.interval_;
  if (mpfi_bounded_p(interval) == 0) throw Halt{Ending::TooLarge};
  if (std::max(exponent_of(&interval->left), exponent_of(&interval->right)) > size_limit)
    throw Halt{Ending::TooLarge};
  if (mpfr_zero_p(&interval->left) == 0 && exponent_of(&interval->left) < -size_limit) {
    mpfr_set_si_2exp(&interval->left, mpfr_sgn(&interval->left) < 0 ? -1 : 0, -size_limit, MPFR_RNDD);
  }
  if (mpfr_zero_p(&interval->right) == 0 && exponent_of(&interval->right) < -size_limit) {
    mpfr_set_si_2exp(&interval->right, mpfr_sgn(&interval->right) > 0 ? 1 : 0, -size_limit, MPFR_RNDU);
  }
  value.identity_ = ++identities_;
  charge(5 + limbs() / 3);
}

void Calculator::settle(Number& value, Type format) {
  if (value.form_ == Form::Fraction) {
    const Rational& exact = *value.fraction_;
    const std::size_t bits = bit_size(exact);
    charge(20 + bits / 16 + (is_integer(exact) ? bits / 8 : bits * bits / 32768));
    if (fits_double(exact)) {
      value.set(exact.get_d());
    } else if (is_integer(exact)) {
      if (bits > size_limit) throw Halt{Ending::TooLarge};
    } else if (bits > precision_.fraction_bits && !is_floating(format)) {
      enclose(value);
    }
  }
  if (!value.exact()) settle_interval(value);
  round(value, format);
}

void Calculator::round(Number& value, Type format) {
  if (!is_floating(format)) return;
  if (value.form_ == Form::Machine) {
    if (format == Type::Float) set_finite(value, nearest_float(value.machine_));
    return;
  }
  charge(50);
  const double nearest = nearest_in(format, value.low());
  if (!value.exact() && nearest != nearest_in(format, value.high())) throw Halt{Ending::Undecided};
  set_finite(value, nearest);
}

void Calculator::negate(Number& value) {
  value.machine_ = -value.machine_;
  if (value.form_ == Form::Fraction) mpq_neg(value.fraction_->get_mpq_t(), value.fraction_->get_mpq_t());
  if (value.form_ == Form::Interval) {
    mpfi_ptr interval = &value.interval_;
    mpfr_swap(&interval->left, &interval->right);
    mpfr_neg(&interval->left, &interval->left, MPFR_RNDD);
    mpfr_neg(&interval->right, &interval->right, MPFR_RNDU);
    value.identity_ = -value.identity_;
  }
}

void Calculator::add(Number& out, const Number& a, const Number& b, bool subtract, Type format) {
  charge(1);
  if (a.form_ == Form::Machine && b.form_ == Form::Machine) {
    const double x = a.machine_;
    const double y = subtract ? -b.machine_ : b.machine_;
    const double sum = x + y;
    if (take_hardware_result(out, x, y, sum, sum - x == y && sum - y == x, format)) return;
  }
  if (a.is_zero() || b.is_zero()) {
    const bool flip = a.is_zero() && subtract;
    out = a.is_zero() ? b : a;
    if (flip) negate(out);
    round(out, format);
    return;
  }
  if (a.exact() && b.exact()) {
    combine_fractions(out, a, b, subtract ? mpq_sub : mpq_add);
  } else if (!a.exact() && !b.exact() && a.identity_ == (subtract ? b.identity_ : -b.identity_)) {
    out.set(0.0);
  } else {
    const mpfi_srcptr x = interval_of(a, left_);
    const mpfi_srcptr y = interval_of(b, right_);
    mpfi_ptr result = out.as_interval(precision_.interval_bits);
    if (subtract) {
      // mpfi_sub would allocate, in case the result is its second operand.
      mpfr_sub(&result->left, &x->left, &y->right, MPFR_RNDD);
      mpfr_sub(&result->right, &x->right, &y->left, MPFR_RNDU);
    } else {
      mpfi_add(result, x, y);
    }
  }
  settle(out, format);
}

/// Most products have a short exact factor, and this takes time linear in the precision for those.
void Calculator::scale(Number& out, const Number& interval, const Number& factor, bool inverse) {
  const Rational& exact = fraction_of(factor, right_fraction_);
  const mpz_srcptr times = inverse ? exact.get_den_mpz_t() : exact.get_num_mpz_t();
  const mpz_srcptr over = inverse ? exact.get_num_mpz_t() : exact.get_den_mpz_t();
  charge((5 + limbs()) * std::max(mpz_size(times), mpz_size(over)));
  const bool flips = exact < 0;
  const auto scale_end = [&](mpfr_ptr result, mpfr_srcptr end, bool up) {
    const bool product_up = mpz_sgn(over) < 0 ? !up : up;
    mpfr_mul_z(result, end, times, product_up ? MPFR_RNDU : MPFR_RNDD);
    mpfr_div_z(result, result, over, up ? MPFR_RNDU : MPFR_RNDD);
  };
  mpfi_ptr result = right_.as_interval(precision_.interval_bits);
  scale_end(&result->left, flips ? &interval.interval_.right : &interval.interval_.left, false);
  scale_end(&result->right, flips ? &interval.interval_.left : &interval.interval_.right, true);
  out.swap(right_);
}

void Calculator::multiply(Number& out, const Number& a, const Number& b, Type format) {
  charge(1);
  if (a.is_zero() || b.is_zero()) {
    out.set(0.0);
    return;
  }
  if (a.form_ == Form::Machine && b.form_ == Form::Machine) {
    const double x = a.machine_;
    const double y = b.machine_;
    if (take_hardware_result(out, x, y, x * y, is_exact_product(x, y, x * y), format)) return;
  }
  const auto is_unit = [](const Number& n) { return n.form_ == Form::Machine && std::abs(n.machine_) == 1; };
  if (is_unit(a) || is_unit(b)) {
    const bool flip = (is_unit(a) ? a : b).machine_ < 0;
    out = is_unit(a) ? b : a;
    if (flip) negate(out);
    round(out, format);
    return;
  }
  if (a.exact() && b.exact()) {
    combine_fractions(out, a, b, mpq_mul);
  } else if (a.exact() || b.exact()) {
    scale(out, a.exact() ? b : a, a.exact() ? a : b, false);
  } else {
    charge(10 + limbs() * limbs() / 8);
    mpfi_mul(out.as_interval(precision_.interval_bits), &a.interval_, &b.interval_);
  }
  settle(out, format);
}

void Calculator::divide(Number& out, const Number& a, const Number& b, Type format) {
  charge(1);
  if (a.is_zero()) {
    out.set(0.0);
    return;
  }
  if (a.form_ == Form::Machine && b.form_ == Form::Machine) {
    const double x = a.machine_;
    const double y = b.machine_;
    if (take_hardware_result(out, x, y, x / y, is_exact_product(x / y, y, x), format)) return;
  }
  if (a.exact() && b.exact()) {
    combine_fractions(out, a, b, mpq_div);
  } else if (b.exact()) {
    scale(out, a, b, true);
  } else {
    charge(20 + limbs() * limbs() / 4);
    const mpfi_srcptr dividend = interval_of(a, left_);
    mpfi_div(out.as_interval(precision_.interval_bits), dividend, &b.interval_);
  }
  settle(out, format);
}

void Calculator::modulo(Number& out, const Number& a, const Number& b) {
  charge(2);
  if (a.form_ == Form::Machine && b.form_ == Form::Machine) {
    out.set(std::fmod(a.machine_, b.machine_));
    return;
  }
  const Integer dividend = a.low().get_num();
  charge(mpz_size(dividend.get_mpz_t()) * 8);
  out.as_fraction() = dividend % b.low().get_num();
  settle(out, Type::Int);
}

bool Calculator::rescale(ScaledVector& out, std::span<const Number> values) {
  charge(values.size() * (30 + limbs()));
  return out.assign(values, precision_.interval_bits);
}

void Calculator::dot(Number& out, const ScaledVector& row, const ScaledVector& vector) {
  charge(40 + 4 * limbs() + row.low.size() * (vector.exact ? 2 : 3 + limbs() / 5));
  run::multiply(row, vector, low_, high_);
  denominator_ = row.denominator * vector.denominator;
  if (vector.exact || low_ == high_) {
    out.as_fraction() = fraction(low_, denominator_);
  } else {
    // Most of the denominator is a power of two, which needs no division.
    const mp_bitcnt_t twos = mpz_scan1(denominator_.get_mpz_t(), 0);
    denominator_ >>= twos;
    const auto set_end = [&](mpfr_ptr end, const Integer& numerator, mpfr_rnd_t rounding) {
      mpfr_set_z_2exp(end, numerator.get_mpz_t(), -static_cast<long>(twos), rounding);
      mpfr_div_z(end, end, denominator_.get_mpz_t(), rounding);
    };
    mpfi_ptr result = out.as_interval(precision_.interval_bits);
    set_end(&result->left, low_, MPFR_RNDD);
    set_end(&result->right, high_, MPFR_RNDU);
  }
  settle(out, Type::Real);
}

Order Calculator::compare(const Number& a, const Number& b) {
  charge(1);
  if (a.form_ == Form::Machine && b.form_ == Form::Machine) return order_of(a.machine_, b.machine_);
  charge(5);
  if (a.exact() && b.exact()) {
    return order_of(cmp(fraction_of(a, left_fraction_), fraction_of(b, right_fraction_)), 0);
  }
  if (!a.exact() && !b.exact() && a.identity_ == b.identity_) return {false, true, false};
  const mpfi_srcptr x = interval_of(a, left_);
  const mpfi_srcptr y = interval_of(b, right_);
  const int lowest = mpfr_cmp(&x->left, &y->right);
  const int highest = mpfr_cmp(&x->right, &y->left);
  return {lowest < 0, lowest <= 0 && highest >= 0, highest > 0};
}

void Calculator::require_accuracy(const Number& value, long bits) {
  if (value.exact()) return;
  charge(5 + limbs() / 4);
  const mpfi_srcptr interval = &value.interval_;
  mpfr_ptr width = &right_.as_interval(precision_.interval_bits)->left;
  mpfr_sub(width, &interval->right, &interval->left, MPFR_RNDU);
  // A zero that comes from cancellation has no correct bits at any precision.
  const long allowed =
      mpfi_has_zero(interval) != 0 ? -precision_.interval_bits / 2 : exponent_of(&interval->left) - bits;
  if (exponent_of(width) > std::max(allowed, bits - size_limit)) throw Halt{Ending::Undecided, true};
  if (mpfi_has_zero(interval) == 0) {
    bits_lost_ =
        std::max(bits_lost_, precision_.interval_bits + exponent_of(width) - exponent_of(&interval->left));
  }
}

}  // namespace ellcone::run
