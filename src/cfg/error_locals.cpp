// How the rounding model turns a value's running error into an Error local.
#include <algorithm>
#include <array>
#include <utility>

#include "cfg/float_calculator.hpp"

namespace ellcone::cfg {
namespace {

/// Each one doubles what rounding may do to those before it, so that more of them would say little.
constexpr std::size_t most_increments = 8;
/// An accumulator with a longer form does not get a new local for each addition.
constexpr std::size_t longest_unmerged = 12;

/// The addend that the others are best seen as increments of. Any number of the format is sound. The one that
/// the sum replaces is the most useful, and after it one that comes from the state.
std::optional<std::size_t> base_of(const std::vector<Addend>& addends, std::optional<Var> target) {
  if (addends.size() < 2 || addends.size() > most_increments + 1) return std::nullopt;
  const auto merit = [&](const Addend& addend) {
    if (!addend.is_number) return 0;
    if (addend.form.is_constant()) return 1;
    if (is_local(addend.form.terms.front().index)) return 2;
    return target && addend.form.terms[*target] == 1 ? 4 : 3;
  };
  const auto best = std::ranges::max_element(addends, {}, merit);
  if (!best->is_number) return std::nullopt;
  return best - addends.begin();
}

/// For a sum such as v + 0.1*(u - v), whose other term takes back some of the base: increments of zero, which
/// show that it keeps its sign. The term's rounding does not cross the number -v, and the sum's does not
/// cross zero, so each only stretches the exact sum. That lies between those with the least and the greatest
/// factor, so it is the sum of their halves, each times a number from 0 to 2.
std::optional<std::array<Addend, 2>> as_increments_of_zero(const std::vector<Addend>& addends,
                                                           std::size_t base) {
  if (addends.size() != 2 || addends[base].form.is_constant()) return std::nullopt;
  const LinearForm& number = addends[base].form;
  const Addend& term = addends[1 - base];
  const Entry& first = number.terms.front();
  if (term.form.terms[first.index] * first.value >= 0) return std::nullopt;
  const auto half = [&](const Rational& factor) {
    return Addend{fraction(1, 2) * (number + factor * term.form), 1};
  };
  return std::array{half(1 - term.slack), half(1 + term.slack)};
}

/// From the ranges that its arguments have on every path.
Range range_of_error(const Local& error, const Locals& locals) {
  Rational bound;
  for (std::size_t i = 0; i < error.arguments.size(); ++i) {
    if (error.weights[i] == 0) continue;
    const Limit size = locals.range(error.arguments[i]).magnitude();
    if (!size) return {};
    bound += error.weights[i] * *size;
  }
  bound = error.integer ? floor_of(bound) : round_decimal(bound, 6, Rounding::Up);
  return {Rational(-bound), bound};
}

}  // namespace

LinearForm FloatCalculator::magnitude(const LinearForm& form) {
  if (form.is_constant() || (form.terms.size() == 1 && form.constant == 0)) return absolute(form);
  LinearForm result = form.terms.front().value > 0 ? form : -form;
  const auto [found, is_new] = result_numbers_.try_emplace({result.terms, result.constant},
                                                           first_result + static_cast<Var>(results_.size()));
  if (is_new) results_.push_back(std::move(result));
  return LinearForm::variable(found->second);
}

/// A bound without results, by the triangle inequality.
LinearForm FloatCalculator::by_variables(const LinearForm& bound) const {
  LinearForm result = LinearForm::number(bound.constant);
  for (const auto& [var, weight] : bound.terms) {
    if (var < first_result) {
      result.terms.add(var, weight);
    } else {
      budget_.spend(results_[var - first_result].terms.size() / 2);
      result.add_scaled(absolute(results_[var - first_result]), weight);
    }
  }
  return result;
}

/// The results of a statement share their variables, so these give the smaller bound on the greatest.
void FloatCalculator::raise_peak(const LinearForm& size) {
  Calculator::raise_peak(by_variables(size));
}

LinearForm FloatCalculator::with_error_local(Value value, std::optional<Var> target) {
  if (value.is_exact()) return std::move(value.form);
  Local local{.kind = Local::Kind::Error,
              .integer = value.has_whole_error,
              .format = format_,
              .is_stored = value.is_stored};
  const auto push = [&](LinearForm argument, const Rational& weight) {
    local.arguments.push_back(std::move(argument));
    local.weights.push_back(round_decimal(weight, 4, Rounding::Up));
    return static_cast<std::uint32_t>(local.arguments.size() - 1);
  };
  std::map<Var, Rational> weights;
  for (const auto& [var, weight] : value.error.terms) weights[var] = weight;
  // An addend takes over the weight of its own magnitude, which saves an argument.
  const auto summand_for = [&](const Addend& addend) -> Summand {
    const LinearForm size = magnitude(addend.form);
    const auto found = size.is_constant() ? weights.end() : weights.find(size.terms.front().index);
    if (found == weights.end()) return {push(addend.form, 0), addend.slack};
    return {push(addend.form, weights.extract(found).mapped() / size.terms.front().value), addend.slack};
  };

  if (value.is_constant()) value.addends.clear();
  std::optional<std::size_t> base = base_of(value.addends, target);
  if (const auto halves =
          base && !value.rounds_once ? as_increments_of_zero(value.addends, *base) : std::nullopt) {
    for (const Addend& half : *halves) local.increments.push_back({push(half.form, 0), half.slack});
    base.reset();
  }
  if (value.rounds_once && !value.is_constant()) local.summands = {summand_for({value.form, 0})};
  for (std::size_t k = 0; k < value.addends.size(); ++k) {
    const bool is_increment = base.value_or(k) != k;
    if (value.rounds_once && !is_increment) continue;
    const Summand summand = summand_for(value.addends[k]);
    if (!value.rounds_once) local.summands.push_back(summand);
    if (is_increment) local.increments.push_back(summand);
  }
  for (const auto& [var, weight] : weights)
    push(var < first_result ? LinearForm::variable(var) : results_[var - first_result], weight);
  if (value.error.constant != 0) push(LinearForm::number(1), value.error.constant);

  local.range = range_of_error(local, locals_);
  if (local.range.high != 0) value.form.add_scaled(locals_.error(std::move(local)), 1);
  return std::move(value.form);
}

LinearForm FloatCalculator::settle(Value value) {
  return with_error_local(std::move(value), std::nullopt);
}

/// The last error of an accumulator joins the new one, as if the two statements were one sum.
void FloatCalculator::absorb_last_error(Value& value, const LinearForm& old) {
  std::optional<Var> last;
  for (const auto& [var, coefficient] : old.terms) {
    if (locals_.is(var, Local::Kind::Error) && coefficient == 1 && value.form.terms[var] == 1) last = var;
  }
  if (!last) return;
  const Local& earlier = locals_[*last];
  value.form.terms.add(*last, -1);
  value.error = by_variables(value.error);
  const Rational weight = 1 + value.error.terms[*last];
  value.error.terms.add(*last, 1 - weight);
  for (std::size_t i = 0; i < earlier.arguments.size(); ++i)
    value.error.add_scaled(absolute(earlier.arguments[i]), weight * earlier.weights[i]);
  value.has_whole_error = value.has_whole_error && earlier.integer;
  value.rounds_once = false;

  std::vector<Addend> addends;
  LinearForm earlier_sum = LinearForm::variable(*last);
  for (const auto& [argument, slack] : earlier.summands) {
    addends.push_back({earlier.arguments[argument], slack});
    earlier_sum.add_scaled(earlier.arguments[argument], 1);
  }
  const bool goes_on = !addends.empty() && earlier.format == format_ && value.addends.size() > 1 &&
                       value.addends.front().is_number && value.addends.front().form == earlier_sum &&
                       addends.size() + value.addends.size() <= most_addends + 1;
  if (goes_on) std::move(value.addends.begin() + 1, value.addends.end(), std::back_inserter(addends));
  value.addends = goes_on ? std::move(addends) : std::vector<Addend>{};
  // The accumulator is no longer among them, and no other is worth taking as the base.
  for (Addend& addend : value.addends) addend.is_number = false;
}

LinearForm FloatCalculator::store(Value value, syntax::Type type, Var target, const LinearForm* old) {
  if (std::optional<LinearForm> constant = stored_constant(value, type)) return std::move(*constant);
  if (!value.is_exact() && old != nullptr && old->terms.size() > longest_unmerged)
    absorb_last_error(value, *old);
  value.is_stored = type == format_;
  return with_error_local(std::move(value), target);
}

}  // namespace ellcone::cfg
