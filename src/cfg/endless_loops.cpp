#include "cfg/endless_loops.hpp"

#include <algorithm>

#include "cfg/conditions.hpp"

namespace ellcone::cfg {
namespace {

using syntax::Expr;
using syntax::Stmt;

/// Whether a statement in a loop's body may leave the loop. A `break` counts only if `is_outermost`.
bool may_leave(const Stmt& stmt, bool is_outermost) {
  if (stmt.kind == Stmt::Kind::Return || (stmt.kind == Stmt::Kind::Break && is_outermost)) return true;
  const bool is_loop = stmt.kind == Stmt::Kind::While || stmt.kind == Stmt::Kind::For;
  return stmt.kind != Stmt::Kind::Call && std::ranges::any_of(stmt.body, [&](const Stmt& child) {
           return may_leave(child, is_outermost && !is_loop);
         });
}

Limit literal_of(const Expr& expr) {
  if (expr.kind == Expr::Kind::Number) return expr.value;
  const Limit negated = expr.kind == Expr::Kind::Negate ? literal_of(expr.operands[0]) : std::nullopt;
  return negated ? Limit(-*negated) : std::nullopt;
}

/// Whether it is an input whose ends may be the wrong way round.
bool may_be_empty(const Expr& input) {
  if (input.kind != Expr::Kind::Rand && input.kind != Expr::Kind::RandInt) return false;
  const Limit low = literal_of(input.operands[0]);
  const Limit high = literal_of(input.operands[1]);
  return !low || !high || *low > *high;
}

/// Whether it is a loop that changes nothing that its condition reads, such as the one that halts a program.
bool may_hold_runs(const Stmt& stmt, const Layout& layout) {
  if (stmt.kind == Stmt::Kind::For) return stmt.values.size() == 1;
  const auto changes = [&](const Expr& part) {
    return part.kind == Expr::Kind::Name && layout.assigns(stmt.loop, part.symbol);
  };
  return stmt.kind == Stmt::Kind::While && !makes_choices(stmt.condition) &&
         !any_part(stmt.condition, changes);
}

}  // namespace

bool may_drop_runs(const Stmt& stmt, const Layout& layout) {
  const auto may_fail = [](const Expr& part) { return part.check || may_be_empty(part); };
  return stmt.kind == Stmt::Kind::Assume || stmt.kind == Stmt::Kind::PickRange ||
         std::ranges::any_of(expressions_of(stmt),
                             [&](const Expr* expr) { return find_part(*expr, may_fail) != nullptr; }) ||
         std::ranges::any_of(stmt.body, [&](const Stmt& child) {
           return may_hold_runs(child, layout) || may_drop_runs(child, layout);
         });
}

bool is_endless(const Stmt& loop) {
  using Kind = syntax::Condition::Kind;
  if (loop.kind == Stmt::Kind::For) return loop.values.size() == 1;
  return (loop.condition.kind == Kind::True || loop.condition.kind == Kind::Any) &&
         !may_leave(loop.body[0], true);
}

}  // namespace ellcone::cfg
