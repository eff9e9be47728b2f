// A .imp statement rounds each operation in the narrowest format of its variables, or fuses it. So a term
// here has operands of one format only, and a value that changes format goes through a variable. Constants
// are folded with this machine's IEEE 754 arithmetic.
#include <bit>
#include <cmath>

#include "c_lowering/arithmetic.hpp"

namespace ellcone::c {
namespace {

/// A double has more than twice the digits of a float, so one operation on floats that is made in double and
/// then narrowed is rounded correctly (Figueroa, "When is double rounding innocuous?").
double operate(Operator op, double a, double b) {
  if (op == Operator::Add) return a + b;
  if (op == Operator::Subtract) return a - b;
  return op == Operator::Multiply ? a * b : a / b;
}

/// Infinite if the value is too large. Rounding to odd first keeps the second rounding from meeting a false
/// tie.
double nearest(const Rational& value, Scalar type) {
  if (type.bits == 64) return to_double(value);
  const double inner = to_double(value, value > 0 ? Rounding::Down : Rounding::Up);
  return static_cast<float>(value == inner ? inner
                                           : std::bit_cast<double>(std::bit_cast<std::uint64_t>(inner) | 1U));
}

std::string_view sign_of(Operator op) {
  if (op == Operator::Add) return " + ";
  if (op == Operator::Subtract) return " - ";
  return op == Operator::Multiply ? "*" : "/";
}

}  // namespace

Number Arithmetic::rounded(Term term, Scalar type) const {
  Number number = unknown(std::move(term), type);
  if (type.bits != 0) number.rounds_at = origin_;
  return number;
}

Number Arithmetic::folded(double value, Scalar type) {
  if (type.bits == 32) value = static_cast<float>(value);
  emit_.require(Test::always(std::isfinite(value)), CheckKind::Overflow, origin_);
  return constant(value, type);
}

Number Arithmetic::add(Operator op, Number a, const Number& b) {
  const auto fusable = [](const Number& number) -> const Number& {
    return number.unrounded ? *number.unrounded : number;
  };
  Range range;
  if (a.is_constant() && b.is_constant()) {
    const auto sum = [&](const Number& x, const Number& y) {
      const Rational exact = op == Operator::Add ? Rational(x.value() + y.value()) : x.value() - y.value();
      return folded(nearest(exact, a.type), a.type).range;
    };
    range = hull(sum(a, b), hull(sum(fusable(a), b), sum(a, fusable(b))));
    if (range.low == range.high) return constant(*range.low, a.type);
  }
  // An overflow is reported on the line of its operation, and a statement of .imp has only one such check.
  const bool is_on_other_line = a.rounds_at && a.rounds_at->position.line != origin_.position.line;
  if (is_on_other_line && a.term.binding == Binding::Sum) a = emit_.hold(a);
  Number sum = rounded(infix(fusable(a).term, sign_of(op), fusable(b).term, Binding::Sum), a.type);
  sum.range = range;
  return sum;
}

Number Arithmetic::on_floats(Operator op, const Number& a, const Number& b) {
  const bool is_sum = op == Operator::Add || op == Operator::Subtract;
  if (is_sum && a.type.bits != 0) return add(op, a, b);
  const Term term = infix(a.term, sign_of(op), b.term, is_sum ? Binding::Sum : Binding::Product);
  if (op == Operator::Divide && b.is(0)) emit_.require(Test::always(false), CheckKind::Division, origin_);
  if (op == Operator::Divide && !b.is_constant())
    return emit_.hold(rounded(term, a.type),
                      {.checks = {{CheckKind::Division, CheckKind::Division, origin_}}});
  if (!a.is_constant() || !b.is_constant() || a.type.bits == 0) return rounded(term, a.type);
  Number result = folded(operate(op, to_double(a.value()), to_double(b.value())), a.type);
  if (const Rational exact = a.value() * b.value(); op == Operator::Multiply && !result.is(exact))
    result.unrounded = std::make_shared<Number>(Number{a.type, term, Range::point(exact)});
  return result;
}

Number Arithmetic::to_floating(const Number& value, Scalar type) {
  const bool is_exact = type.bits == 0 || (value.type.is_floating && value.type.bits == 32);
  if (value.range.bounded()) {
    // Rounding is monotone, so a sum that fusing leaves in doubt may still convert to one constant.
    const auto end = [&](const Limit& limit) {
      return is_exact ? *limit : folded(nearest(*limit, type), type).value();
    };
    if (end(value.range.low) == end(value.range.high)) {
      Number result = constant(end(value.range.low), type);
      result.category = value.category;
      return result;
    }
  }
  if (!value.type.is_floating)
    return type.bits == 0 ? unknown(value.term, type) : rounded(applied(type.name(), {value.term}), type);
  const Number settled = emit_.settle(value);
  Number result = is_exact ? unknown(settled.term, type) : rounded(settled.term, type);
  result.category = settled.category;
  return emit_.hold(result);
}

}  // namespace ellcone::c
