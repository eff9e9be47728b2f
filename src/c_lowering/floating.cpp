// A .imp statement rounds each operation in the narrowest format of its variables, or fuses it. So a term
// here has operands of one format only, and a value that changes format goes through a variable.
#include "c_lowering/arithmetic.hpp"
#include "numeric/arithmetic.hpp"

namespace ellcone::c {
namespace {

bool are_estimated(const Number& a, const Number& b) {
  return a.is_estimated() && b.is_estimated();
}

/// A compiler may add a product without rounding it first.
const Number& fusable(const Number& number) {
  return number.unrounded ? *number.unrounded : number;
}

}  // namespace

Number Arithmetic::rounded(Term term, Scalar type) const {
  Number number = unknown(std::move(term), type);
  if (type.bits != 0) number.rounds_at = origin_;
  return number;
}

Number Arithmetic::estimated(Number result, const Rational& nominal, const Range& exact) {
  const std::optional<Estimate> estimate = round_estimate(nominal, exact, result.type);
  if (!estimate && exact.low == exact.high) emit_.require(Test::always(false), CheckKind::Overflow, origin_);
  if (!estimate) return result;
  if (estimate->range.low == estimate->range.high) return constant(estimate->nominal, result.type);
  result.nominal = estimate->nominal;
  result.range = estimate->range;
  return result;
}

Number Arithmetic::add(Operator op, Number a, const Number& b) {
  // An overflow is reported on the line of its operation, and a statement of .imp has only one such check.
  const bool is_on_other_line = a.rounds_at && a.rounds_at->position.line != origin_.position.line;
  if (is_on_other_line && a.term.binding == Binding::Sum) a = emit_.hold(a);
  const Rational sign = op == Operator::Add ? 1 : -1;
  Number sum =
      rounded(infix(fusable(a).term, sign > 0 ? " + " : " - ", fusable(b).term, Binding::Sum), a.type);
  if (!are_estimated(a, b)) return sum;
  const Range exact =
      hull(hull(a.range, fusable(a).range) + sign * b.range, a.range + sign * fusable(b).range);
  return estimated(std::move(sum), a.estimate() + sign * b.estimate(), exact);
}

Number Arithmetic::multiply(const Number& a, const Number& b) {
  if (!are_estimated(a, b))
    return rounded(infix(as_coefficient(a), "*", as_coefficient(b), Binding::Product), a.type);
  const Number exact{a.type, infix(a.term, "*", b.term, Binding::Product), a.range * b.range};
  Number product = estimated(rounded(exact.term, a.type), a.estimate() * b.estimate(), exact.range);
  if (product.is_estimated() && product.range != exact.range)
    product.unrounded = std::make_shared<Number>(exact);
  return product;
}

Number Arithmetic::divide_floats(const Number& a, const Number& b) {
  if (b.is(0)) emit_.require(Test::always(false), CheckKind::Division, origin_);
  Number quotient = rounded(infix(a.term, "/", b.term, Binding::Product), a.type);
  if (b.is_estimated() && !b.range.contains(0)) {
    if (!a.is_estimated()) return rounded(infix(a.term, "/", as_coefficient(b), Binding::Product), a.type);
    quotient = estimated(std::move(quotient), a.estimate() / b.estimate(), a.range * reciprocals(b.range));
    if (quotient.is_constant() || b.is_constant()) return quotient;
  }
  return emit_.hold(quotient, {.checks = {{CheckKind::Division, CheckKind::Division, origin_}}});
}

Number Arithmetic::on_floats(Operator op, const Number& a, const Number& b) {
  if (op == Operator::Multiply) return multiply(a, b);
  return op == Operator::Divide ? divide_floats(a, b) : add(op, a, b);
}

Number Arithmetic::to_floating(const Number& value, Scalar type) {
  const bool is_exact = type.bits == 0 || (value.type.is_floating && value.type.bits == 32);
  const Term term = value.type.is_floating
                        ? (is_exact || value.slot ? emit_.settle(value) : emit_.hold(value)).term
                    : is_exact ? value.term
                               : applied(type.name(), {value.term});
  Number result = is_exact ? unknown(term, type) : rounded(term, type);
  if (value.is_estimated()) result = estimated(std::move(result), value.estimate(), value.range);
  result.category = value.category;
  return value.type.is_floating ? emit_.hold(result) : result;
}

}  // namespace ellcone::c
