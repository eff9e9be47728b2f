#include "c_lowering/number.hpp"

#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <limits>

namespace ellcone::c {
namespace {

/// The shortest decimal that names the number, if .imp's conversion plainly gives the number back.
template <typename Format>
std::optional<std::string> shortest_decimal(Format size) {
  if (!std::isnormal(size) || size > std::numeric_limits<Format>::max() / 2) return std::nullopt;
  std::array<char, 64> digits{};
  std::to_chars(digits.data(), digits.data() + digits.size() - 1, size);
  if (static_cast<Format>(std::strtod(digits.data(), nullptr)) != size) return std::nullopt;
  return digits.data();
}

/// A literal of .imp is exact, so one that C has rounded is written with its conversion.
Term floating_literal(const Rational& size, Scalar type) {
  constexpr std::size_t longest_plain = 12;
  std::string exact = to_text(size);
  if (exact.find('/') != std::string::npos) return {exact, Binding::Product};
  if (exact.size() > longest_plain && type.bits != 0) {
    const double wide = to_double(size);
    const auto digits = type.bits == 32 ? shortest_decimal(static_cast<float>(wide)) : shortest_decimal(wide);
    // Digits without a point would be an integer, which counts as exact and is not rounded at once.
    if (digits)
      return applied(type.name(), {{*digits + (digits->find_first_of(".e") == digits->npos ? ".0" : "")}});
  }
  if (exact.find_first_of(".e") == std::string::npos) exact += ".0";
  return {type.bits == 32 ? exact + "f" : exact};
}

/// `a < b`, `a <= b` or `a == b`, whatever the categories are.
Test ordered(Operator op, const Number& a, const Number& b, bool is_swapped) {
  const auto below = [](const Limit& x, const Limit& y, bool strictly) {
    return x && y && (strictly ? *x < *y : *x <= *y);
  };
  if (op == Operator::Equal) {
    if (meet(a.range, b.range).empty()) return Test::always(false);
    if (a.is_constant() && b.is_constant()) return Test::always(true);
  } else if (below(a.range.high, b.range.low, op == Operator::Less)) {
    return Test::always(true);
  } else if (below(b.range.high, a.range.low, op != Operator::Less)) {
    return Test::always(false);
  }
  const auto written = [&](std::string_view sign, std::string_view mirrored) {
    return is_swapped ? infix(b.term, mirrored, a.term, Binding::Comparison)
                      : infix(a.term, sign, b.term, Binding::Comparison);
  };
  const unsigned format = a.type.is_floating ? a.type.bits : 0;
  if (op == Operator::Equal) return {written(" == ", " == "), written(" != ", " != "), {}, format};
  if (op == Operator::Less) return {written(" < ", " > "), written(" >= ", " <= "), {}, format};
  return {written(" <= ", " >= "), written(" > ", " < "), {}, format};
}

Test ordered_by_category(Operator op, const Number& a, const Number& b, bool is_swapped) {
  Test values = ordered(op, a, b, is_swapped);
  if (!a.category && !b.category) return values;
  const Number x = category_of(a);
  const Number y = category_of(b);
  const auto is = [](const Number& category, Category wanted) {
    return compare(Operator::Equal, category, constant(static_cast<int>(wanted)));
  };
  Test result = both(both(is(x, Finite), is(y, Finite)), values);
  if (op != Operator::Equal) {
    const Test is_number = compare(Operator::Less, y, constant(static_cast<int>(NotANumber)));
    result = either(result, both(compare(Operator::Less, x, y), is_number));
  }
  if (op != Operator::Less) {
    for (const Category infinity : {NegativeInfinity, PositiveInfinity})
      result = either(result, both(is(x, infinity), is(y, infinity)));
  }
  return result;
}

Number exact_integer(Term term, const Range& range) {
  Number result{.term = std::move(term), .range = range};
  return result.is_constant() ? constant(result.value()) : result;
}

}  // namespace

Range Scalar::range() const {
  if (is_floating || bits == 0) return {};
  const Rational count = Integer(Integer(1) << bits);
  const Rational low = is_signed ? Rational(-count / 2) : Rational(0);
  return {low, Rational(low + count - 1)};
}

std::string Scalar::name() const {
  if (is_floating) return bits == 0 ? "real" : bits == 32 ? "float" : "double";
  if (is_bool) return "bool";
  if (bits == 0) return "int";
  return (is_signed ? "int" : "uint") + std::to_string(std::max(8U, std::bit_ceil(bits)));
}

Scalar scalar_of(const Type& type, const Origin& origin) {
  if (type.kind == Type::Kind::Unsupported) throw Refusal{origin, type.obstacle};
  if (type.kind == Type::Kind::Floating) return {.is_floating = true, .bits = type.bits};
  if (type.kind != Type::Kind::Integer) {
    refuse(origin, "a number is needed here, and an address is not known as one",
           "work with an index, or with the difference of two pointers into one array");
  }
  if (type.is_bool) return flag_type;
  return {.bits = type.bits, .is_signed = type.is_signed && type.bits != 0};
}

Number constant(const Rational& value, Scalar type) {
  const Rational size = abs(value);
  const Term term = type.is_floating ? floating_literal(size, type) : Term{size.get_str()};
  return {.type = type, .term = value < 0 ? negated(term) : term, .range = Range::point(value)};
}

Number unknown(Term term, Scalar type) {
  return {.type = type, .term = std::move(term), .range = type.range()};
}

Test compare(Operator op, const Number& a, const Number& b) {
  switch (op) {
    case Operator::Greater:
      return ordered_by_category(Operator::Less, b, a, true);
    case Operator::GreaterEqual:
      return ordered_by_category(Operator::LessEqual, b, a, true);
    case Operator::NotEqual:
      return !ordered_by_category(Operator::Equal, a, b, false);
    default:
      return ordered_by_category(op, a, b, false);
  }
}

Test is_nonzero(const Number& number) {
  if (!number.slot || number.range != flag_type.range())
    return compare(Operator::NotEqual, number, constant(0, number.type));
  if (number.type.is_bool) return {number.term, {"!" + number.term.text, Binding::Comparison}};
  return compare(Operator::Greater, number, constant(0));
}

Number category_of(const Number& number) {
  return number.category ? *number.category : constant(static_cast<int>(Finite));
}

Number operator+(const Number& a, const Number& b) {
  if (a.is(0)) return exact_integer(b.term, b.range);
  if (b.is(0)) return exact_integer(a.term, a.range);
  if (b.is_constant() && b.value() < 0) return a - constant(-b.value());
  return exact_integer(infix(a.term, " + ", b.term, Binding::Sum), a.range + b.range);
}

Number operator-(const Number& a, const Number& b) {
  if (b.is_constant() && b.value() <= 0) return a + constant(-b.value());
  return exact_integer(infix(a.term, " - ", b.term, Binding::Sum), a.range + Rational(-1) * b.range);
}

Number operator*(const Number& a, const Number& b) {
  if (a.is(1)) return exact_integer(b.term, b.range);
  if (b.is(1)) return exact_integer(a.term, a.range);
  return exact_integer(infix(a.term, "*", b.term, Binding::Product), a.range * b.range);
}

Number operator-(const Number& a) {
  return exact_integer(negated(a.term), Rational(-1) * a.range);
}

void refuse(const Origin& origin, std::string message, std::string hint) {
  throw Refusal{origin, {std::move(message), std::move(hint)}};
}

}  // namespace ellcone::c
