// The evaluator's elementary functions and its conversions to floating point, with their checks.
#include "cfg/evaluator.hpp"

namespace ellcone::cfg {

using syntax::Expr;
using syntax::Type;

Value Evaluator::curve(const Expr& expr, Calculator& calculator) {
  Locals& locals = writer_.locals;
  if (expr.kind == Expr::Kind::Pi)
    return calculator.operand(Rational(4) * locals.function(Local::Kind::Atan, LinearForm::number(1)),
                              Type::Real);
  const LinearForm argument = calculator.settle(scalar(expr.operands[0], calculator));
  switch (expr.kind) {
    case Expr::Kind::Tan:
      if (expr.check) {
        const LinearForm cosine = locals.function(Local::Kind::Cos, argument);
        check(expr.check, {{cosine}, {-cosine}});
      }
      return calculator.function(Local::Kind::Tan, {argument});
    case Expr::Kind::Log:
      if (expr.check) {
        check(expr.check, {{argument}});
        require({-argument, true});
      }
      return calculator.function(Local::Kind::Log, {argument});
    case Expr::Kind::Atan:
      return calculator.function(Local::Kind::Atan, {argument});
    case Expr::Kind::Exp:
      return calculator.function(Local::Kind::Exp, {argument});
    default:
      return calculator.function(Local::Kind::Tanh, {argument});
  }
}

Value Evaluator::convert(const Expr& expr, Calculator& calculator) {
  const Expr& operand = expr.operands[0];
  // The error of a statement covers any further rounding to its own format.
  const bool is_covered = !operand.integer && mode_.stmt->format == expr.format;
  LinearForm value = is_covered ? rounding_.settle(rounding_.cast(scalar(operand, rounding_)))
                                : in_statement_format(operand);
  const Rational exact_up_to = ellcone::power(2, expr.format == Type::Float ? 24 : 53);
  const bool is_exact =
      writer_.locals.is_integer(value) &&
      Range{Rational(-exact_up_to), exact_up_to}.contains(writer_.intervals.of(value, trail_));
  const auto target = make_calculator(writer_.locals, writer_.budget, expr.format, writer_.rounding);
  if (!is_exact) {
    Value rounded = target->operand(value, Type::Real);
    if (!is_covered) value = target->settle(target->cast(std::move(rounded)));
  }
  check(expr.check, {target->take_overflow().value_or(never())});
  return calculator.operand(std::move(value), expr.format);
}

}  // namespace ellcone::cfg
