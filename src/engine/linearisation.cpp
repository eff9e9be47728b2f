#include "engine/linearisation.hpp"

#include <algorithm>
#include <cmath>

#include "certify/enclosure.hpp"
#include "engine/tuning.hpp"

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
    case LocalKind::Sin:
      return {chord(a, [](double x) { return std::sin(x); })};
    case LocalKind::Cos:
      return {chord(a, [](double x) { return std::cos(x); })};
    case LocalKind::Max:
      return a.middle() > b.middle() ? std::vector{1.0, 0.0} : std::vector{0.0, 1.0};
    default:
      return {};
  }
}

}  // namespace

Range rounded_out(const Range& range, int digits) {
  const Limit low = rounded_up(range.low ? Limit(-*range.low) : std::nullopt, digits);
  return {low ? Limit(-*low) : std::nullopt, rounded_up(range.high, digits)};
}

proof::Enclosure linearised(const cfg::Local& term, std::vector<Range> arguments) {
  const Range value = rounded_out(certify::enclose(term, {}, arguments), tuning::enclosure_digits);
  proof::Enclosure enclosure{{}, std::move(arguments), {}, value, value};
  enclosure.proofs.resize(enclosure.arguments.size());
  if (!value.bounded() || !std::ranges::all_of(enclosure.arguments, &Range::bounded)) return enclosure;
  std::vector<Rational> slopes;
  for (const double slope : slopes_for(term, enclosure.arguments)) {
    if (!std::isfinite(slope)) return enclosure;
    slopes.push_back(round_decimal(Rational(slope), 6, Rounding::Nearest));
  }
  if (slopes.empty()) return enclosure;
  const Range remainder =
      rounded_out(certify::enclose(term, slopes, enclosure.arguments), tuning::enclosure_digits);
  if (remainder.bounded() && 10 * remainder.half_width() < 9 * value.half_width()) {
    enclosure.slopes = std::move(slopes);
    enclosure.remainder = remainder;
  }
  return enclosure;
}

}  // namespace ellcone::engine
