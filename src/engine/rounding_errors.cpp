#include "engine/rounding_errors.hpp"

#include <algorithm>

#include "certify/rounding.hpp"
#include "engine/linear/prover.hpp"
#include "engine/linearisation.hpp"
#include "engine/tuning.hpp"

namespace ellcone::engine {
namespace {

Range ball_round(const Range& range, const Rational& factor) {
  const Limit size = range.magnitude();
  if (!size) return {};
  return rounded_out({Rational(-factor * *size), Rational(factor * *size)}, 5);
}

/// The half-line that holds the range, or the whole line.
Range side_of(const Range& range) {
  if (range.low && *range.low >= 0) return {Rational(0), std::nullopt};
  if (range.high && *range.high <= 0) return {std::nullopt, Rational(0)};
  return {};
}

/// The ends of `range` that are zero, or that lie within `exact` or on it.
Range ends_kept(const Range& range, const Range& exact) {
  const bool keeps_low = range.low == 0 || (range.low && exact.low && *range.low >= *exact.low);
  const bool keeps_high = range.high == 0 || (range.high && exact.high && *range.high <= *exact.high);
  return {keeps_low ? range.low : Limit(), keeps_high ? range.high : Limit()};
}

}  // namespace

void add_order(const cfg::Local& local, proof::Enclosure& enclosure, KeptEnds ends) {
  if (local.summands.empty()) return;
  Range exact = Range::point(0);
  for (const cfg::Summand& term : local.summands) exact = exact + enclosure.arguments[term.argument];
  // Without a common sign, a guessed range is not worth rounding.
  if (ends == KeptEnds::Exact || side_of(exact) != Range{}) {
    enclosure.computed =
        meet(enclosure.computed, ends_kept(certify::computed_range(local, enclosure.arguments),
                                           ends == KeptEnds::Exact ? exact : Range{}));
  }
  enclosure.step = meet(enclosure.step, ends_kept(certify::step_range(local, enclosure.arguments), {}));
}

std::set<std::pair<std::uint32_t, std::size_t>> arguments_whose_signs_matter(
    const std::vector<cfg::Local>& locals) {
  std::set<std::pair<std::uint32_t, std::size_t>> arguments;
  std::set<Var> read;
  for (auto index = static_cast<std::uint32_t>(locals.size()); index-- > 0;) {
    const cfg::Local& local = locals[index];
    const auto add = [&](std::size_t argument) {
      arguments.emplace(index, argument);
      for (const Entry& term : local.arguments[argument].terms) read.insert(term.index);
    };
    for (const cfg::Summand& term : local.increments) add(term.argument);
    if (!read.contains(cfg::first_local + index)) continue;
    for (const cfg::Summand& term : local.summands) add(term.argument);
    for (std::size_t k = 0; local.kind != cfg::Local::Kind::Error && k < local.arguments.size(); ++k) add(k);
  }
  return arguments;
}

Range first_error_range(const Range& seen, bool sign_matters) {
  const Range ball = ball_round(hull(seen, Range::point(Rational(1, tuning::error_range_factor))),
                                tuning::error_range_factor);
  return sign_matters && seen != Range::point(0) ? meet(ball, side_of(seen)) : ball;
}

std::optional<Range> error_range_on_entry(const Store& store, const Region& region, TransitionId id,
                                          const LinearForm& argument) {
  if (argument.is_constant()) return std::nullopt;
  Range sum = Range::point(argument.constant);
  for (const auto& [var, coefficient] : argument.terms) {
    Range range = Range::point(0);
    if (cfg::is_local(var)) {
      const cfg::Local& local = store.transition(id).locals[var - cfg::first_local];
      if (local.kind != cfg::Local::Kind::Error) range = local.range;
    }
    for (const TransitionId entering : region.entering) {
      if (cfg::is_local(var) || !store.is_live(entering)) continue;
      const LinearForm first = store.transition(entering).after(LinearForm::variable(var));
      range = hull(range, Prover(store, entering).range(first).range);
    }
    sum = sum + coefficient * range;
  }
  if (sum.magnitude().value_or(0) == 0) return std::nullopt;
  return ball_round(sum, 2);
}

bool feeds_back(const Rational& weight, const Range& first_guess, const Range& proved) {
  if (weight < tuning::least_fed_back_weight) return false;
  const Limit guess = first_guess.magnitude();
  const Limit size = proved.magnitude();
  return guess && size && first_guess.low != first_guess.high &&
         *size > Rational(tuning::noticeable_feedback) * *guess;
}

Range grown_error_range(const Range& assumed, const Range& proved) {
  const Range side = side_of(hull(assumed, proved));
  // Where only the sign was wrong, the magnitude that was assumed may be needed once the sign is lost.
  return meet(hull(ball_round(assumed, 1), ball_round(proved, 4)), side);
}

double ErrorFeedback::excess(const Range& assumed, const Range& proved) const {
  const Limit guess = assumed.magnitude();
  const Limit size = proved.magnitude();
  if (!last_ || !guess || !size || *size == 0 || last_->first <= *guess) return 0;
  const double share = to_double((last_->second - *size) / (last_->first - *guess));
  if (!(share > 0 && share < 1)) return 0;
  return std::clamp(share / (1 - share) * to_double((*guess - *size) / *size), 0.0, 1.0);
}

bool ErrorFeedback::is_worth_another(const Range& assumed, const Range& proved) const {
  return excess(assumed, proved) > tuning::least_feedback_gain;
}

Range ErrorFeedback::next(const Range& assumed, const Range& proved, bool leaps) {
  const double leap = leaps ? (1 - tuning::leap_reserve) * excess(assumed, proved) : 0;
  if (assumed.bounded() && proved.bounded()) last_ = {*assumed.magnitude(), *proved.magnitude()};
  return ball_round(proved, Rational(1 - leap) * Rational(1025, 1024));
}

}  // namespace ellcone::engine
