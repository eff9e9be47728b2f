#include "syntax/formats.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ellcone::syntax {
namespace {

using ExprKind = Expr::Kind;

constexpr double unbounded = std::numeric_limits<double>::infinity();

double largest_value(Type type) {
  if (type == Type::Float) return std::numeric_limits<float>::max();
  return type == Type::Double ? std::numeric_limits<double>::max() : unbounded;
}

void collect_sides(Condition& condition, std::vector<Expr*>& sides) {
  for (Expr& side : condition.sides) sides.push_back(&side);
  for (Condition& operand : condition.operands) collect_sides(operand, sides);
}

/// Type lists the formats from the widest to the narrowest.
Type narrowest(const Expr& expr, const std::vector<Symbol>& symbols) {
  Type format = expr.kind == ExprKind::Name ? symbols[expr.symbol].type : Type::Real;
  for (const Expr& operand : expr.operands) format = std::max(format, narrowest(operand, symbols));
  return format;
}

bool is_exact_operation(const Expr& expr) {
  return expr.kind == ExprKind::Modulo || expr.kind == ExprKind::Rand || expr.kind == ExprKind::RandInt;
}

/// The operands that a statement's rounding reaches: not an index, the operands of `%` or the ends of a draw.
std::span<Expr> rounded_operands(Expr& expr) {
  if (is_exact_operation(expr)) return {};
  return std::span(expr.operands).first(expr.kind == ExprKind::Index ? 1 : expr.operands.size());
}

/// `4097.0f * 4097.0f` is rounded in C, so it must not pass for exact arithmetic on integers.
void mark_rounded_parts(Expr& expr) {
  if (is_exact_operation(expr)) return;
  if (expr.literal_type != Type::Int) expr.integer = false;
  for (Expr& operand : rounded_operands(expr)) {
    mark_rounded_parts(operand);
    expr.integer = expr.integer && operand.integer;
  }
}

/// Whether a constant keeps its sign, and stays away from zero, however it is rounded.
bool survives_rounding(const Expr& expr, Context& context) {
  if (expr.integer) return true;
  if (expr.kind == ExprKind::Negate) return survives_rounding(expr.operands[0], context);
  // An element of a named constant is rounded once, but one of any other array may be a result of arithmetic.
  const Expr* whole = &expr;
  while (whole->kind == ExprKind::Index) whole = whole->operands.data();
  if (whole->kind != ExprKind::Number && whole->kind != ExprKind::Name) return false;
  return abs(context.constants.try_scalar(expr).value_or(0)) >= std::numeric_limits<float>::min();
}

/// `sqrt(0.3 - 0.1 - 0.2)` is safe only in exact arithmetic.
void add_rounded_checks(Expr& expr, Context& context, std::span<const Token> text) {
  for (Expr& operand : rounded_operands(expr)) add_rounded_checks(operand, context, text);
  const bool may_fail = expr.kind == ExprKind::Divide || expr.kind == ExprKind::Sqrt;
  if (!may_fail || expr.check || survives_rounding(expr.operands.back(), context)) return;
  expr.check = context.add_check(expr.kind == ExprKind::Sqrt ? CheckKind::SquareRoot : CheckKind::Division,
                                 expr.position, text);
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

 private:
  /// Covers the rounding of one operation and its operands in any format, and that of these bounds.
  static constexpr double slack = 1.001;
  /// Above the subnormals of every format, where errors are not relative.
  static constexpr double smallest = 1e-30;

  static double of_number(const Rational& value) { return to_double(abs(value), Rounding::Up); }

  double of_symbol(const Symbol& symbol, Position position) const {
    if (symbol.kind != Symbol::Kind::Constant) return largest_value(symbol.type);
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
        return of(operands[0]);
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
        return unbounded;
      case ExprKind::Sqrt:
        return std::sqrt(of(operands[0])) * slack;
      case ExprKind::Sin:
      case ExprKind::Cos:
        return of(operands[0]) == unbounded ? unbounded : slack;
      default:  // The result is no larger than some operand.
        for (const Expr& operand : operands) bound = std::max(bound, of(operand));
        return bound;
    }
  }

  Context& context_;
  double largest_;
};

}  // namespace

Type narrowest_literal(const Expr& expr) {
  Type type = expr.literal_type;
  for (const Expr& operand : expr.operands) type = std::max(type, narrowest_literal(operand));
  return type;
}

void settle_format(Context& context, Stmt& stmt, std::span<const Token> text) {
  const std::vector<Symbol>& symbols = context.program.symbols;
  std::vector<Expr*> parts;
  for (Expr& value : stmt.values) parts.push_back(&value);
  collect_sides(stmt.condition, parts);
  for (const Target& target : stmt.targets) stmt.format = std::max(stmt.format, symbols[target.symbol].type);
  for (const Expr* part : parts) stmt.format = std::max(stmt.format, narrowest(*part, symbols));
  if (stmt.format == Type::Real) return;
  for (const Expr* part : parts) {
    if (narrowest_literal(*part) == Type::Float) stmt.format = Type::Float;
  }
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (i >= stmt.targets.size() || symbols[stmt.targets[i].symbol].type != Type::Int)
      mark_rounded_parts(*parts[i]);
    add_rounded_checks(*parts[i], context, text);
  }
  const Magnitudes magnitudes(context, stmt.format);
  if (std::ranges::any_of(parts, [&](const Expr* part) { return magnitudes.of(*part) == unbounded; })) {
    stmt.overflow = context.add_check(CheckKind::Overflow, text.front().position, text);
  }
}

}  // namespace ellcone::syntax
