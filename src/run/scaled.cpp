#include "run/scaled.hpp"

#include <algorithm>

namespace ellcone::run {

bool ScaledVector::assign(std::span<const Number> values, long precision) {
  constexpr long spare_bits = 512;
  exact = std::ranges::all_of(values, &Number::exact);
  low.resize(values.size());
  high.resize(exact ? 0 : values.size());
  // The ends of an interval are integers once they are multiplied by 2^shift.
  long shift = 0;
  denominator = 1;
  for (const Number& value : values) {
    if (value.exact()) {
      denominator = lcm(denominator, value.low().get_den());
      if (static_cast<long>(mpz_sizeinbase(denominator.get_mpz_t(), 2)) > precision + spare_bits)
        return false;
      continue;
    }
    for (const mpfr_srcptr end : {&value.interval_.left, &value.interval_.right}) {
      if (mpfr_zero_p(end) != 0) continue;
      if (std::abs(mpfr_get_exp(end)) > spare_bits) return false;
      shift = std::max(shift, mpfr_get_prec(end) - mpfr_get_exp(end));
    }
  }
  const auto scale_end = [&](Integer& out, mpfr_srcptr end) {
    const long exponent = mpfr_get_z_2exp(out.get_mpz_t(), end);
    if (out != 0) out = (out << (shift + exponent)) * denominator;
  };
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (values[k].exact()) {
      const Rational value = values[k].low();
      low[k] = (value.get_num() * (denominator / value.get_den())) << shift;
      if (!exact) high[k] = low[k];
    } else {
      scale_end(low[k], &values[k].interval_.left);
      scale_end(high[k], &values[k].interval_.right);
    }
  }
  denominator <<= shift;
  return true;
}

void multiply(const ScaledVector& row, const ScaledVector& vector, Integer& low, Integer& high) {
  low = 0;
  high = 0;
  for (std::size_t k = 0; k < row.low.size(); ++k) {
    const mpz_srcptr factor = row.low[k].get_mpz_t();
    const bool flips = !vector.exact && mpz_sgn(factor) < 0;
    mpz_addmul(low.get_mpz_t(), (flips ? vector.high : vector.low)[k].get_mpz_t(), factor);
    if (!vector.exact)
      mpz_addmul(high.get_mpz_t(), (flips ? vector.low : vector.high)[k].get_mpz_t(), factor);
  }
}

}  // namespace ellcone::run
