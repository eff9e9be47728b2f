#include "certify/enclosure.hpp"

#include <algorithm>

#include "certify/curves.hpp"
#include "certify/integer_enclosure.hpp"
#include "certify/rounding.hpp"
#include "cfg/integer_terms.hpp"
#include "numeric/arithmetic.hpp"

namespace ellcone::certify {
namespace {

using LocalKind = cfg::Local::Kind;

constexpr int pieces = 32;
/// Fewer than the checker takes, so that it can confirm each root.
constexpr int digits_of_roots = 22;

Range range_power(const Range& base, unsigned exponent) {
  if (exponent == 0) return Range::point(1);
  Range source = base;
  if (exponent % 2 == 0) {
    if (base.contains(Rational(0))) source = {Rational(0), base.magnitude()};
    if (base.high && *base.high < 0) source = Rational(-1) * base;
  }
  if (source.low) source.low = power(*source.low, exponent);
  if (source.high) source.high = power(*source.high, exponent);
  return source;
}

Range range_sqrt(const Range& square) {
  Range result{sqrt_down(std::max<Rational>(square.low.value_or(0), 0), digits_of_roots), std::nullopt};
  if (square.high) result.high = sqrt_up(std::max<Rational>(*square.high, 0), digits_of_roots);
  return result;
}

Range range_max(const Range& a, const Range& b) {
  return {meet(a, b).low, hull(a, b).high};
}

Range range_modulo(const Range& dividend, const Range& divisor) {
  Range result = hull(dividend, Range::point(0));
  if (const Limit size = divisor.magnitude())
    result = meet(result, {Rational(1 - *size), Rational(*size - 1)});
  return result;
}

/// The hull of `over` on equal pieces of a bounded range.
template <class Function>
Range piecewise(const Range& whole, const Function& over) {
  const Rational width = whole.half_width() * 2 / pieces;
  std::optional<Range> result;
  for (int k = 0; k < pieces; ++k) {
    const Rational start = whole.low.value() + k * width;
    const Range part = over(Range{start, Rational(start + width)});
    result = result ? hull(*result, part) : part;
  }
  return *result;
}

/// f(x) - slope * x on a piece of width h lies off its chord by -f'' times at most h^2 / 8.
template <class Function>
Range off_chord(const Range& piece, const Rational& slope, const Function& at, const Range& curvature) {
  const auto end = [&](const Rational& x) { return at(x) + Range::point(-slope * x); };
  const Rational sag = power(piece.half_width(), 2) / 2;
  return hull(end(piece.low.value()), end(piece.high.value())) +
         Rational(-sag) * hull(curvature, Range::point(0));
}

Range range_lookup(const std::vector<Rational>& table, const Range& index) {
  const Rational last = table.size() - 1;
  const auto entry_at = [&](const Rational& place) {
    return table.begin() + std::clamp<Rational>(floor_of(place + fraction(1, 2)), 0, last).get_num().get_si();
  };
  const auto first = entry_at(index.low.value_or(0));
  const auto [least, greatest] =
      std::minmax_element(first, std::max(first, entry_at(index.high.value_or(last))) + 1);
  return {*least, *greatest};
}

Range value_range(const cfg::Local& local, const std::vector<Range>& arguments) {
  Range sum = Range::point(0);
  switch (local.kind) {
    case LocalKind::Product:
      return arguments.at(0) * arguments.at(1);
    case LocalKind::Quotient:
      return arguments.at(1).contains(Rational(0)) ? Range{} : arguments[0] * reciprocals(arguments[1]);
    case LocalKind::Modulo:
      return arguments.at(1).contains(Rational(0)) ? Range{} : range_modulo(arguments[0], arguments[1]);
    case LocalKind::Power:
      return range_power(arguments.at(0), local.exponent);
    case LocalKind::Sqrt:
      return range_sqrt(arguments.at(0));
    case LocalKind::Sin:
    case LocalKind::Cos:
    case LocalKind::Tan:
    case LocalKind::Atan:
    case LocalKind::Exp:
    case LocalKind::Log:
    case LocalKind::Tanh:
      return curve_over(local.kind, arguments.at(0));
    case LocalKind::Max:
      return range_max(arguments.at(0), arguments.at(1));
    case LocalKind::Element:
      return hull(arguments.at(0), arguments.at(1));
    case LocalKind::Lookup:
      return range_lookup(local.weights, arguments.at(0));
    case LocalKind::Norm:
      for (std::size_t i = 0; i < arguments.size(); ++i) {
        sum = sum + local.weights.at(i) * range_power(arguments[i], 2);
      }
      return range_sqrt(sum);
    case LocalKind::Error:
      return error_range(local, arguments);
    case LocalKind::Floor:
    case LocalKind::Trunc:
    case LocalKind::Round:
    case LocalKind::Wrap:
    case LocalKind::PowerOfTwo:
    case LocalKind::And:
    case LocalKind::Xor:
      return cfg::integer_range(local, arguments);
    case LocalKind::Input:
      break;
  }
  return {};
}

Range quotient_remainder(const Range& a, const Range& b, const Rational& p, const Rational& q) {
  if (b.contains(Rational(0))) return {};
  const auto over = [&](const Range& part) {
    return a * (reciprocals(part) + Range::point(-p)) + Rational(-q) * part;
  };
  return q != 0 && b.bounded() ? piecewise(b, over) : over(b);
}

Range power_remainder(const Range& a, unsigned n, const Rational& p) {
  if (!a.bounded() || n < 2 || p == 0) return {};
  const auto at = [&](const Rational& x) { return Range::point(power(x, n)); };
  return piecewise(a, [&](const Range& part) {
    return off_chord(part, p, at, Rational(Rational(n) * (n - 1)) * range_power(part, n - 2));
  });
}

/// The root is concave, and below its tangent of slope p.
Range root_remainder(const Range& a, const Rational& p) {
  if (!a.bounded() || p <= 0 || *a.low < 0) return {};
  const auto at = [&](const Rational& x) { return Rational(sqrt_down(x, digits_of_roots) - p * x); };
  return {std::min(at(*a.low), at(*a.high)), Rational(1 / (4 * p))};
}

Range curve_remainder(LocalKind kind, const Range& a, const Rational& p) {
  if (!a.bounded() || !curve_over(kind, a).bounded()) return {};
  const bool is_wave = kind == LocalKind::Sin || kind == LocalKind::Cos;
  if (is_wave ? a.half_width() > 8 || *a.magnitude() > 64 : p == 0) return {};
  const auto at = [&](const Rational& x) { return curve_at(kind, x); };
  return piecewise(a, [&](const Range& part) {
    const Range values = curve_over(kind, part);
    return meet(off_chord(part, p, at, curvature(kind, part, values)), values + Rational(-p) * part);
  });
}

/// A range that follows the term's dependence on its arguments, where there is a rule for that.
Range remainder_range(const cfg::Local& local, const Rational& p, const Rational& q,
                      const std::vector<Range>& arguments) {
  const Range& a = arguments.front();
  const Range& b = arguments.back();
  if (cfg::is_integer_term(local.kind) || local.kind == LocalKind::Modulo)
    return p == 1 && (arguments.size() == 1 || q == 0) ? less_its_argument(local, arguments) : Range{};
  switch (local.kind) {
    case LocalKind::Product:
      return (a + Range::point(-q)) * (b + Range::point(-p)) + Range::point(-p * q);
    case LocalKind::Max:
      return range_max(Rational(1 - p) * a + Rational(-q) * b, Rational(-p) * a + Rational(1 - q) * b);
    case LocalKind::Quotient:
      return quotient_remainder(a, b, p, q);
    case LocalKind::Power:
      return power_remainder(a, local.exponent, p);
    case LocalKind::Sqrt:
      return root_remainder(a, p);
    default:
      return cfg::is_curve(local.kind) ? curve_remainder(local.kind, a, p) : Range{};
  }
}

}  // namespace

Range enclose(const cfg::Local& local, const std::vector<Rational>& slopes,
              const std::vector<Range>& arguments) {
  Range plain = meet(local.range, value_range(local, arguments));
  if (arguments.empty()) return plain;
  if (slopes.empty()) return meet(plain, remainder_range(local, 0, 0, arguments));
  for (std::size_t i = 0; i < arguments.size(); ++i) plain = plain + Rational(-slopes.at(i)) * arguments[i];
  return meet(plain, remainder_range(local, slopes.front(), slopes.back(), arguments));
}

bool checks_enclosure(const TransitionContext& context, const cfg::Local& local, std::uint32_t index,
                      const proof::Enclosure& enclosure) {
  const std::vector<LinearForm>& arguments = context.transition().locals.at(index).arguments;
  if (enclosure.arguments.size() != arguments.size()) return false;
  if (!enclosure.slopes.empty() && enclosure.slopes.size() != arguments.size()) return false;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Range& claimed = enclosure.arguments[i];
    const proof::RangeProof& proof = enclosure.proofs.at(i);
    if (claimed.empty() ||
        (claimed.high && !context.proves_at_most(arguments[i], *claimed.high, proof.high)) ||
        (claimed.low && !context.proves_at_most(-arguments[i], -*claimed.low, proof.low))) {
      return false;
    }
  }
  if (!checks_order(local, enclosure)) return false;
  const Range value = enclose(local, {}, enclosure.arguments);
  return enclosure.value.contains(value) &&
         enclosure.remainder.contains(
             enclosure.slopes.empty() ? value : enclose(local, enclosure.slopes, enclosure.arguments));
}

}  // namespace ellcone::certify
