#include "certify/integer_enclosure.hpp"

#include "cfg/integer_terms.hpp"

namespace ellcone::certify {
namespace {

/// a % n is a - n * trunc(a / n), and the sign of n makes no difference.
Range modulo_less_dividend(const Range& dividend, const Range& divisor) {
  if (!divisor.bounded() || divisor.low != divisor.high || *divisor.low == 0) return {};
  const Rational size = abs(*divisor.low);
  const cfg::Local quotient{.kind = cfg::Local::Kind::Trunc};
  return Rational(-size) *
         cfg::integer_range(quotient, {Rational(1 / size) * cfg::multiples_in(dividend, 1)});
}

}  // namespace

Range less_its_argument(const cfg::Local& term, const std::vector<Range>& arguments) {
  const Range a = cfg::multiples_in(arguments.front(), cfg::step_of(term));
  const Rational most = 1 - cfg::step_of(term);
  switch (term.kind) {
    case cfg::Local::Kind::Floor:
      return {Rational(-most), Rational(0)};
    case cfg::Local::Kind::Trunc:
      return {a.high && *a.high <= 0 ? Rational(0) : Rational(-most),
              a.low && *a.low >= 0 ? Rational(0) : most};
    case cfg::Local::Kind::Round:
      return {fraction(-1, 2), fraction(1, 2)};
    case cfg::Local::Kind::Wrap:
      return Rational(-cfg::modulus_of(term)) * cfg::wrap_counts(term, a);
    case cfg::Local::Kind::Modulo:
      return modulo_less_dividend(a, arguments.back());
    default:
      return {};
  }
}

}  // namespace ellcone::certify
