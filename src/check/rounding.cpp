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

/// Every number of the format that is nearest to a value in the range, or to its rounding in a wider format.
Range stored(syntax::Type format, const Range& range, Work& work) {
  work.charge_fractions(30, words(range));
  const auto end = [&](const Limit& limit, int side) {
    if (!limit) return Limit();
    const Rational tipped = *limit + side * abs(*limit) * cfg::format_of(format).wider_unit;
    return Limit(cfg::round_to(format, tipped, Rounding::Nearest));
  };
  return {end(range.low, -1), end(range.high, 1)};
}

}  // namespace

RoundingRanges enclose_rounding(const cfg::Local& local, const std::vector<Range>& arguments, Work& work) {
  const auto with_slack = [&](const cfg::Summand& summand) {
    return Range{Rational(1 - summand.slack), Rational(1 + summand.slack)} * arguments.at(summand.argument);
  };
  const auto term = [&](const cfg::Summand& summand) {
    return roundings(local.format, with_slack(summand), work);
  };
  RoundingRanges ranges{.error = Range::point(0)};
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (local.weights.at(i) != 0) ranges.error = ranges.error + local.weights[i] * symmetric(arguments[i]);
    work.charge_fractions(2, words(ranges.error));
  }

  for (std::size_t k = 0; k < local.summands.size(); ++k) {
    const Range exact = k == 0 ? with_slack(local.summands[k]) : ranges.computed + term(local.summands[k]);
    const bool is_store = local.is_stored && k + 1 == local.summands.size();
    ranges.computed = is_store ? stored(local.format, exact, work) : roundings(local.format, exact, work);
  }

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
