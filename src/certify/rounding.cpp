#include "certify/rounding.hpp"

#include "cfg/float_formats.hpp"

namespace ellcone::certify {
namespace {

Range out_to_format(syntax::Type format, Range range) {
  if (range.low) range.low = cfg::round_to(format, *range.low, Rounding::Down);
  if (range.high) range.high = cfg::round_to(format, *range.high, Rounding::Up);
  return range;
}

Range computed_term(const cfg::Local& error, const cfg::Summand& term, const std::vector<Range>& arguments) {
  const Range& exact = arguments.at(term.argument);
  if (term.slack == 0) return out_to_format(error.format, exact);
  return out_to_format(error.format, exact * Range{Rational(1 - term.slack), Rational(1 + term.slack)});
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
  Range sum = Range::point(0);
  for (const cfg::Summand& term : error.summands)
    sum = out_to_format(error.format, sum + computed_term(error, term, arguments));
  return sum;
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
