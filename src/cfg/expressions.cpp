// The evaluator's operators. Operands are evaluated left to right.
#include "cfg/evaluator.hpp"

namespace ellcone::cfg {
namespace {

using syntax::element_count;
using syntax::Expr;
using syntax::Type;
using ExprKind = Expr::Kind;

std::vector<Value> single(Value value) {
  std::vector<Value> values;
  values.push_back(std::move(value));
  return values;
}

}  // namespace

Value Evaluator::scalar(const Expr& expr, Calculator& calculator) {
  return std::move(evaluate(expr, calculator).front());
}

LinearForm Evaluator::in_statement_format(const Expr& expr) {
  Calculator& calculator = expr.integer ? exact_ : rounding_;
  return calculator.settle(scalar(expr, calculator));
}

Evaluator::Values Evaluator::evaluate(const Expr& expr, Calculator& calculator) {
  writer_.budget.spend(2);
  if (calculator.rounds() && expr.integer) {
    Values values = evaluate(expr, exact_);
    for (Value& value : values) value = calculator.operand(std::move(value.form), Type::Int);
    return values;
  }
  switch (expr.kind) {
    case ExprKind::Number:
      return single(calculator.operand(LinearForm::number(expr.value), Type::Real));
    case ExprKind::Name:
    case ExprKind::Index:
      return read(expr, calculator);
    case ExprKind::List:
      return concatenate(expr, calculator);
    case ExprKind::Negate: {
      Values values = evaluate(expr.operands[0], calculator);
      for (Value& value : values) negate(value);
      return values;
    }
    case ExprKind::Sum:
      return sum(expr, calculator);
    case ExprKind::Multiply:
      return multiply(expr, calculator);
    case ExprKind::Divide:
      return divide(expr, calculator);
    case ExprKind::Modulo:
      return single({modulo(expr)});
    case ExprKind::Power:
      return single(calculator.power(scalar(expr.operands[0], calculator), expr.exponent));
    case ExprKind::Rand:
    case ExprKind::RandInt:
      return single(random(expr, calculator));
    case ExprKind::Abs:
    case ExprKind::Min:
    case ExprKind::Max:
    case ExprKind::Clamp:
      return single({extreme(expr, calculator)});
    case ExprKind::Sqrt:
      return single(square_root(expr, calculator));
    case ExprKind::Sin:
      return single(calculator.function(Local::Kind::Sin, scalar(expr.operands[0], calculator)));
    case ExprKind::Cos:
      return single(calculator.function(Local::Kind::Cos, scalar(expr.operands[0], calculator)));
    case ExprKind::Norm:
      return single(calculator.norm(concatenate(expr, calculator)));
    case ExprKind::About:
      return single(calculator.about(expr.value, expr.operands[0].value));
    case ExprKind::Pi:
    case ExprKind::Tan:
    case ExprKind::Atan:
    case ExprKind::Exp:
    case ExprKind::Log:
    case ExprKind::Tanh:
      return single(curve(expr, calculator));
    case ExprKind::Convert:
      return single(convert(expr, calculator));
    case ExprKind::Floor:
    case ExprKind::Ceil:
    case ExprKind::Trunc:
    case ExprKind::Round:
      return single({to_integer(expr)});
    case ExprKind::Quotient:
    case ExprKind::ShiftLeft:
    case ExprKind::ShiftRight:
    case ExprKind::BitAnd:
    case ExprKind::BitOr:
    case ExprKind::BitXor:
    case ExprKind::Wrap:
      return single({on_integers(expr)});
    case ExprKind::Fit:
      return fit(expr);
    case ExprKind::Select:
      return single(select(expr, calculator));
  }
  throw std::logic_error("unknown kind of expression");
}

Evaluator::Values Evaluator::concatenate(const Expr& expr, Calculator& calculator) {
  Values values;
  for (const Expr& operand : expr.operands) {
    for (Value& value : evaluate(operand, calculator)) values.push_back(std::move(value));
  }
  return values;
}

Evaluator::Values Evaluator::sum(const Expr& expr, Calculator& calculator) {
  std::vector<Values> terms(element_count(expr.dimensions));
  for (Values& element : terms) element.reserve(expr.operands.size());
  for (std::size_t i = 0; i < expr.operands.size(); ++i) {
    Values values = evaluate(expr.operands[i], calculator);
    for (std::size_t element = 0; element < terms.size(); ++element) {
      if (expr.subtracted[i]) negate(values.at(element));
      terms[element].push_back(std::move(values.at(element)));
    }
  }
  Values sums;
  sums.reserve(terms.size());
  for (Values& element : terms) sums.push_back(calculator.sum(std::move(element)));
  return sums;
}

Evaluator::Values Evaluator::multiply(const Expr& expr, Calculator& calculator) {
  Values left = evaluate(expr.operands[0], calculator);
  Values right = evaluate(expr.operands[1], calculator);
  if (element_count(expr.dimensions) > 1) {
    for (Value& value : left) value.is_shared = true;
    for (Value& value : right) value.is_shared = !expr.operands[0].dimensions.empty();
  }
  if (expr.operands[0].dimensions.empty()) {
    for (Value& value : right) value = calculator.product(left[0], value);
    return right;
  }
  const std::size_t inner = expr.operands[0].dimensions.back();
  const std::size_t columns = right.size() / inner;
  Values result;
  result.reserve(element_count(expr.dimensions));
  for (std::size_t row = 0; row < left.size() / inner; ++row) {
    for (std::size_t column = 0; column < columns; ++column) {
      Values terms;
      terms.reserve(inner);
      for (std::size_t k = 0; k < inner; ++k) {
        terms.push_back(calculator.product(left[row * inner + k], right[k * columns + column]));
      }
      result.push_back(calculator.sum(std::move(terms)));
    }
  }
  return result;
}

Evaluator::Values Evaluator::divide(const Expr& expr, Calculator& calculator) {
  Values values = evaluate(expr.operands[0], calculator);
  Value divisor = scalar(expr.operands[1], calculator);
  if (!divisor.is_constant() || abs(divisor.form.constant) <= divisor.error.constant) {
    divisor = {calculator.settle(std::move(divisor))};
  }
  if (expr.check) check_divisor(expr, divisor.form);
  for (Value& value : values) value = calculator.quotient(std::move(value), divisor);
  return values;
}

LinearForm Evaluator::modulo(const Expr& expr) {
  const LinearForm dividend = scalar(expr.operands[0], exact_).form;
  const LinearForm divisor = scalar(expr.operands[1], exact_).form;
  const std::optional<bool> positive = check_divisor(expr, divisor);
  LinearForm remainder = writer_.locals.modulo(dividend, divisor);
  if (positive) {
    const LinearForm modulus = *positive ? divisor : -divisor;
    require({remainder - modulus, true});
    require({-remainder - modulus, true});
  }
  // A filter may read its ring at dozens of such indices, and their enclosures have the sign anyway.
  if (is_in_index_ && !writer_.plan.is_trivial()) return remainder;
  if (const std::optional<bool> natural = either({-dividend}, {dividend, true})) {
    const Rational sign = *natural ? 1 : -1;
    require({-(sign * remainder)});
    require({sign * (remainder - dividend)});
  }
  return remainder;
}

Value Evaluator::square_root(const Expr& expr, Calculator& calculator) {
  const LinearForm argument = calculator.settle(scalar(expr.operands[0], calculator));
  if (expr.check) {
    check(expr.check, {{argument, true}});
    require({-argument});
  }
  return calculator.function(Local::Kind::Sqrt, {argument});
}

Value Evaluator::random(const Expr& expr, Calculator& calculator) {
  const LinearForm low = scalar(expr.operands[0], exact_).form;
  const LinearForm high = scalar(expr.operands[1], exact_).form;
  const bool integer = expr.kind == ExprKind::RandInt;
  if (low.is_constant() && high.is_constant()) {
    const Range range =
        integer ? Range{ceil_of(low.constant), floor_of(high.constant)} : Range{low.constant, high.constant};
    if (range.empty()) {
      check_overflow();
      throw NoRuns{};
    }
    const bool is_point = range.low == range.high;
    Value value = integer || is_point ? Value{writer_.locals.input(range, integer)} : calculator.input(range);
    trail_ = writer_.trails.choose(trail_, expr.site, value.form);
    return is_point ? calculator.operand(std::move(value.form), Type::Real) : value;
  }
  check_overflow();
  LinearForm value = writer_.locals.input({}, integer);
  trail_ = writer_.trails.choose(trail_, expr.site, value);
  require({low - value});
  require({value - high});
  return calculator.operand(std::move(value), Type::Real);
}

LinearForm Evaluator::larger(const LinearForm& a, const LinearForm& b) {
  if (mode_.split_extremes) {
    if (const std::optional<bool> first = either({b - a}, {a - b, true})) return *first ? a : b;
  }
  return writer_.locals.max(a, b);
}

/// Rounding is monotone and odd, so a later rounding of the result counts as one of the operands.
LinearForm Evaluator::extreme(const Expr& expr, Calculator& calculator) {
  std::vector<LinearForm> operands;
  for (Value& value : concatenate(expr, calculator)) operands.push_back(calculator.settle(std::move(value)));
  LinearForm result = operands[0];
  if (expr.kind == ExprKind::Abs) return larger(result, -result);
  for (std::size_t i = 1; i < operands.size(); ++i) {
    const bool is_max = expr.kind == ExprKind::Max || (expr.kind == ExprKind::Clamp && i == 1);
    result = is_max ? larger(result, operands[i]) : -larger(-result, -operands[i]);
  }
  return result;
}

}  // namespace ellcone::cfg
