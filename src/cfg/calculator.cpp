#include "cfg/calculator.hpp"

#include <algorithm>
#include <utility>

#include "cfg/float_calculator.hpp"
#include "cfg/format1_calculator.hpp"

namespace ellcone::cfg {
namespace {

using syntax::Type;

/// Multiplying by it never rounds.
bool is_zero_or_unit(const Value& value) {
  return value.is_exact() && value.is_constant() &&
         (value.form.constant == 0 || abs(value.form.constant) == 1);
}

/// Functions of the C library are taken to be good to four units in the last place.
constexpr std::size_t library_roundings = 8;

}  // namespace

std::unique_ptr<Calculator> make_calculator(Locals& locals, Budget& budget, Type format,
                                            RoundingModel model) {
  if (format == Type::Real) return std::make_unique<Calculator>(locals, budget);
  if (model == RoundingModel::Format1) return std::make_unique<Format1Calculator>(locals, budget, format);
  return std::make_unique<FloatCalculator>(locals, budget, format);
}

void negate(Value& value) {
  value.form = -std::move(value.form);
  for (Addend& addend : value.addends) addend.form = -std::move(addend.form);
}

LinearForm Calculator::absolute(const LinearForm& form) {
  std::vector<Entry> terms(form.terms.begin(), form.terms.end());
  for (Entry& term : terms) term.value = abs(term.value);
  return {SparseVector(std::move(terms)), abs(form.constant)};
}

bool Calculator::is_format_constant(const Value& value) const {
  return value.is_exact() && value.is_constant() && is_number_of(format_, value.form.constant);
}

void Calculator::raise_peak(const LinearForm& size) {
  for (const auto& [var, weight] : size.terms) {
    if (weight > peak_.terms[var]) peak_.terms.add(var, weight - peak_.terms[var]);
  }
  peak_.constant = std::max(peak_.constant, size.constant);
}

/// After n roundings a result of magnitude `size` is off by at most n u / (1 - n u) of it, and by underflows.
void Calculator::add_roundings(Value& value, const LinearForm& size, std::size_t times) {
  const FloatFormat& format = format_of(format_);
  budget_.check(times, std::size_t{1} << 20U, "roundings in one operation", "split the expression");
  Rational growth = format.unit;
  if (times > 1) growth = round_decimal(times * growth / (1 - times * growth), 4, Rounding::Up);
  const bool is_normal =
      value.is_exact() && value.is_constant() && times == 1 && size.constant >= format.least_normal;
  value.rounded_constant = is_normal;
  value.error.add_scaled(size, growth);
  if (!is_normal) value.error.constant += 2 * times * format.underflow;
  if (bit_size(value.error.constant) > limits::form_bits / 8) {
    value.error.constant = round_decimal(value.error.constant, 8, Rounding::Up);
  }
  raise_peak(times == 1 ? size : Rational(1 + growth) * size);
  budget_.spend(value.error);
  budget_.spend(8 + 4 * size.terms.size());
}

Value Calculator::round(Value value, std::size_t times) {
  budget_.spend(value.form);
  if (rounds() && !is_format_constant(value)) add_roundings(value, size_of(value), times);
  return value;
}

Value Calculator::operand(LinearForm form, Type type) {
  bool fits = !rounds() || type == format_ || type == Type::Float;
  if (!fits && locals_.is_integer(form)) {
    const Limit magnitude = locals_.range(form).magnitude();
    fits = magnitude && *magnitude <= Integer(Integer(1) << format_of(format_).precision);
  }
  if (!fits) return round({std::move(form)}, 1);
  budget_.spend(form);
  return {std::move(form)};
}

Value Calculator::input(const Range& range) {
  if (!rounds()) return {locals_.input(range, false)};
  // Rounding is monotone, so it cannot leave a range whose ends are numbers of the format.
  raise_peak(LinearForm::number(range.magnitude().value_or(0)));
  const Rational radius = range.half_width();
  return {locals_.input({round_to(format_, range.middle() - radius, Rounding::Down),
                         round_to(format_, range.middle() + radius, Rounding::Up)},
                        false)};
}

Value Calculator::about(const Rational& centre, const Rational& doubt) {
  Value value{LinearForm::number(centre), LinearForm::number(doubt)};
  // A constant with an error keeps a product affine, but only arithmetic that rounds carries errors along.
  return rounds() ? round(std::move(value), 1) : Value{settle(std::move(value))};
}

Value Calculator::sum(std::vector<Value> terms) {
  std::erase_if(terms, [](const Value& term) {
    return term.is_exact() && term.is_constant() && term.form.constant == 0;
  });
  if (terms.size() <= 1) return terms.empty() ? Value{} : std::move(terms.front());
  return add(std::move(terms));
}

void Calculator::accumulate(Value& total, const Value& term) {
  budget_.spend(term.form.terms.size() > 1 ? total.form.terms.size() / 2 : total.form.terms.size() / 64);
  total.form.add_scaled(term.form, 1);
  budget_.check_bits(bit_size(total.form.constant));
  if (rounds()) total.error.add_scaled(term.error, 1);
}

/// One rounding is right for exact arithmetic, and for two terms.
Value Calculator::add(std::vector<Value> terms) {
  Value total{std::move(terms.front().form), std::move(terms.front().error)};
  for (auto term = terms.begin() + 1; term != terms.end(); ++term) accumulate(total, *term);
  return round(std::move(total), 1);
}

Value Calculator::product(const Value& a, const Value& b) {
  budget_.spend(3);
  if (!rounds()) return round({locals_.product(a.form, b.form)}, 1);
  if (!a.is_constant() && !b.is_constant()) {
    const LinearForm first = settle(a);
    return round({locals_.product(first, settle(b))}, 1);
  }
  const bool first_scales = a.is_constant() && !is_zero_or_unit(b);
  const Value& factor = first_scales ? a : b;
  const Value& other = first_scales ? b : a;
  Value result{factor.form.constant * other.form, Rational(abs(factor.form.constant)) * other.error};
  if (is_zero_or_unit(factor)) return result;
  result.error.add_scaled(size_of(other), factor.error.constant);
  return round(std::move(result), 1);
}

Value Calculator::quotient(Value a, const Value& b) {
  const Rational least = abs(b.form.constant) - b.error.constant;
  if (!b.is_constant() || least <= 0) {
    const LinearForm dividend = settle(std::move(a));
    return round({locals_.quotient(dividend, settle(b))}, 1);
  }
  // |a'/b' - a/b| <= (|a' - a| + |a/b| |b' - b|) / |b'|
  Value result{locals_.quotient(a.form, b.form), std::move(a.error)};
  if (is_zero_or_unit(b)) return result;
  if (!b.is_exact()) result.error.add_scaled(absolute(result.form), b.error.constant);
  result.error = Rational(1 / least) * std::move(result.error);
  return round(std::move(result), 1);
}

Value Calculator::power(Value base, unsigned exponent) {
  if (exponent <= 1) return exponent == 1 ? std::move(base) : Value{LinearForm::number(1)};
  const std::size_t times = exponent + library_roundings;
  constexpr unsigned small_exponent = 16;
  if (base.is_constant() && !base.is_exact() && exponent <= small_exponent) {
    const LinearForm form = locals_.power(base.form, exponent);
    return round({form, locals_.power(size_of(base), exponent) - absolute(form)}, times);
  }
  return round({locals_.power(settle(std::move(base)), exponent)}, times);
}

Value Calculator::function(Local::Kind kind, Value argument) {
  return round({locals_.function(kind, settle(std::move(argument)))}, library_roundings);
}

Value Calculator::norm(std::vector<Value> elements) {
  const std::size_t count = elements.size();
  std::vector<LinearForm> arguments;
  arguments.reserve(count);
  for (Value& element : elements) arguments.push_back(settle(std::move(element)));
  LinearForm exact = count == 1 ? locals_.max(arguments[0], -arguments[0])
                                : locals_.norm(std::move(arguments), std::vector<Rational>(count, 1));
  Value result{std::move(exact)};
  if (!rounds()) return result;
  // The squares overflow and underflow long before the norm does.
  const FloatFormat& format = format_of(format_);
  raise_peak(Rational(2 * sqrt_up(format.largest, 4)) * absolute(result.form));
  result.error.constant = 2 * sqrt_up(2 * count * format.underflow, 4);
  add_roundings(result, size_of(result), count + library_roundings);
  return result;
}

/// The error covers this rounding already.
Value Calculator::cast(Value value) const {
  if (std::optional<LinearForm> constant = stored_constant(value, format_)) value = {std::move(*constant)};
  value.is_number = value.is_exact();
  value.is_stored = true;
  return value;
}

Difference Calculator::difference(Value a, const Value& b) {
  const LinearForm form = settle({std::move(a.form) - b.form, std::move(a.error) + b.error});
  return {form, form};
}

LinearForm Calculator::settle(Value value) {
  if (!value.is_exact()) value.form.add_scaled(locals_.error(value.error), 1);
  return std::move(value.form);
}

std::optional<LinearForm> Calculator::stored_constant(const Value& value, Type type) const {
  if (!value.rounded_constant || type != format_) return std::nullopt;
  const Rational slack = value.form.constant * format_of(type).wider_unit;
  const Rational stored = round_to(type, value.form.constant - slack, Rounding::Nearest);
  if (stored != round_to(type, value.form.constant + slack, Rounding::Nearest)) return std::nullopt;
  return LinearForm::number(stored);
}

LinearForm Calculator::store(Value value, Type type, Var /*target*/, const LinearForm* /*old*/) {
  if (std::optional<LinearForm> constant = stored_constant(value, type)) return std::move(*constant);
  return settle(std::move(value));
}

std::optional<Guard> Calculator::take_overflow() {
  if (!rounds()) return std::nullopt;
  const LinearForm peak = std::exchange(peak_, {});
  Limit largest = peak.constant;
  for (const auto& [var, weight] : peak.terms) {
    const Limit magnitude = is_local(var) ? locals_[var].range.magnitude() : Limit{};
    largest = largest && magnitude ? Limit(*largest + weight * *magnitude) : Limit{};
  }
  if (largest && *largest <= largest_finite(format_)) return std::nullopt;
  return Guard{LinearForm::number(largest_finite(format_)) - locals_.error(peak), true};
}

}  // namespace ellcone::cfg
