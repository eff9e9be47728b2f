// Indices, conversions, and the operations on integers, with their checks.
#include <algorithm>

#include "run/evaluator.hpp"
#include "syntax/integers.hpp"

namespace ellcone::run {

using syntax::Expr;

std::size_t Evaluator::index(const Expr& expr, std::size_t size, std::optional<syntax::CheckId> check,
                             const void* place) {
  const double value = scalar(expr, Type::Real).to_double();
  const double middle = static_cast<double>(size - 1) / 2;
  if (check && gauge_ != nullptr) gauge_->read(place, std::abs(value - middle), middle + 0.5);
  if (value < 0 || value >= static_cast<double>(size)) {
    if (check) fail(check);
    throw InputError(expr.position, "index out of range: it must be from 0 to " + std::to_string(size - 1));
  }
  if (check) history_.at_check(*check, Truth::True, state_);
  return static_cast<std::size_t>(value);
}

/// An integer is taken as it is, so that `double(k)` is rounded only once.
const Number& Evaluator::rounded_operand(const Expr& expr) {
  const Expr& operand = expr.operands.front();
  return scalar(operand, operand.integer ? Type::Real : statement_format_);
}

void Evaluator::convert(Number& value, const Expr& expr) {
  value = rounded_operand(expr);
  try {
    calculator_.round(value, expr.format);
  } catch (const Overflow&) {
    fail(expr.check);
  }
  if (expr.check) history_.at_check(*expr.check, Truth::True, state_);
}

void Evaluator::combine_integers(Number& out, const Expr& expr) {
  const Number& left = scalar(expr.operands[0], Type::Real);
  const Number& right = scalar(expr.operands[1], Type::Real);
  if (expr.kind == Expr::Kind::Quotient) require(expr, right, syntax::Comparison::NotEqual);
  if (syntax::is_shift(expr.kind)) require(expr, right, syntax::Comparison::GreaterEqual);
  calculator_.combine_integers(out, left, right, expr.kind);
}

void Evaluator::fit(std::span<Number> out, const Expr& expr) {
  const auto [entry, fresh] = ends_.try_emplace({expr.sized.bits, expr.sized.is_signed});
  auto& [lowest, highest] = entry->second;
  if (fresh) {
    lowest.set(Rational(expr.sized.lowest()));
    highest.set(Rational(expr.sized.highest()));
  }
  std::ranges::copy(evaluate(expr.operands.front(), Type::Real), out.begin());
  const double middle = (lowest.to_double() + highest.to_double()) / 2;
  for (const Number& value : out) {
    if (gauge_ != nullptr)
      gauge_->read(&expr, std::abs(value.to_double() - middle), highest.to_double() - middle + 0.5);
    if (calculator_.compare(value, lowest).less || calculator_.compare(value, highest).greater)
      fail(expr.check);
  }
  history_.at_check(expr.check.value(), Truth::True, state_);
}

}  // namespace ellcone::run
