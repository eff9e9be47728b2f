// The evaluator's operators on machine integers, with their checks.
#include <algorithm>

#include "cfg/evaluator.hpp"
#include "cfg/integer_arithmetic.hpp"
#include "cfg/integer_terms.hpp"

namespace ellcone::cfg {

using syntax::Expr;

void Evaluator::require_within(std::optional<syntax::CheckId> id, const LinearForm& value,
                               const Range& range) {
  const Range known = writer_.intervals.of(value, trail_);
  std::vector<Guard> ends;
  if (!Range{range.low, {}}.contains(known)) ends.push_back({LinearForm::number(range.low.value()) - value});
  if (!Range{{}, range.high}.contains(known))
    ends.push_back({value - LinearForm::number(range.high.value())});
  if (ends.empty()) check(id, {never()});
  for (const Guard& end : ends) check(id, {negation(end)});
  for (const Guard& end : ends) require(end);
}

Evaluator::Values Evaluator::fit(const Expr& expr) {
  Values values = evaluate(expr.operands[0], exact_);
  for (const Value& value : values) require_within(expr.check, value.form, range_of(expr.sized));
  return values;
}

LinearForm Evaluator::to_integer(const Expr& expr) {
  const LinearForm value = in_statement_format(expr.operands[0]);
  IntegerArithmetic arithmetic(writer_, trail_);
  if (expr.kind == Expr::Kind::Ceil) return -arithmetic.rounded(Local::Kind::Floor, -value);
  return arithmetic.rounded(expr.kind == Expr::Kind::Floor   ? Local::Kind::Floor
                            : expr.kind == Expr::Kind::Trunc ? Local::Kind::Trunc
                                                             : Local::Kind::Round,
                            value);
}

/// Setting or clearing a bit is written with a floor, from which linear reasoning cannot see that a byte of
/// flags stays a byte. So the path gets that as guards.
LinearForm Evaluator::within_bits(LinearForm result, bool is_or, const LinearForm& a, const LinearForm& b) {
  const auto is_floor = [&](const Entry& term) { return writer_.locals.is(term.index, Local::Kind::Floor); };
  if (result.is_constant() || (is_or ? result == a + b : std::ranges::none_of(result.terms, is_floor)))
    return result;
  // `a | b` is `~(~a & ~b)`.
  const auto flipped = [&](const Range& range) {
    return is_or ? Range::point(-1) + Rational(-1) * range : range;
  };
  const Range range =
      flipped(integer_range({.kind = Local::Kind::And}, {flipped(writer_.intervals.of(a, trail_)),
                                                         flipped(writer_.intervals.of(b, trail_))}));
  if (range.low) require({LinearForm::number(*range.low) - result});
  if (range.high) require({result - LinearForm::number(*range.high)});
  return result;
}

LinearForm Evaluator::on_integers(const Expr& expr) {
  using Kind = Expr::Kind;
  const LinearForm a = scalar(expr.operands[0], exact_).form;
  if (expr.kind == Kind::Wrap) return IntegerArithmetic(writer_, trail_).wrapped(a, range_of(expr.sized));
  const LinearForm b = scalar(expr.operands[1], exact_).form;
  if (expr.check && expr.kind == Kind::Quotient) {
    check_divisor(expr, b);
  } else if (expr.check) {
    require_within(expr.check, b, {Rational(0), {}});
  }
  IntegerArithmetic arithmetic(writer_, trail_);
  Locals& locals = writer_.locals;
  switch (expr.kind) {
    case Kind::Quotient:
      return arithmetic.rounded(Local::Kind::Trunc, locals.quotient(a, b));
    case Kind::ShiftLeft:
      return locals.product(a, arithmetic.power_of_two(b));
    case Kind::ShiftRight:
      return arithmetic.rounded(Local::Kind::Floor, locals.quotient(a, arithmetic.power_of_two(b)));
    case Kind::BitAnd:
      return within_bits(arithmetic.bit_and(a, b), false, a, b);
    case Kind::BitOr:
      return within_bits(arithmetic.bit_or(a, b), true, a, b);
    default:
      return arithmetic.bit_xor(a, b);
  }
}

}  // namespace ellcone::cfg
