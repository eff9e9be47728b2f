#include "cfg/integer_terms.hpp"

#include <algorithm>

#include "numeric/arithmetic.hpp"

namespace ellcone::cfg {
namespace {

Rational rounded_as(Local::Kind kind, const Rational& value) {
  if (kind == Local::Kind::Floor) return floor_of(value);
  const Rational size = abs(value) + (kind == Local::Kind::Round ? fraction(1, 2) : Rational(0));
  return sgn(value) * floor_of(size);
}

/// The image under a function that never decreases.
template <class Function>
Range monotone_image(const Range& range, const Function& function) {
  return {range.low ? Limit(function(*range.low)) : Limit(),
          range.high ? Limit(function(*range.high)) : Limit()};
}

Range power_of_two_range(const Range& count) {
  const auto at = [](const Rational& exponent) {
    const Rational within = std::clamp<Rational>(floor_of(exponent), 0, largest_shift);
    return power(2, static_cast<unsigned>(within.get_num().get_ui()));
  };
  return {at(count.low.value_or(0)),
          count.high && *count.high <= largest_shift ? Limit(at(*count.high)) : Limit()};
}

/// The least power of two, p, with both ranges inside [-p, p - 1]. Bit operations cannot leave that range.
Limit bit_span(const Range& a, const Range& b) {
  const Range both = hull(a, b);
  if (!both.bounded()) return std::nullopt;
  const Integer largest = ceil_of(std::max<Rational>(*both.high, -1 - *both.low)).get_num();
  return largest == 0 ? Rational(1) : Rational(Integer(1) << mpz_sizeinbase(largest.get_mpz_t(), 2));
}

bool is_natural(const Range& range) {
  return range.low && *range.low >= 0;
}

bool is_negative(const Range& range) {
  return range.high && *range.high < 0;
}

/// Clearing bits lowers a number, unless it clears the sign.
Range and_range(const Range& a, const Range& b) {
  Range result{std::nullopt, hull(a, b).high};
  if (const Limit span = bit_span(a, b)) result.low = -*span;
  if (is_natural(a)) result = meet(result, {Rational(0), a.high});
  if (is_natural(b)) result = meet(result, {Rational(0), b.high});
  if (is_negative(a) && is_negative(b)) result.high = meet(a, b).high;
  return result;
}

Range xor_range(const Range& a, const Range& b) {
  Range result;
  if (const Limit span = bit_span(a, b)) result = {Rational(-*span), Rational(*span - 1)};
  if ((is_natural(a) && is_natural(b)) || (is_negative(a) && is_negative(b))) result.low = 0;
  if ((is_natural(a) && is_negative(b)) || (is_negative(a) && is_natural(b))) result.high = -1;
  return result;
}

}  // namespace

Rational modulus_of(const Local& wrap) {
  return wrap.range.high.value() - wrap.range.low.value() + 1;
}

Rational step_of(const Local& term) {
  if (!rounds_to_integer(term.kind)) return 1;
  return term.weights.empty() ? Rational(0) : term.weights.front();
}

Range multiples_in(const Range& range, const Rational& step) {
  if (step == 0) return range;
  Range inner = range;
  if (inner.low) inner.low = step * ceil_of(*inner.low / step);
  if (inner.high) inner.high = step * floor_of(*inner.high / step);
  return inner.empty() ? range : inner;
}

Range wrap_counts(const Local& wrap, const Range& argument) {
  return monotone_image(multiples_in(argument, 1), [&](const Rational& end) {
    return floor_of((end - wrap.range.low.value()) / modulus_of(wrap));
  });
}

Range integer_range(const Local& term, const std::vector<Range>& arguments) {
  const Range a = multiples_in(arguments.front(), step_of(term));
  const Range b = multiples_in(arguments.back(), step_of(term));
  if (rounds_to_integer(term.kind))
    return monotone_image(a, [&](const Rational& end) { return rounded_as(term.kind, end); });
  if (term.kind == Local::Kind::PowerOfTwo) return power_of_two_range(a);
  if (term.kind == Local::Kind::Wrap) {
    const Range counts = wrap_counts(term, a);
    return is_one_value(counts) ? a + Rational(-modulus_of(term)) * counts : term.range;
  }
  const bool is_and = term.kind == Local::Kind::And;
  if (is_one_value(a) && is_one_value(b)) {
    const Integer x = floor_of(a.middle()).get_num();
    const Integer y = floor_of(b.middle()).get_num();
    return Range::point(is_and ? Integer(x & y) : Integer(x ^ y));
  }
  return is_and ? and_range(a, b) : xor_range(a, b);
}

std::optional<Rational> integer_value(const Local& term) {
  std::vector<Range> points;
  for (const LinearForm& argument : term.arguments) {
    if (!argument.is_constant()) return std::nullopt;
    points.push_back(Range::point(argument.constant));
  }
  const Range value = integer_range(term, points);
  return is_one_value(value) ? value.low : std::nullopt;
}

}  // namespace ellcone::cfg
