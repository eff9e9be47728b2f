#include "check/rounding.hpp"

#include "cfg/float_formats.hpp"

namespace ellcone::check {
namespace {

Range symmetric(const Range& range) {
  return hull(range, Rational(-1) * range);
}

/// Every rounding of a value in the range.
Range roundings(syntax::Type format, const Range& range, Work& work) {
  work.charge_fractions(20, words(range));
  const auto end = [&](const Limit& limit, Rounding side) {
    return limit ? Limit(cfg::round_to(format, *limit, side)) : Limit();
  };
  return {end(range.low, Rounding::Down), end(range.high, Rounding::Up)};
}

}  // namespace

RoundingRanges enclose_rounding(const cfg::Local& local, const std::vector<Range>& arguments, Work& work) {
  const auto term = [&](const cfg::Summand& summand) {
    const Range factor{Rational(1 - summand.slack), Rational(1 + summand.slack)};
    return roundings(local.format, factor * arguments.at(summand.argument), work);
  };
  RoundingRanges ranges{.error = Range::point(0)};
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (local.weights.at(i) != 0) ranges.error = ranges.error + local.weights[i] * symmetric(arguments[i]);
    work.charge_fractions(2, words(ranges.error));
  }

  if (!local.summands.empty()) ranges.computed = Range::point(0);
  for (const cfg::Summand& summand : local.summands)
    ranges.computed = roundings(local.format, ranges.computed + term(summand), work);

  if (!local.increments.empty()) {
    // Each computed increment comes through the additions times a factor from 0 to `most`.
    const Rational most = power(fraction(129, 64), static_cast<unsigned>(local.increments.size()));
    const Range underflow = symmetric(Range::point(cfg::format_of(local.format).underflow));
    Range error = ranges.step = Range::point(0);
    for (const cfg::Summand& increment : local.increments) {
      const Range computed = term(increment);
      ranges.step = ranges.step + hull(Range::point(0), most * computed);
      error = error + Rational(most - 1) * symmetric(computed) + underflow +
              Rational(increment.slack + fraction(1, 1024)) * symmetric(arguments[increment.argument]);
    }
    ranges.error = meet(ranges.error, error);
  }
  if (local.integer && ranges.error.high)
    ranges.error = symmetric(Range::point(floor_of(*ranges.error.high)));
  return ranges;
}

}  // namespace ellcone::check
