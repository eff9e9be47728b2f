#include "witness/integer_terms.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "cfg/integer_terms.hpp"

namespace ellcone::witness {
namespace {

std::int64_t bits_of(double value) {
  return std::abs(value) < 0x1p63 ? static_cast<std::int64_t>(value) : 0;
}

double wrapped(const Local& wrap, double value) {
  if (wrap.low <= value && value <= wrap.high) return value;
  const double modulus = wrap.high - wrap.low + 1;
  const double rest = std::fmod(value, modulus);
  return rest < wrap.low ? rest + modulus : rest > wrap.high ? rest - modulus : rest;
}

}  // namespace

IntegerResult integer_term(const Local& term, double a, double b) {
  using Kind = cfg::Local::Kind;
  // A multiple of a tenth may come out just short in doubles, and half a step makes up for that.
  const double slack = term.weights.empty() ? 0 : term.weights.front() / 2;
  switch (term.kind) {
    case Kind::Floor:
      return {std::floor(a + slack), 1};
    case Kind::Trunc:
      return {std::trunc(a + std::copysign(slack, a)), 1};
    case Kind::Round:
      return {std::round(a + std::copysign(slack / 2, a)), 1};
    case Kind::Wrap:
      return {wrapped(term, a), 1};
    case Kind::PowerOfTwo: {
      const double value = std::exp2(std::clamp<double>(a, 0, cfg::largest_shift));
      return {value, std::numbers::ln2 * value};
    }
    case Kind::And:
      return {static_cast<double>(bits_of(a) & bits_of(b)), 1, 1};
    default:
      return {static_cast<double>(bits_of(a) ^ bits_of(b))};
  }
}

}  // namespace ellcone::witness
