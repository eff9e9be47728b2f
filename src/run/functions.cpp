// Powers, extremes, roots and transcendental functions of a run's numbers.
#include <algorithm>

#include "run/calculator.hpp"

namespace ellcone::run {

void Calculator::raise(Number& value, unsigned exponent) {
  if (exponent % 2 == 0) absolute(value);
  copy_ = value;
  value.set(1.0);
  for (; exponent != 0; exponent /= 2) {
    if (exponent % 2 == 1) multiply(value, value, copy_, Type::Real);
    if (exponent > 1) multiply(copy_, copy_, copy_, Type::Real);
  }
}

void Calculator::absolute(Number& value) {
  const Order sign = compare(value, Number());
  if (!sign.less) return;
  if (!sign.greater) {
    negate(value);
    return;
  }
  mpfi_abs(value.as_interval(precision_.interval_bits), &value.interval_);
  settle_interval(value);
}

void Calculator::keep_extreme(Number& value, const Number& other, bool largest) {
  const Order order = compare(other, value);
  if (!(largest ? order.greater : order.less)) return;
  if (!(largest ? order.less : order.greater)) {
    value = other;
    return;
  }
  enclose(value);
  const mpfi_srcptr rival = interval_of(other, right_);
  const auto extreme = largest ? mpfr_max : mpfr_min;
  extreme(&value.interval_.left, &value.interval_.left, &rival->left, MPFR_RNDD);
  extreme(&value.interval_.right, &value.interval_.right, &rival->right, MPFR_RNDU);
  settle_interval(value);
}

void Calculator::square_root(Number& value) {
  charge(30 + limbs() * limbs() / 4);
  if (value.exact()) {
    const Rational& exact = fraction_of(value, left_fraction_);
    if (mpz_perfect_square_p(exact.get_num_mpz_t()) != 0 &&
        mpz_perfect_square_p(exact.get_den_mpz_t()) != 0) {
      value.set(sqrt_down(exact));
      return;
    }
  }
  enclose(value);
  mpfi_sqrt(&value.interval_, &value.interval_);
  settle_interval(value);
}

/// One evaluation and a slope of at most one, which is quicker than following the quadrants as mpfi_sin does.
void Calculator::sine(Number& value, bool cosine) {
  if (value.is_zero()) {
    value.set(cosine ? 1.0 : 0.0);
    return;
  }
  enclose(value);
  mpfi_ptr interval = &value.interval_;
  const std::uint64_t size =
      limbs() + static_cast<std::uint64_t>(std::max(exponent_of(&interval->left), 0L)) / 64;
  charge(150 + 40 * size + size * size);
  mpfr_ptr width = &right_.as_interval(precision_.interval_bits)->left;
  mpfr_sub(width, &interval->right, &interval->left, MPFR_RNDU);
  (cosine ? mpfr_cos : mpfr_sin)(&interval->left, &interval->left, MPFR_RNDD);
  mpfr_set(&interval->right, &interval->left, MPFR_RNDU);
  mpfr_nextabove(&interval->right);
  mpfr_sub(&interval->left, &interval->left, width, MPFR_RNDD);
  mpfr_add(&interval->right, &interval->right, width, MPFR_RNDU);
  if (mpfr_cmp_si(&interval->left, -1) < 0) mpfr_set_si(&interval->left, -1, MPFR_RNDD);
  if (mpfr_cmp_si(&interval->right, 1) > 0) mpfr_set_si(&interval->right, 1, MPFR_RNDU);
  settle_interval(value);
}

void Calculator::increasing_function(Number& value, syntax::Expr::Kind kind) {
  using Kind = syntax::Expr::Kind;
  if (value.exact() && value.low() == (kind == Kind::Log ? 1 : 0)) {
    value.set(kind == Kind::Exp ? 1.0 : 0.0);
    return;
  }
  enclose(value);
  charge(400 + 100 * limbs() + 2 * limbs() * limbs());
  auto* function = kind == Kind::Exp ? mpfr_exp : mpfr_log;
  if (kind == Kind::Atan) function = mpfr_atan;
  if (kind == Kind::Tanh) function = mpfr_tanh;
  function(&value.interval_.left, &value.interval_.left, MPFR_RNDD);
  function(&value.interval_.right, &value.interval_.right, MPFR_RNDU);
  settle_interval(value);
}

void Calculator::set_pi(Number& out) {
  charge(100 + limbs() * limbs());
  mpfi_const_pi(out.as_interval(precision_.interval_bits));
  settle_interval(out);
}

}  // namespace ellcone::run
