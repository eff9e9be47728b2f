#include "certify/rounding.hpp"

#include "cfg/float_formats.hpp"

namespace ellcone::certify {
namespace {

Range out_to_format(syntax::Type format, Range range) {
  if (range.low) range.low = cfg::round_to(format, *range.low, Rounding::Down);
  if (range.high) range.high = cfg::round_to(format, *range.high, Rounding::Up);
  return range;
}

/// A rounding to a wider format may come first, and tip a near tie.
Range to_nearest(syntax::Type format, const Range& range) {
  const Rational& tip = cfg::format_of(format).wider_unit;
  Range result = range * Range{Rational(1 - tip), Rational(1 + tip)};
  if (result.low) result.low = cfg::round_to(format, *result.low, Rounding::Nearest);
  if (result.high) result.high = cfg::round_to(format, *result.high, Rounding::Nearest);
  return result;
}

Range unrounded_term(const cfg::Summand& term, const std::vector<Range>& arguments) {
  const Range& exact = arguments.at(term.argument);
  return term.slack == 0 ? exact : exact * Range{Rational(1 - term.slack), Rational(1 + term.slack)};
}

Range computed_term(const cfg::Local& error, const cfg::Summand& term, const std::vector<Range>& arguments) {
  return out_to_format(error.format, unrounded_term(term, arguments));
}

/// The most that the additions together can stretch an increment. Rounding twice takes a little over 2.
Rational stretch_of(const cfg::Local& error) {
  return power(fraction(129, 64), static_cast<unsigned>(error.increments.size()));
}

Limit bound_by_weights(const cfg::Local& error, const std::vector<Range>& arguments) {
  Rational sum;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (error.weights.at(i) == 0) continue;
    const Limit size = arguments[i].magnitude();
    if (!size) return std::nullopt;
    sum += error.weights[i] * *size;
  }
  return sum;
}

/// However large the number that they are added to, the increments can only be stretched or lost.
Limit bound_by_increments(const cfg::Local& error, const std::vector<Range>& arguments) {
  if (error.increments.empty()) return std::nullopt;
  Rational sum;
  for (const cfg::Summand& term : error.increments) {
    const Limit exact = arguments.at(term.argument).magnitude();
    const Limit computed = computed_term(error, term, arguments).magnitude();
    if (!exact || !computed) return std::nullopt;
    sum += (stretch_of(error) - 1) * *computed + (term.slack + fraction(1, 1024)) * *exact +
           cfg::format_of(error.format).underflow;
  }
  return sum;
}

}  // namespace

Range error_range(const cfg::Local& error, const std::vector<Range>& arguments) {
  Limit bound = bound_by_weights(error, arguments);
  if (Limit other = bound_by_increments(error, arguments); other && (!bound || *other < *bound))
    bound = std::move(other);
  if (!bound) return {};
  if (error.integer) bound = floor_of(*bound);
  return {Rational(-*bound), bound};
}

Range computed_range(const cfg::Local& error, const std::vector<Range>& arguments) {
  if (error.summands.empty()) return {};
  // Each partial sum is rounded as the next term is added, which leaves the last rounding for the end.
  Range sum = unrounded_term(error.summands.front(), arguments);
  for (auto term = error.summands.begin() + 1; term != error.summands.end(); ++term)
    sum = out_to_format(error.format, sum) + computed_term(error, *term, arguments);
  return error.is_stored ? to_nearest(error.format, sum) : out_to_format(error.format, sum);
}

Range step_range(const cfg::Local& error, const std::vector<Range>& arguments) {
  if (error.increments.empty()) return {};
  Range sum = Range::point(0);
  for (const cfg::Summand& term : error.increments)
    sum = sum + hull(Range::point(0), computed_term(error, term, arguments));
  return stretch_of(error) * sum;
}

bool checks_order(const cfg::Local& local, const proof::Enclosure& enclosure) {
  const Range& computed = enclosure.computed;
  const Range& step = enclosure.step;
  return (computed == Range{} || computed.contains(computed_range(local, enclosure.arguments))) &&
         (step == Range{} || step.contains(step_range(local, enclosure.arguments)));
}

}  // namespace ellcone::certify
