#include "check/integer_enclosure.hpp"

#include <functional>

namespace ellcone::check {
namespace {

using IntegerKind = cfg::Local::Kind;

constexpr unsigned longest_power = 4096;

bool is_rounding(IntegerKind kind) {
  return kind == IntegerKind::Floor || kind == IntegerKind::Trunc || kind == IntegerKind::Round;
}

/// The arguments are whole multiples of this, unless it is zero.
Rational grain(const cfg::Local& local) {
  return !is_rounding(local.kind) ? Rational(1) : local.weights.empty() ? Rational(0) : local.weights[0];
}

Range at_ends(const Range& range, const std::function<Rational(const Rational&)>& low,
              const std::function<Rational(const Rational&)>& high) {
  return {range.low ? Limit(low(*range.low)) : Limit(), range.high ? Limit(high(*range.high)) : Limit()};
}

Range at_ends(const Range& range, const std::function<Rational(const Rational&)>& rising) {
  return at_ends(range, rising, rising);
}

/// The values that an argument can really have. With none, no run is left, and any range will do.
Range possible(const cfg::Local& local, const Range& range) {
  const Rational unit = grain(local);
  if (unit == 0) return range;
  const Range inner = at_ends(
      range, [&](const Rational& x) -> Rational { return ceil_of(x / unit) * unit; },
      [&](const Rational& x) -> Rational { return floor_of(x / unit) * unit; });
  return inner.empty() ? range : inner;
}

Rational towards_zero(const Rational& x) {
  return x < 0 ? ceil_of(x) : floor_of(x);
}

/// What a Wrap adds to an argument in this range. The larger the argument, the less that is.
Range wrap_shift(const cfg::Local& local, const Range& argument) {
  const Rational& least = local.range.low.value();
  const Rational period = local.range.high.value() + 1 - least;
  return Rational(-period) *
         at_ends(argument, [&](const Rational& x) { return floor_of((x - least) / period); });
}

Range doublings(const Range& count) {
  Range result{Rational(1), std::nullopt};
  const auto two_to = [](const Rational& n) -> Rational {
    return n <= 0 ? Integer(1) : Integer(Integer(1) << floor_of(n).get_num().get_ui());
  };
  if (count.low) result.low = two_to(*count.low < longest_power ? *count.low : Rational(longest_power));
  if (count.high && *count.high <= longest_power) result.high = two_to(*count.high);
  return result;
}

/// 1 if no value is negative, -1 if all are, and else 0.
int sign_bit(const Range& range) {
  return range.low && *range.low >= 0 ? 1 : range.high && *range.high < 0 ? -1 : 0;
}

/// The range of the narrowest signed type that holds both. Above its bits, all bits repeat the sign.
Range common_type(const Range& a, const Range& b) {
  if (!a.bounded() || !b.bounded()) return {};
  std::size_t bits = 0;
  for (const Rational& end : {*a.high, *b.high, Rational(-1 - *a.low), Rational(-1 - *b.low)}) {
    if (end > 0) bits = std::max(bits, mpz_sizeinbase(ceil_of(end).get_num_mpz_t(), 2));
  }
  const Rational half = Integer(Integer(1) << bits);
  return {Rational(-half), Rational(half - 1)};
}

Range bitwise(IntegerKind kind, const Range& a, const Range& b) {
  if (a.bounded() && a.low == a.high && b.bounded() && b.low == b.high) {
    const Integer x(floor_of(*a.low));
    const Integer y(floor_of(*b.low));
    return Range::point(kind == IntegerKind::And ? Integer(x & y) : Integer(x ^ y));
  }
  Range result = common_type(a, b);
  if (kind == IntegerKind::Xor) {
    const int sign = sign_bit(a) * sign_bit(b);
    return sign == 0 ? result : meet(result, sign > 0 ? Range{Rational(0), {}} : Range{{}, Rational(-1)});
  }
  // It has only bits of each operand, so it is at most any operand that has its own sign, and one of them
  // does.
  result.high = sign_bit(a) < 0 && sign_bit(b) < 0 ? meet(a, b).high : hull(a, b).high;
  for (const Range& operand : {a, b}) {
    if (sign_bit(operand) > 0) result = meet(result, {Rational(0), operand.high});
  }
  return result;
}

}  // namespace

Range integer_term_value(const cfg::Local& local, const std::vector<Range>& arguments) {
  const Range a = possible(local, arguments.at(0));
  switch (local.kind) {
    case IntegerKind::Floor:
      return at_ends(a, floor_of);
    case IntegerKind::Trunc:
      return at_ends(a, towards_zero);
    case IntegerKind::Round:
      return at_ends(a, [](const Rational& x) { return towards_zero(x + fraction(sgn(x), 2)); });
    case IntegerKind::Wrap: {
      const Range shift = wrap_shift(local, a);
      return shift.bounded() && shift.low == shift.high ? a + shift : local.range;
    }
    case IntegerKind::PowerOfTwo:
      return doublings(a);
    default:
      return bitwise(local.kind, a, possible(local, arguments.at(1)));
  }
}

Range integer_term_shift(const cfg::Local& local, const std::vector<Range>& arguments) {
  const Range a = possible(local, arguments.at(0));
  if (local.kind == IntegerKind::Wrap) return wrap_shift(local, a);
  if (local.kind == IntegerKind::Modulo) {
    const Range& b = arguments.at(1);
    if (!b.bounded() || b.low != b.high || b.contains(Rational(0))) return {};
    const Rational& divisor = *b.low;
    return Rational(-divisor) * at_ends(Rational(1 / divisor) * a, towards_zero);
  }
  if (!is_rounding(local.kind)) return {};
  if (local.kind == IntegerKind::Round) return {fraction(-1, 2), fraction(1, 2)};
  const Rational fractional_part = 1 - grain(local);
  const bool may_fall = local.kind == IntegerKind::Floor || !a.high || *a.high > 0;
  const bool may_rise = local.kind == IntegerKind::Trunc && (!a.low || *a.low < 0);
  return {may_fall ? Rational(-fractional_part) : Rational(0), may_rise ? fractional_part : Rational(0)};
}

}  // namespace ellcone::check
