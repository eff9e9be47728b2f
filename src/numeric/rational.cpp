#include "numeric/rational.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <stdexcept>

namespace ellcone {
namespace {

Integer ten_to(long exponent) {
  Integer result;
  mpz_ui_pow_ui(result.get_mpz_t(), 10, static_cast<unsigned long>(exponent));
  return result;
}

/// value * 10^exponent as a numerator and a denominator, which are not reduced.
std::pair<Integer, Integer> parts_scaled_by_ten(const Rational& value, long exponent) {
  std::pair<Integer, Integer> parts{value.get_num(), value.get_den()};
  if (exponent != 0) (exponent > 0 ? parts.first : parts.second) *= ten_to(std::abs(exponent));
  return parts;
}

Rational scale_by_ten(const Rational& value, long exponent) {
  const auto [above, below] = parts_scaled_by_ten(value, exponent);
  return fraction(above, below);
}

/// The e with 10^e <= |value| < 10^(e+1).
long decimal_exponent(const Rational& value) {
  long exponent = static_cast<long>(mpz_sizeinbase(value.get_num_mpz_t(), 10)) -
                  static_cast<long>(mpz_sizeinbase(value.get_den_mpz_t(), 10)) + 1;
  auto [above, below] = parts_scaled_by_ten(value, -exponent);
  for (; mpz_cmpabs(above.get_mpz_t(), below.get_mpz_t()) < 0; --exponent) above *= 10;
  return exponent;
}

Rational square_root(const Rational& value, int digits, Rounding rounding) {
  if (value < 0) throw std::domain_error("square root of a negative number");
  if (mpz_perfect_square_p(value.get_num_mpz_t()) != 0 && mpz_perfect_square_p(value.get_den_mpz_t()) != 0) {
    return fraction(sqrt(value.get_num()), sqrt(value.get_den()));
  }
  const long shift = digits - 1 - (decimal_exponent(value) >> 1);
  Integer root = sqrt(floor_of(scale_by_ten(value, 2 * shift)).get_num());
  if (rounding == Rounding::Up) ++root;
  return scale_by_ten(root, -shift);
}

/// Nothing for a value near the ends of the doubles' range, or beyond them.
std::optional<double> nearest_normal(const Rational& value) {
  const auto above = static_cast<long>(mpz_sizeinbase(value.get_num_mpz_t(), 2));
  const auto below = static_cast<long>(mpz_sizeinbase(value.get_den_mpz_t(), 2));
  if (above <= 53 && below <= 53) return value.get_num().get_d() / value.get_den().get_d();
  if (std::abs(above - below) > 1000) return std::nullopt;
  // A quotient of 56 or 57 bits, made odd if it is inexact, rounds to 53 bits as the exact one does.
  const long shift = 56 - (above - below);
  Integer quotient = abs(value.get_num()) << std::max(shift, 0L);
  Integer rest = value.get_den() << std::max(-shift, 0L);
  mpz_tdiv_qr(quotient.get_mpz_t(), rest.get_mpz_t(), quotient.get_mpz_t(), rest.get_mpz_t());
  static_assert(std::numeric_limits<unsigned long>::digits >= 57);
  const unsigned long odd = quotient.get_ui() | (rest != 0 ? 1U : 0U);
  return sgn(value) * std::ldexp(static_cast<double>(odd), static_cast<int>(-shift));
}

}  // namespace

Rational fraction(const Integer& numerator, const Integer& denominator) {
  Rational result(numerator, denominator);
  result.canonicalize();
  return result;
}

bool is_integer(const Rational& value) {
  return value.get_den() == 1;
}

Rational floor_of(const Rational& value) {
  Rational result;
  mpz_fdiv_q(result.get_num_mpz_t(), value.get_num_mpz_t(), value.get_den_mpz_t());
  return result;
}

Rational ceil_of(const Rational& value) {
  Rational result;
  mpz_cdiv_q(result.get_num_mpz_t(), value.get_num_mpz_t(), value.get_den_mpz_t());
  return result;
}

Rational power(const Rational& base, unsigned exponent) {
  Rational result;
  mpz_pow_ui(result.get_num_mpz_t(), base.get_num_mpz_t(), exponent);
  mpz_pow_ui(result.get_den_mpz_t(), base.get_den_mpz_t(), exponent);
  return result;
}

std::size_t bit_size(const Rational& value) {
  return mpz_sizeinbase(value.get_num_mpz_t(), 2) + mpz_sizeinbase(value.get_den_mpz_t(), 2);
}

Rational round_decimal(const Rational& value, int digits, Rounding rounding) {
  if (value == 0) return value;
  const long shift = digits - 1 - decimal_exponent(value);
  auto [above, below] = parts_scaled_by_ten(value, shift);
  if (rounding == Rounding::Nearest) {
    above = 2 * above + below;
    below *= 2;
  }
  (rounding == Rounding::Up ? mpz_cdiv_q : mpz_fdiv_q)(above.get_mpz_t(), above.get_mpz_t(),
                                                       below.get_mpz_t());
  return scale_by_ten(above, -shift);
}

Rational sqrt_up(const Rational& value, int digits) {
  return square_root(value, digits, Rounding::Up);
}

Rational sqrt_down(const Rational& value, int digits) {
  return square_root(value, digits, Rounding::Down);
}

std::optional<Rational> simple_fraction(double value, double tolerance) {
  std::pair<double, double> numerators{1, std::floor(value)};
  std::pair<double, double> denominators{0, 1};
  for (double rest = value - numerators.second; denominators.second <= 1e5;) {
    if (std::abs(value - numerators.second / denominators.second) <= tolerance)
      return fraction(numerators.second, denominators.second);
    const double whole = std::floor(1 / rest);
    rest = 1 / rest - whole;
    numerators = {numerators.second, whole * numerators.second + numerators.first};
    denominators = {denominators.second, whole * denominators.second + denominators.first};
  }
  return std::nullopt;
}

void ProductSum::add(const Rational& a, const Rational& b) {
  if (a == 0 || b == 0) return;
  Integer scale = a.get_den() * b.get_den();
  if (mpz_divisible_p(denominator_.get_mpz_t(), scale.get_mpz_t()) == 0) {
    const Integer growth = scale / gcd(denominator_, scale);
    numerator_ *= growth;
    denominator_ *= growth;
  }
  mpz_divexact(scale.get_mpz_t(), denominator_.get_mpz_t(), scale.get_mpz_t());
  scale *= a.get_num();
  mpz_addmul(numerator_.get_mpz_t(), scale.get_mpz_t(), b.get_num_mpz_t());
}

double to_double(const Rational& value, Rounding rounding) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  constexpr double largest = std::numeric_limits<double>::max();
  if (rounding == Rounding::Nearest) {
    if (const std::optional<double> nearest = nearest_normal(value)) return *nearest;
  }
  const double inner = std::clamp(value.get_d(), -largest, largest);  // GMP truncates towards zero
  const Rational exact_inner(inner);
  if (exact_inner == value) return inner;
  const bool positive = value > 0;
  const double outer = std::nextafter(inner, positive ? infinity : -infinity);
  if (rounding != Rounding::Nearest) return (rounding == Rounding::Up) == positive ? outer : inner;
  const double gap = std::isinf(outer) ? std::ldexp(1.0, 971) : std::abs(outer - inner);
  const int side = cmp(2 * abs(value - exact_inner), Rational(gap));
  const bool inner_is_odd = (std::bit_cast<std::uint64_t>(inner) & 1U) != 0;
  return side > 0 || (side == 0 && inner_is_odd) ? outer : inner;
}

std::string to_text(const Rational& value) {
  if (value == 0) return "0";
  Integer rest;
  const auto twos = mpz_remove(rest.get_mpz_t(), value.get_den_mpz_t(), Integer(2).get_mpz_t());
  const auto fives = mpz_remove(rest.get_mpz_t(), rest.get_mpz_t(), Integer(5).get_mpz_t());
  if (rest != 1) return value.get_str();
  long exponent = -static_cast<long>(std::max(twos, fives));
  std::string digits = scale_by_ten(abs(value), -exponent).get_str();
  for (; digits.back() == '0'; ++exponent) digits.pop_back();
  const long point = static_cast<long>(digits.size()) + exponent;
  if (exponent > 12 || point < -5) {
    if (digits.size() > 1) digits.insert(1, ".");
    digits += "e" + std::to_string(point - 1);
  } else if (exponent >= 0) {
    digits.append(static_cast<std::size_t>(exponent), '0');
  } else if (point > 0) {
    digits.insert(static_cast<std::size_t>(point), ".");
  } else {
    digits = "0." + std::string(static_cast<std::size_t>(-point), '0') + digits;
  }
  return value < 0 ? "-" + digits : digits;
}

}  // namespace ellcone
