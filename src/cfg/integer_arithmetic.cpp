#include "cfg/integer_arithmetic.hpp"

#include <algorithm>

#include "cfg/integer_terms.hpp"

namespace ellcone::cfg {
namespace {

LinearForm complement(const LinearForm& form) {
  return LinearForm::number(-1) - form;
}

bool is_power_of_two(const Integer& value) {
  return value > 0 && mpz_popcount(value.get_mpz_t()) == 1;
}

}  // namespace

LinearForm IntegerArithmetic::rounded(Local::Kind kind, const LinearForm& value) {
  if (kind != Local::Kind::Floor) {
    const Range known = range(value);
    const LinearForm half = LinearForm::number(kind == Local::Kind::Round ? fraction(1, 2) : Rational(0));
    if (known.low && *known.low >= 0) return rounded(Local::Kind::Floor, value + half);
    if (known.high && *known.high <= 0) return -rounded(Local::Kind::Floor, half - value);
  }
  Local term{.kind = kind, .arguments = {value}};
  const auto is_whole = [&](const Entry& each) { return writer_.locals.is_integer(each.index); };
  if (std::ranges::all_of(value.terms, is_whole)) {
    Integer parts = common_denominator(value.terms);
    Rational& constant = term.arguments.front().constant;
    if (kind == Local::Kind::Floor) constant = floor_of(constant * parts) / parts;
    parts = lcm(parts, constant.get_den());
    if (parts == 1) return term.arguments.front();
    term.weights = {fraction(1, parts)};
  }
  return writer_.locals.integer_term(std::move(term));
}

/// Its value as an affine form, if its argument stays within one period.
std::optional<LinearForm> IntegerArithmetic::without_wrap(const Local& wrap) {
  const Range counts = wrap_counts(wrap, range(wrap.arguments.front()));
  if (!counts.bounded() || counts.low != counts.high) return std::nullopt;
  return wrap.arguments.front() - LinearForm::number(*counts.low * modulus_of(wrap));
}

LinearForm IntegerArithmetic::wrapped(const LinearForm& value, const Range& range) {
  Local wrap{.kind = Local::Kind::Wrap, .range = range, .arguments = {value}};
  if (std::optional<LinearForm> affine = without_wrap(wrap)) return std::move(*affine);
  // An inner wrap by a multiple of the modulus changes nothing, and without it a difference of clocks
  // cancels.
  LinearForm& argument = wrap.arguments.front();
  for (const auto& [var, coefficient] : value.terms) {
    if (!writer_.locals.is(var, Local::Kind::Wrap) || !is_integer(coefficient) ||
        !is_integer(modulus_of(writer_.locals[var]) / modulus_of(wrap)))
      continue;
    argument.terms.add(var, -coefficient);
    argument.add_scaled(writer_.locals[var].arguments.front(), coefficient);
  }
  if (std::optional<LinearForm> affine = without_wrap(wrap)) return std::move(*affine);
  return writer_.locals.integer_term(std::move(wrap));
}

LinearForm IntegerArithmetic::power_of_two(const LinearForm& count) {
  if (!count.is_constant())
    return writer_.locals.integer_term({.kind = Local::Kind::PowerOfTwo, .arguments = {count}});
  const Rational bits = std::clamp<Rational>(count.constant, 0, limits::number_bits + 1);
  writer_.budget.check_bits(bits.get_num().get_ui());
  return LinearForm::number(Integer(Integer(1) << bits.get_num().get_ui()));
}

/// A mask whose ones stand together picks a field, which is a shift and a wrap.
std::optional<LinearForm> IntegerArithmetic::masked(const LinearForm& value, const Integer& mask) {
  if (mask == 0) return LinearForm{};
  const Integer lowest_bit = mask & -mask;
  const Integer ones = mask / lowest_bit;
  if (ones != -1 && !is_power_of_two(ones + 1)) return std::nullopt;
  const LinearForm field = rounded(Local::Kind::Floor, fraction(1, lowest_bit) * value);
  return Rational(lowest_bit) * (ones == -1 ? field : wrapped(field, {Rational(0), Rational(ones)}));
}

/// Whether all the bits of one lie below those of the other, as in `(high << 8) | low`.
bool IntegerArithmetic::lies_below_bits_of(const LinearForm& low, const LinearForm& high) {
  if (!writer_.locals.is_integer(high)) return false;
  Integer divisor = high.constant.get_num();
  for (const Entry& term : high.terms) divisor = gcd(divisor, term.value.get_num());
  const Integer lowest_bit = divisor & -divisor;
  return divisor == 0 || Range{Rational(0), Rational(lowest_bit - 1)}.contains(range(low));
}

LinearForm IntegerArithmetic::bitwise(Local::Kind kind, const LinearForm& a, const LinearForm& b) {
  // Other paths may share the local, so its range owes nothing to this one's guards.
  const Range known =
      integer_range({.kind = kind}, {writer_.intervals.of(a, {}), writer_.intervals.of(b, {})});
  return writer_.locals.integer_term({.kind = kind, .range = known, .arguments = {a, b}});
}

LinearForm IntegerArithmetic::bit_and(const LinearForm& a, const LinearForm& b) {
  if (a.is_constant() && !b.is_constant()) return bit_and(b, a);
  std::optional<LinearForm> field = b.is_constant() ? masked(a, b.constant.get_num()) : std::nullopt;
  return field ? std::move(*field) : bitwise(Local::Kind::And, a, b);
}

LinearForm IntegerArithmetic::bit_or(const LinearForm& a, const LinearForm& b) {
  if (lies_below_bits_of(a, b) || lies_below_bits_of(b, a)) return a + b;
  return complement(bit_and(complement(a), complement(b)));
}

LinearForm IntegerArithmetic::bit_xor(const LinearForm& a, const LinearForm& b) {
  if (a.is_constant() && !b.is_constant()) return bit_xor(b, a);
  if (lies_below_bits_of(a, b) || lies_below_bits_of(b, a)) return a + b;
  const bool flips_all =
      b.is_constant() && (b.constant == -1 || (is_power_of_two(b.constant.get_num() + 1) &&
                                               Range{Rational(0), b.constant}.contains(range(a))));
  return flips_all ? b - a : bitwise(Local::Kind::Xor, a, b);
}

}  // namespace ellcone::cfg
