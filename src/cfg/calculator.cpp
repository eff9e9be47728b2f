#include "cfg/calculator.hpp"

#include <algorithm>
#include <utility>

namespace ellcone::cfg {
namespace {

using syntax::Type;

Rational two_to(long exponent) {
  const Rational one = 1;
  const auto shift = static_cast<mp_bitcnt_t>(std::abs(exponent));
  return exponent >= 0 ? Rational(one << shift) : Rational(one >> shift);
}

struct Format {
  long precision;
  long least_exponent;  ///< Of the smallest positive number.
  Rational largest;
  Rational underflow;  ///< At least the smallest positive number, which is twice the error of an underflow.
  Rational least_normal = two_to(least_exponent + precision - 1);
  /// The relative error of a rounding to any wider format: those have at least 11 bits more.
  Rational wider_unit = two_to(-precision - 9);
  /// The relative error of a rounding, even one that goes through wider formats.
  Rational unit = two_to(-precision) + wider_unit;
};

const Format& format_of(Type type) {
  static const Format binary32{24, -149, two_to(128) - two_to(104), two_to(-149)};
  static const Format binary64{53, -1074, two_to(1024) - two_to(971), two_to(-1000)};
  return type == Type::Float ? binary32 : binary64;
}

LinearForm absolute(const LinearForm& form) {
  std::vector<Entry> terms(form.terms.begin(), form.terms.end());
  for (Entry& term : terms) term.value = abs(term.value);
  return {SparseVector(std::move(terms)), abs(form.constant)};
}

/// Bounds the magnitude of the computed value.
LinearForm size_of(const Value& value) {
  return absolute(value.form) + value.error;
}

/// Multiplying by it never rounds.
bool is_zero_or_unit(const Value& value) {
  return value.is_exact() && value.is_constant() &&
         (value.form.constant == 0 || abs(value.form.constant) == 1);
}

/// Functions of the C library are taken to be good to four units in the last place.
constexpr std::size_t library_roundings = 8;

}  // namespace

const Rational& largest_finite(Type format) {
  return format_of(format).largest;
}

Rational round_to(Type format, const Rational& value, Rounding rounding) {
  long exponent = static_cast<long>(mpz_sizeinbase(value.get_num_mpz_t(), 2)) -
                  static_cast<long>(mpz_sizeinbase(value.get_den_mpz_t(), 2));
  if (abs(value) < two_to(exponent)) --exponent;
  const Rational gap =
      two_to(std::max(exponent - format_of(format).precision + 1, format_of(format).least_exponent));
  const Rational gaps = value / gap;
  if (rounding == Rounding::Up) return ceil_of(gaps) * gap;
  return floor_of(rounding == Rounding::Down ? gaps : Rational(gaps + fraction(1, 2))) * gap;
}

bool Calculator::is_format_number(const Value& value) const {
  const Rational& number = value.form.constant;
  return value.is_exact() && value.is_constant() && mpz_popcount(number.get_den_mpz_t()) == 1 &&
         abs(number) <= largest_finite(format_) && round_to(format_, number, Rounding::Down) == number;
}

void Calculator::raise_peak(const LinearForm& size) {
  for (const auto& [var, weight] : size.terms) {
    if (weight > peak_.terms[var]) peak_.terms.add(var, weight - peak_.terms[var]);
  }
  peak_.constant = std::max(peak_.constant, size.constant);
}

/// After n roundings a result of magnitude `size` is off by at most n u / (1 - n u) of it, and by underflows.
void Calculator::add_roundings(Value& value, const LinearForm& size, std::size_t times) {
  const Format& format = format_of(format_);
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
  if (rounds() && !is_format_number(value)) add_roundings(value, size_of(value), times);
  return value;
}

Value Calculator::operand(LinearForm form, Type type) {
  bool fits = !rounds() || type == format_ || type == Type::Float;
  if (!fits && locals_.is_integer(form)) {
    const Limit magnitude = locals_.range(form).magnitude();
    fits = magnitude && *magnitude <= two_to(format_of(format_).precision);
  }
  if (!fits) return round({std::move(form)});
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

Value Calculator::sum(std::vector<Value> terms) {
  std::erase_if(terms, [](const Value& term) {
    return term.is_exact() && term.is_constant() && term.form.constant == 0;
  });
  if (terms.size() <= 1) return terms.empty() ? Value{} : std::move(terms.front());
  const bool is_long = rounds() && terms.size() > 2;
  LinearForm size = is_long ? size_of(terms.front()) : LinearForm{};
  Value total{std::move(terms.front().form), std::move(terms.front().error)};
  bool exact = is_long && is_format_number(total);
  for (auto term = terms.begin() + 1; term != terms.end(); ++term) {
    budget_.spend(term->form.terms.size() > 1 ? total.form.terms.size() / 2 : total.form.terms.size() / 64);
    total.form.add_scaled(term->form, 1);
    budget_.check_bits(bit_size(total.form.constant));
    if (rounds()) total.error.add_scaled(term->error, 1);
    if (is_long) size.add_scaled(size_of(*term), 1);
    exact = exact && is_format_number(total);
  }
  if (!is_long) return round(std::move(total));
  if (!exact) add_roundings(total, size, terms.size() - 1);
  return total;
}

Value Calculator::product(const Value& a, const Value& b) {
  budget_.spend(3);
  if (!rounds()) return round({locals_.product(a.form, b.form)});
  if (!a.is_constant() && !b.is_constant()) {
    const LinearForm first = settle(a);
    return round({locals_.product(first, settle(b))});
  }
  const bool first_scales = a.is_constant() && !is_zero_or_unit(b);
  const Value& factor = first_scales ? a : b;
  const Value& other = first_scales ? b : a;
  Value result{factor.form.constant * other.form, Rational(abs(factor.form.constant)) * other.error};
  if (is_zero_or_unit(factor)) return result;
  result.error.add_scaled(size_of(other), factor.error.constant);
  return round(std::move(result));
}

Value Calculator::quotient(Value a, const Value& b) {
  const Rational least = abs(b.form.constant) - b.error.constant;
  if (!b.is_constant() || least <= 0) {
    const LinearForm dividend = settle(std::move(a));
    return round({locals_.quotient(dividend, settle(b))});
  }
  // |a'/b' - a/b| <= (|a' - a| + |a/b| |b' - b|) / |b'|
  Value result{locals_.quotient(a.form, b.form), std::move(a.error)};
  if (is_zero_or_unit(b)) return result;
  if (!b.is_exact()) result.error.add_scaled(absolute(result.form), b.error.constant);
  result.error = Rational(1 / least) * std::move(result.error);
  return round(std::move(result));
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
  const Format& format = format_of(format_);
  raise_peak(Rational(2 * sqrt_up(format.largest, 4)) * absolute(result.form));
  result.error.constant = 2 * sqrt_up(2 * count * format.underflow, 4);
  add_roundings(result, size_of(result), count + library_roundings);
  return result;
}

LinearForm Calculator::settle(Value value) {
  if (!value.is_exact()) value.form.add_scaled(locals_.error(value.error), 1);
  return std::move(value.form);
}

LinearForm Calculator::store(Value value, Type type, const LinearForm* old) {
  if (value.rounded_constant && type == format_) {
    const Rational slack = value.form.constant * format_of(type).wider_unit;
    const Rational stored = round_to(type, value.form.constant - slack, Rounding::Nearest);
    if (stored == round_to(type, value.form.constant + slack, Rounding::Nearest))
      return LinearForm::number(stored);
  }
  if (value.is_exact() || old == nullptr) return settle(std::move(value));
  // An accumulator's earlier error joins the new one, so a long sum keeps a single Error local.
  for (const auto& [var, coefficient] : old->terms) {
    if (!locals_.is(var, Local::Kind::Error) || value.form.terms[var] != coefficient) continue;
    const Rational weight = abs(coefficient) + value.error.terms[var];
    value.form.terms.add(var, -coefficient);
    value.error.terms.add(var, -value.error.terms[var]);
    const Local& earlier = locals_[var];
    for (std::size_t i = 0; i < earlier.arguments.size(); ++i) {
      value.error.add_scaled(earlier.arguments[i], weight * earlier.weights[i]);
    }
  }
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
