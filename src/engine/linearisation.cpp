#include "engine/linearisation.hpp"

#include <algorithm>
#include <cmath>

#include "certify/enclosure.hpp"
#include "engine/tuning.hpp"
#include "witness/curves.hpp"

namespace ellcone::engine {
namespace {

using LocalKind = cfg::Local::Kind;

Limit rounded_up(const Limit& end, int digits) {
  static const Rational huge = power(10, 400);
  static const Rational tiny = 1 / huge;
  if (!end || bit_size(*end) < 24) return end;
  if (*end > huge) return std::nullopt;
  if (abs(*end) < tiny) return *end > 0 ? tiny : Rational(0);
  return round_decimal(std::max<Rational>(*end, -huge), digits, Rounding::Up);
}

/// At least `digits`, and enough that rounding moves an end by a small share of the range's width.
int digits_to_resolve(const Range& range, int digits) {
  constexpr int most_digits = 20;
  if (!range.bounded() || range.empty()) return digits;
  const Rational size = *range.magnitude();
  const double share = size == 0 ? 1 : to_double(range.half_width() / size);
  return share < 1e-18 ? most_digits
                       : std::clamp(2 - static_cast<int>(std::floor(std::log10(share))), digits, most_digits);
}

template <class Function>
double chord(const Range& range, const Function& function) {
  const double low = to_double(range.low.value());
  const double high = to_double(range.high.value());
  return (function(high) - function(low)) / (high - low);
}

std::vector<double> slopes_for(const cfg::Local& term, const std::vector<Range>& arguments) {
  const Range& a = arguments.front();
  const Range& b = arguments.back();
  switch (term.kind) {
    case LocalKind::Product:
      return {to_double(b.middle()), to_double(a.middle())};
    case LocalKind::Quotient: {
      const auto reciprocal = [](double x) { return 1 / x; };
      const double mean = (reciprocal(to_double(b.low.value())) + reciprocal(to_double(b.high.value()))) / 2;
      return {mean, b.low == b.high ? 0 : to_double(a.middle()) * chord(b, reciprocal)};
    }
    case LocalKind::Power:
      return {chord(a, [&](double x) { return std::pow(x, term.exponent); })};
    case LocalKind::Sqrt:
      return {chord(a, [](double x) { return std::sqrt(std::max(x, 0.0)); })};
    case LocalKind::Max:
      return a.middle() > b.middle() ? std::vector{1.0, 0.0} : std::vector{0.0, 1.0};
    default:
      if (!cfg::is_curve(term.kind)) return {};
      return {chord(a, [&](double x) { return witness::curve_point(term.kind, x).value; })};
  }
}

}  // namespace

Range rounded_out(const Range& range, int digits) {
  const Limit low = rounded_up(range.low ? Limit(-*range.low) : std::nullopt, digits);
  return {low ? Limit(-*low) : std::nullopt, rounded_up(range.high, digits)};
}

Range shortened(const Range& range, int digits) {
  return rounded_out(range, digits_to_resolve(range, digits));
}

proof::Enclosure linearised(const cfg::Local& term, std::vector<Range> arguments) {
  const Range value = shortened(certify::enclose(term, {}, arguments), tuning::enclosure_digits);
  proof::Enclosure enclosure{{}, std::move(arguments), {}, value, value};
  enclosure.proofs.resize(enclosure.arguments.size());
  if (!value.bounded() || !std::ranges::all_of(enclosure.arguments, &Range::bounded)) return enclosure;
  // A slope is nearly a constant of the program if the last argument, or a product's first, barely varies.
  int digits = digits_to_resolve(enclosure.arguments.back(), 6);
  if (term.kind == LocalKind::Product) digits = digits_to_resolve(enclosure.arguments.front(), digits);
  std::vector<Rational> slopes;
  for (const double slope : slopes_for(term, enclosure.arguments)) {
    if (!std::isfinite(slope)) return enclosure;
    slopes.push_back(round_decimal(Rational(slope), digits, Rounding::Nearest));
  }
  if (slopes.empty()) return enclosure;
  const Range remainder =
      shortened(certify::enclose(term, slopes, enclosure.arguments), tuning::enclosure_digits);
  if (remainder.bounded() && 10 * remainder.half_width() < 9 * value.half_width()) {
    enclosure.slopes = std::move(slopes);
    enclosure.remainder = remainder;
  }
  return enclosure;
}

}  // namespace ellcone::engine
