#include "syntax/magnitudes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "syntax/shape.hpp"

namespace ellcone::syntax {
namespace {

using ExprKind = Expr::Kind;

constexpr double unbounded = std::numeric_limits<double>::infinity();

double largest_value(Type type) {
  if (type == Type::Float) return std::numeric_limits<float>::max();
  return type == Type::Double ? std::numeric_limits<double>::max() : unbounded;
}

/// Crude bounds on the magnitudes of expressions, whatever values the variables have.
class Magnitudes {
 public:
  Magnitudes(Context& context, Type format) : context_(context), largest_(largest_value(format)) {}

  /// Infinite if the expression or any part of it could overflow.
  double of(const Expr& expr) const {
    const double bound = std::max(of_result(expr), smallest);
    return bound <= largest_ ? bound : unbounded;
  }

  /// Whether any part could overflow that is rounded although the whole is exact.
  bool overflows_inside(const Expr& expr) const {
    if (rounds_operand(expr)) return of(expr.operands.front()) == unbounded;
    return std::ranges::any_of(expr.condition, [&](const Condition& part) { return overflows_in(part); }) ||
           std::ranges::any_of(expr.operands, [&](const Expr& part) { return overflows_inside(part); });
  }

 private:
  /// Covers the rounding of one operation and its operands in any format, and that of these bounds.
  static constexpr double slack = 1.001;
  /// Above the subnormals of every format, where errors are not relative.
  static constexpr double smallest = 1e-30;
  /// A number with a logarithm below the opposite of this would have more digits than any machine can hold.
  static constexpr double largest_logarithm = 1e20;

  static double of_number(const Rational& value) { return to_double(abs(value), Rounding::Up); }

  bool overflows_in(const Condition& condition) const {
    const bool exact = std::ranges::all_of(condition.sides, &Expr::integer);
    const auto overflows = [&](const Expr& side) {
      return exact ? overflows_inside(side) : of(side) == unbounded;
    };
    return std::ranges::any_of(condition.sides, overflows) ||
           std::ranges::any_of(condition.operands, [&](const Condition& part) { return overflows_in(part); });
  }

  double of_symbol(const Symbol& symbol, Position position) const {
    if (symbol.sized) return of_number(symbol.sized->modulus());
    if (symbol.kind != Symbol::Kind::Constant || symbol.per_call) return largest_value(symbol.type);
    // Scanning a table at each of its uses would take quadratic time; a needless check does no harm.
    constexpr std::size_t longest_scan = 16;
    if (symbol.values.size() > longest_scan) return unbounded;
    context_.constants.charge(symbol.values.size(), position);
    double bound = 0;
    for (const Rational& value : symbol.values) bound = std::max(bound, of_number(value));
    return bound;
  }

  double of_result(const Expr& expr) const {
    const std::vector<Expr>& operands = expr.operands;
    double bound = 0;
    switch (expr.kind) {
      case ExprKind::Number:
        return of_number(expr.value);
      case ExprKind::Name:
        return of_symbol(context_.program.symbols[expr.symbol], expr.position);
      case ExprKind::Index:
        return overflows_inside(operands[1]) ? unbounded : of(operands[0]);
      case ExprKind::Sum:
        for (const Expr& term : operands) bound = (bound + of(term)) * slack;
        return bound;
      case ExprKind::Multiply:
        return operands[0].dimensions.empty() ? of(operands[0]) * of(operands[1]) * slack : unbounded;
      case ExprKind::Divide:
        if (operands[1].kind != ExprKind::Number || of(operands[1]) == unbounded) return unbounded;
        bound = of_number(operands[1].value);
        return bound > smallest ? of(operands[0]) / bound * slack : unbounded;
      case ExprKind::Power:
        return std::pow(std::max(of(operands[0]), 1.0) * slack, std::max(expr.exponent, 1U));
      case ExprKind::Norm:
      case ExprKind::Tan:
      case ExprKind::ShiftLeft:
        return unbounded;
      case ExprKind::Sqrt:
        return std::sqrt(of(operands[0])) * slack;
      case ExprKind::Sin:
      case ExprKind::Cos:
        return of(operands[0]) == unbounded ? unbounded : slack;
      case ExprKind::Pi:
        return 4;
      case ExprKind::About:
        return of_number(abs(expr.value) + operands[0].value) * slack;
      case ExprKind::Atan:
      case ExprKind::Tanh:
        return of(operands[0]) == unbounded ? unbounded : 2;
      case ExprKind::Exp:
        return std::exp(of(operands[0])) * slack;
      case ExprKind::Log:
        return of(operands[0]) == unbounded ? unbounded : largest_logarithm;
      case ExprKind::Floor:
      case ExprKind::Ceil:
      case ExprKind::Round:
        return of(operands[0]) + 1;
      case ExprKind::Convert:  // Past its own format's range, its own check fails.
        bound = of(operands[0]);
        return bound == unbounded ? bound : std::min({bound * slack, largest_value(expr.format), largest_});
      case ExprKind::BitAnd:
      case ExprKind::BitOr:
      case ExprKind::BitXor:
        return 2 * (of(operands[0]) + of(operands[1]) + 1);
      case ExprKind::Wrap:
        return overflows_inside(expr) ? unbounded : of_number(expr.sized.modulus());
      case ExprKind::Select:
        return overflows_in(expr.condition.front()) ? unbounded : std::max(of(operands[0]), of(operands[1]));
      default:  // The result is no larger than some operand.
        for (const Expr& operand : operands) bound = std::max(bound, of(operand));
        return bound;
    }
  }

  Context& context_;
  double largest_;
};

}  // namespace

bool may_overflow(Context& context, const Expr& expr, Type format) {
  return Magnitudes(context, format).of(expr) == unbounded;
}

bool may_overflow_inside(Context& context, const Expr& expr, Type format) {
  return Magnitudes(context, format).overflows_inside(expr);
}

}  // namespace ellcone::syntax
