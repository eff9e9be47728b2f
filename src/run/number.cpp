#include "run/number.hpp"

#include <array>
#include <limits>
#include <utility>

namespace ellcone::run {
namespace {

constexpr double not_yet_known = std::numeric_limits<double>::quiet_NaN();

Rational exactly(mpfr_srcptr value) {
  Rational result;
  mpfr_get_q(result.get_mpq_t(), value);
  return result;
}

}  // namespace

bool fits_double(const Rational& value) {
  const mpz_srcptr denominator = value.get_den_mpz_t();
  const std::size_t bits = mpz_sizeinbase(denominator, 2);
  return bits < 1000 && mpz_scan1(denominator, 0) == bits - 1 &&
         mpz_sizeinbase(value.get_num_mpz_t(), 2) <= 53;
}

Number& Number::operator=(const Number& other) {
  if (this == &other) return *this;
  if (other.form_ == Form::Fraction) as_fraction() = *other.fraction_;
  if (other.form_ == Form::Interval) mpfi_set(as_interval(mpfi_get_prec(&other.interval_)), &other.interval_);
  form_ = other.form_;
  machine_ = other.machine_;
  identity_ = other.identity_;
  return *this;
}

Number::~Number() {
  if (has_interval_) mpfi_clear(&interval_);
}

void Number::swap(Number& other) noexcept {
  std::swap(form_, other.form_);
  std::swap(has_interval_, other.has_interval_);
  std::swap(machine_, other.machine_);
  std::swap(identity_, other.identity_);
  std::swap(fraction_, other.fraction_);
  std::swap(interval_, other.interval_);
}

void Number::set(const Rational& value) {
  if (fits_double(value)) {
    set(value.get_d());
  } else {
    as_fraction() = value;
  }
}

Rational Number::low() const {
  if (form_ == Form::Machine) return machine_;
  return form_ == Form::Fraction ? *fraction_ : exactly(&interval_.left);
}

Rational Number::high() const {
  return exact() ? low() : exactly(&interval_.right);
}

bool Number::is_beyond_doubles() const {
  if (form_ == Form::Machine || std::isnormal(to_double())) return false;
  return form_ == Form::Fraction ? *fraction_ != 0 : mpfi_has_zero(&interval_) == 0;
}

std::string Number::to_decimal(int digits, Rounding rounding) const {
  if (exact()) return to_text(round_decimal(low(), digits, rounding));
  // An end may be as small as 2^-(2^30), which is no size for a fraction.
  const mpfr_srcptr end = rounding == Rounding::Up ? &interval_.right : &interval_.left;
  constexpr std::array modes = {MPFR_RNDD, MPFR_RNDN, MPFR_RNDU};
  std::string figures(digits + 8, '\0');
  mpfr_exp_t exponent = 0;
  mpfr_get_str(figures.data(), &exponent, 10, digits, end, modes.at(static_cast<std::size_t>(rounding)));
  const Rational mantissa = Integer(figures.c_str(), 10) / power(10, digits - 1);
  return to_text(mantissa) + "e" + std::to_string(exponent - 1);
}

double Number::convert(Rounding rounding) const {
  if (form_ == Form::Fraction) {
    // A long run converts millions of short fractions, and one division rounds those correctly.
    const auto is_short = [](const Integer& part) { return mpz_sizeinbase(part.get_mpz_t(), 2) <= 53; };
    if (rounding == Rounding::Nearest && is_short(fraction_->get_num()) && is_short(fraction_->get_den()))
      return fraction_->get_num().get_d() / fraction_->get_den().get_d();
    return ellcone::to_double(*fraction_, rounding);
  }
  if (rounding == Rounding::Down) return mpfr_get_d(&interval_.left, MPFR_RNDD);
  if (rounding == Rounding::Up) return mpfr_get_d(&interval_.right, MPFR_RNDU);
  return mpfi_has_zero(&interval_) != 0 ? 0 : mpfr_get_d(&interval_.left, MPFR_RNDN);
}

Rational& Number::as_fraction() {
  form_ = Form::Fraction;
  machine_ = not_yet_known;
  if (!fraction_) fraction_ = std::make_unique<Rational>();
  return *fraction_;
}

mpfi_ptr Number::as_interval(mpfr_prec_t precision) {
  form_ = Form::Interval;
  machine_ = not_yet_known;
  if (!has_interval_) {
    mpfi_init2(&interval_, precision);
    has_interval_ = true;
  } else if (mpfr_get_prec(&interval_.left) != precision) {
    mpfi_set_prec(&interval_, precision);
  }
  return &interval_;
}

}  // namespace ellcone::run
