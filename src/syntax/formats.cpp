#include "syntax/formats.hpp"

#include <algorithm>
#include <limits>

#include "syntax/c_types.hpp"
#include "syntax/integers.hpp"
#include "syntax/magnitudes.hpp"
#include "syntax/shape.hpp"

namespace ellcone::syntax {
namespace {

using ExprKind = Expr::Kind;

void collect_sides(Condition& condition, std::vector<Expr*>& sides) {
  for (Expr& side : condition.sides) sides.push_back(&side);
  for (Condition& operand : condition.operands) collect_sides(operand, sides);
}

/// Type lists the formats from the widest to the narrowest.
template <typename Format>
Type narrowest(const Expr& expr, const Format& format_of) {
  Type format = Type::Int;
  find_part(expr, [&](const Expr& part) {
    format = std::max(format, format_of(part));
    return false;
  });
  return format;
}

bool is_exact_operation(const Expr& expr) {
  return expr.kind == ExprKind::Modulo || expr.kind == ExprKind::Rand || expr.kind == ExprKind::RandInt ||
         (expr.kind >= ExprKind::Quotient && expr.kind <= ExprKind::Fit);
}

/// Whether rounding that reaches the node goes on to this operand. It stops at an index, the operands of `%`
/// and its kin, and the ends of a draw.
bool passes_rounding(const Expr& expr, std::size_t operand) {
  return !is_exact_operation(expr) && (expr.kind != ExprKind::Index || operand == 0);
}

/// Visits each node that the statement's rounding reaches, after its operands.
template <typename Visit>
void visit_rounded(Expr& expr, bool reached, const Visit& visit) {
  std::vector<Expr*> sides;
  for (Condition& condition : expr.condition) collect_sides(condition, sides);
  for (Expr* side : sides) visit_rounded(*side, true, visit);
  for (std::size_t i = 0; i < expr.operands.size(); ++i)
    visit_rounded(expr.operands[i], rounds_operand(expr) || (reached && passes_rounding(expr, i)), visit);
  if (reached) visit(expr);
}

/// `4097.0f * 4097.0f` is rounded in C, so it must not pass for exact arithmetic on integers.
void mark_if_rounded(Expr& expr) {
  if (rounds_operand(expr)) return;
  if (expr.literal_type != Type::Int) expr.integer = false;
  for (std::size_t i = 0; i < expr.operands.size(); ++i)
    expr.integer = expr.integer && (!passes_rounding(expr, i) || expr.operands[i].integer);
}

/// Whether C would compute in `float` with the first two of these, or with the only one.
bool meet_in_float(std::span<const Expr> operands, const std::vector<Symbol>& symbols) {
  Type type = Type::Int;
  for (const Expr& operand : operands.first(std::min<std::size_t>(operands.size(), 2)))
    type = common_type(type, c_type(operand, symbols));
  return type == Type::Float;
}

bool compares_in_float(const Condition& condition, const std::vector<Symbol>& symbols) {
  return meet_in_float(condition.sides, symbols) ||
         std::ranges::any_of(condition.operands,
                             [&](const Condition& part) { return compares_in_float(part, symbols); });
}

/// `float(a)*float(b)` makes a statement of doubles round to `float`, as it does in C. `a - float(a)` does
/// not.
bool computes_in_float(const Stmt& stmt, const std::vector<Symbol>& symbols) {
  const auto is_float = [](const Expr& part) {
    return part.kind == ExprKind::Convert && part.format == Type::Float;
  };
  const auto computes = [&](const Expr& part) {
    if (part.kind == ExprKind::Select && compares_in_float(part.condition.front(), symbols)) return true;
    if (part.operands.size() < 2 && part.kind != ExprKind::Power && part.kind != ExprKind::Norm) return false;
    // The integers at the start of a sum may meet a `float` only at a later term.
    std::span<const Expr> operands = part.operands;
    while (operands.size() > 2 && c_type(operands[0], symbols) < Type::Double &&
           c_type(operands[1], symbols) < Type::Double)
      operands = operands.subspan(1);
    return part.kind != ExprKind::List && passes_rounding(part, 1) && meet_in_float(operands, symbols);
  };
  const std::vector<const Expr*> parts = expressions_of(stmt);
  const auto has = [&](const auto& test) {
    return std::ranges::any_of(parts, [&](const Expr* part) { return find_part(*part, test) != nullptr; });
  };
  return has(is_float) && (has(computes) || compares_in_float(stmt.condition, symbols));
}

/// Whether a constant keeps its sign, and stays away from zero, however it is rounded.
bool survives_rounding(const Expr& expr, Context& context) {
  if (expr.integer) return true;
  if (expr.kind == ExprKind::Negate) return survives_rounding(expr.operands[0], context);
  // An element of a named constant is rounded once, but one of any other array may be a result of arithmetic.
  const Expr* whole = &expr;
  while (whole->kind == ExprKind::Index) whole = whole->operands.data();
  if (whole->kind != ExprKind::Number && whole->kind != ExprKind::Name) return false;
  return abs(context.constants.try_fixed(expr).value_or(0)) >= std::numeric_limits<float>::min();
}

/// `sqrt(0.3 - 0.1 - 0.2)` is safe only in exact arithmetic.
void check_if_spoilt(Expr& expr, Context& context, std::span<const Token> text) {
  std::optional<CheckKind> kind;
  if (expr.kind == ExprKind::Divide) kind = CheckKind::Division;
  if (expr.kind == ExprKind::Sqrt) kind = CheckKind::SquareRoot;
  if (expr.kind == ExprKind::Log) kind = CheckKind::Logarithm;
  if (kind && !expr.check && !survives_rounding(expr.operands.back(), context))
    expr.check = context.add_check(*kind, expr.position, text);
}

}  // namespace

Type narrowest_variable(const Expr& expr, const std::vector<Symbol>& symbols) {
  return narrowest(expr, [&](const Expr& part) {
    return part.kind == ExprKind::Name ? std::max(symbols[part.symbol].type, Type::Real) : Type::Real;
  });
}

Type narrowest_literal(const Expr& expr) {
  return narrowest(expr, [](const Expr& part) { return part.literal_type; });
}

void settle_format(Context& context, Stmt& stmt, std::span<const Token> text) {
  const std::vector<Symbol>& symbols = context.program.symbols;
  std::vector<Expr*> parts;
  for (Expr& value : stmt.values) parts.push_back(&value);
  collect_sides(stmt.condition, parts);
  std::vector<Expr*> indices;
  for (Target& target : stmt.targets) {
    stmt.format = std::max(stmt.format, symbols[target.symbol].type);
    if (target.index && find_part(*target.index, resumes_rounding) != nullptr)
      indices.push_back(&*target.index);
  }
  const auto narrow_by = [&](const auto& format_of) {
    for (const Expr* part : parts) stmt.format = std::max(stmt.format, format_of(*part));
    for (const Expr* index : indices) stmt.format = std::max(stmt.format, format_of(*index));
  };
  narrow_by([&](const Expr& part) { return narrowest_variable(part, symbols); });
  if (stmt.format == Type::Real) return;
  narrow_by(narrowest_literal);
  if (stmt.format == Type::Double && computes_in_float(stmt, symbols)) stmt.format = Type::Float;

  bool overflows = false;
  const auto settle = [&](Expr& part, bool is_integer_store) {
    visit_rounded(part, !is_integer_store, mark_if_rounded);
    visit_rounded(part, true, [&](Expr& node) { check_if_spoilt(node, context, text); });
    // The first release took every value of the statement for one that may be rounded.
    overflows =
        overflows || (is_integer_store && context.is_newer ? may_overflow_inside(context, part, stmt.format)
                                                           : may_overflow(context, part, stmt.format));
  };
  for (std::size_t i = 0; i < parts.size(); ++i)
    settle(*parts[i], i < stmt.targets.size() && symbols[stmt.targets[i].symbol].type == Type::Int);
  for (Expr* index : indices) settle(*index, true);
  if (overflows) stmt.overflow = context.add_check(CheckKind::Overflow, text.front().position, text);
}

}  // namespace ellcone::syntax
