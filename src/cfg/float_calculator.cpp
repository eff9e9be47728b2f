// The operations of the rounding model, and what each adds to the error.
#include "cfg/float_calculator.hpp"

#include <algorithm>
#include <utility>

namespace ellcone::cfg {
namespace {

using syntax::Type;

/// Each partial sum is one more argument of the error, so a longer sum is bounded by its terms alone.
constexpr std::size_t most_partial_sums = 5;

Rational short_bound(const Rational& bound) {
  return round_decimal(bound, 4, Rounding::Up);
}

bool is_power_of_two(const Rational& value) {
  const Integer numerator = abs(value.get_num());
  return mpz_popcount(numerator.get_mpz_t()) == 1 && mpz_popcount(value.get_den_mpz_t()) == 1;
}

/// The value as one term of a sum, if all of its error is relative to itself.
std::optional<Addend> as_addend(const Value& value) {
  if (value.is_exact() || value.rounds_once) return Addend{value.form, 0, value.is_number};
  if (value.addends.size() == 1) return value.addends.front();
  if (!value.is_constant() || value.form.constant == 0) return std::nullopt;
  return Addend{value.form, short_bound(value.error.constant / abs(value.form.constant))};
}

/// Nothing, unless each of the terms is an addend.
std::vector<Addend> addends_of(const std::vector<Value>& terms) {
  std::vector<Addend> addends;
  for (const Value& term : terms) {
    std::optional<Addend> addend = as_addend(term);
    if (!addend) return {};
    addends.push_back(std::move(*addend));
  }
  return addends;
}

}  // namespace

bool FloatCalculator::is_whole(const Value& value) const {
  return (value.is_exact() || value.has_whole_error) && locals_.is_integer(value.form);
}

bool FloatCalculator::is_small_integer(const LinearForm& form) const {
  if (!locals_.is_integer(form)) return false;
  const Limit size = locals_.range(form).magnitude();
  return size && *size <= Integer(Integer(1) << format_of(format_).precision);
}

Value FloatCalculator::operand(LinearForm form, Type type) {
  Value value = Calculator::operand(std::move(form), type);
  value.is_number = value.is_exact();
  return value;
}

Value FloatCalculator::round(Value value, std::size_t times) {
  budget_.spend(value.form);
  const bool has_exact_operands = value.is_exact();
  if (is_format_constant(value) || (has_exact_operands && times == 1 && is_small_integer(value.form)))
    return {.form = std::move(value.form), .is_number = true};
  Value result{std::move(value.form), std::move(value.error)};
  add_roundings(result, size_of(result), times);
  if (!has_exact_operands) return result;
  const FloatFormat& format = format_of(format_);
  result.rounds_once = times == 1;
  result.has_whole_error = times == 1 && locals_.is_integer(result.form);
  result.addends = {{result.form, times == 1 ? Rational(0) : short_bound(2 * times * format.unit)}};
  if (result.rounded_constant) {
    // No rounding goes farther than the one to this format, which a wider one before it may tip either way.
    const Rational& exact = result.form.constant;
    const auto distance = [&](const Rational& tipped) -> Rational {
      return abs(round_to(format_, tipped, Rounding::Nearest) - exact);
    };
    result.error.constant = short_bound(
        std::max(distance(exact * (1 - format.wider_unit)), distance(exact * (1 + format.wider_unit))));
  }
  return result;
}

Value FloatCalculator::add(std::vector<Value> terms) {
  for (Value& term : terms) {
    if (term.addends.size() > 1 && !term.rounds_once && !term.is_constant()) term = {settle(std::move(term))};
  }
  const auto is_known = [](const Value& term) { return term.is_exact() && term.is_constant(); };
  if (terms.size() <= most_partial_sums + 1 || std::ranges::all_of(terms, is_known))
    return add_one_by_one(std::move(terms));
  return add_at_once(std::move(terms));
}

Value FloatCalculator::add_one_by_one(std::vector<Value> terms) {
  Value total = terms.front();
  std::vector<Value> inexact;  // The terms since the sum was last exact, of which that sum is the first.
  for (auto term = terms.begin() + 1; term != terms.end(); ++term) {
    if (total.is_exact() || inexact.empty()) inexact = {total};
    const bool whole = is_whole(total) && is_whole(*term);
    accumulate(total, *term);
    total = round(std::move(total), 1);
    total.has_whole_error = whole;
    inexact.push_back(std::move(*term));
  }
  const bool has_addends = !total.is_exact() && inexact.size() <= most_addends;
  total.addends = has_addends ? addends_of(inexact) : std::vector<Addend>{};
  return total;
}

/// Each term is charged for the additions that it takes part in.
Value FloatCalculator::add_at_once(std::vector<Value> terms) {
  const std::size_t additions = terms.size() - 1;
  budget_.check(additions, std::size_t{1} << 20U, "roundings in one operation", "split the expression");
  const FloatFormat& format = format_of(format_);
  const Rational unit = short_bound(format.unit / (1 - additions * format.unit));
  Value total;
  LinearForm peak;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const LinearForm size = size_of(terms[k]);
    accumulate(total, terms[k]);
    total.error.add_scaled(size, unit * std::min(terms.size() - k, additions));
    peak.add_scaled(size, 1 + additions * unit);
    budget_.spend(4 * size.terms.size());
  }
  total.error.constant = short_bound(total.error.constant + 2 * additions * format.underflow);
  raise_peak(peak);
  total.has_whole_error = std::ranges::all_of(terms, [&](const Value& term) { return is_whole(term); });
  if (terms.size() <= most_addends) total.addends = addends_of(terms);
  return total;
}

/// The product with a constant that is within `doubt` of `factor`, which is not zero.
Value FloatCalculator::scaled(Value value, const Rational& factor, const Rational& doubt) {
  // An exact value that is no number of the format stands for its own rounding too, but not for both at once.
  const bool may_be_exact = doubt == 0 && !(value.is_shared && value.is_exact() && !value.is_number);
  if (may_be_exact && abs(factor) == 1) {
    if (factor < 0) negate(value);
    if (!value.is_shared) return value;
    return {.form = std::move(value.form), .error = std::move(value.error), .is_number = value.is_number};
  }
  // With a local of its own, the operand keeps its sign and its bounds through this operation.
  if (!value.addends.empty() && !value.is_constant() && !value.is_shared) value = {settle(std::move(value))};
  const bool whole = doubt == 0 && is_integer(factor) && is_whole(value);
  Value result{factor * value.form, Rational(abs(factor)) * value.error};
  if (may_be_exact && is_power_of_two(factor) && !(value.is_exact() && value.is_constant())) {
    raise_peak(size_of(result));
    if (abs(factor) > 1) {
      result.is_number = value.is_number;
    } else {
      result.error.constant = short_bound(result.error.constant + format_of(format_).underflow);
      if (value.is_exact()) result.addends = {{result.form, 0}};
    }
  } else {
    const Rational slack = short_bound(doubt / abs(factor));
    if (slack != 0) result.error.add_scaled(size_of(result), slack);
    result = round(std::move(result), 1);
    if (slack != 0 && value.is_exact()) result.addends = {{result.form, slack}};
  }
  result.has_whole_error = whole;
  return result;
}

Value FloatCalculator::product(const Value& a, const Value& b) {
  const auto is_factor = [](const Value& value) { return value.is_constant() && value.form.constant != 0; };
  if (!is_factor(a) && !is_factor(b)) return Calculator::product(a, b);
  budget_.spend(3);
  const bool second_scales =
      is_factor(b) && (!is_factor(a) || (b.is_exact() && is_power_of_two(b.form.constant)));
  const Value& factor = second_scales ? b : a;
  const Value& other = second_scales ? a : b;
  if (other.is_exact() && other.form == LinearForm{}) return {};
  return scaled(other, factor.form.constant, factor.error.constant);
}

Value FloatCalculator::quotient(Value a, const Value& b) {
  const Rational least = abs(b.form.constant) - b.error.constant;
  if (!b.is_constant() || least <= 0) return Calculator::quotient(std::move(a), b);
  return scaled(std::move(a), 1 / b.form.constant, b.error.constant / (abs(b.form.constant) * least));
}

/// IEEE 754 rounds a square root correctly.
Value FloatCalculator::function(Local::Kind kind, Value argument) {
  if (kind != Local::Kind::Sqrt) return Calculator::function(kind, std::move(argument));
  return round({locals_.function(kind, settle(std::move(argument)))}, 1);
}

/// A rounding that lies on one side of a number of the format came from that side.
Difference FloatCalculator::difference(Value a, const Value& b) {
  if (!(a.rounds_once && b.is_number) && !(b.rounds_once && a.is_number))
    return Calculator::difference(std::move(a), b);
  LinearForm exact = a.form - b.form;
  // With gradual underflow, a sum of two numbers of the format is zero only if the exact sum is.
  const std::vector<Addend>& addends = (a.rounds_once ? a : b).addends;
  if ((a.rounds_once ? b : a).form == LinearForm{} && addends.size() == 2 &&
      std::ranges::all_of(addends, &Addend::is_number))
    return {exact, exact};
  return {Calculator::difference(std::move(a), b).form, std::move(exact)};
}

}  // namespace ellcone::cfg
