#include "syntax/hoisting.hpp"

#include <algorithm>

#include "syntax/c_types.hpp"
#include "syntax/expressions.hpp"
#include "syntax/formats.hpp"
#include "syntax/integers.hpp"
#include "syntax/shape.hpp"

namespace ellcone::syntax {
namespace {

void collect_targets(const Stmt& stmt, std::size_t below, std::set<SymbolId>& written) {
  for (const Target& target : stmt.targets) {
    if (target.symbol < below) written.insert(target.symbol);
  }
  for (const Stmt& inner : stmt.body) collect_targets(inner, below, written);
}

/// A part of a statement that has become a statement of its own rounds by its own variables.
Stmt settled(Context& context, Stmt stmt, std::span<const Token> text) {
  if (!context.is_exact) settle_format(context, stmt, text);
  return stmt;
}

/// It starts at zero, so that it has a value on every path.
SymbolId add_temporary(Context& context, const Node& node, Type type, std::optional<IntegerType> sized) {
  const Position position = context.tree.position(node);
  const SymbolId id = context.scopes.declare_hidden({.name = "(" + spaced_text(context.tree.span(node)) + ")",
                                                     .position = position,
                                                     .type = type,
                                                     .sized = sized});
  context.ahead->push_back(plain_assignment(id, number(0, position)));
  return id;
}

}  // namespace

Stmt block_of(std::vector<Stmt> statements, Position position) {
  return {.position = position, .body = std::move(statements)};
}

Stmt plain_assignment(SymbolId symbol, Expr value) {
  Stmt stmt{.kind = Stmt::Kind::Assign, .position = value.position};
  stmt.targets.push_back({symbol, std::nullopt, value.position});
  stmt.values.push_back(std::move(value));
  return stmt;
}

Stmt plain_if(Condition condition, Stmt yes, Stmt no) {
  Stmt stmt{.kind = Stmt::Kind::If, .position = condition.position};
  stmt.condition = std::move(condition);
  stmt.body.push_back(std::move(yes));
  stmt.body.push_back(std::move(no));
  return stmt;
}

void Hoister::protect(std::span<Expr> earlier) {
  if (earlier.empty()) return;
  for (const Stmt& stmt : std::span(*context_.ahead).subspan(statements_))
    collect_targets(stmt, symbols_, written_);
  if (written_.empty()) return;
  for (Expr& expr : earlier) save_reads(expr, true);
}

/// An element is saved alone, unless that might make its check on a run that would not have made it.
void Hoister::save_reads(Expr& expr, bool surely_evaluated) {
  context_.constants.charge(1, expr.position);
  const bool is_element = expr.kind == Expr::Kind::Index && (surely_evaluated || !expr.check);
  const Expr& whole = is_element ? expr.operands[0] : expr;
  if (whole.kind != Expr::Kind::Name || !written_.contains(whole.symbol)) {
    for (Condition& condition : expr.condition) save_reads(condition);
    for (Expr& operand : expr.operands) save_reads(operand, surely_evaluated && expr.condition.empty());
    return;
  }
  // An index that rounds must stay in its statement, whose format it has.
  if (is_element && find_part(expr, resumes_rounding) != nullptr) {
    for (Expr& operand : expr.operands) save_reads(operand, surely_evaluated);
    return;
  }
  Symbol copy = context_.program.symbols[whole.symbol];
  if (is_element) copy.name += "[]";
  copy.dimensions = expr.dimensions;
  copy.implicit = false;
  const SymbolId id = context_.scopes.declare_hidden(std::move(copy));
  Expr saved = ExpressionChecker(context_).name(id, expr.position);
  const auto place = context_.ahead->begin() + static_cast<std::ptrdiff_t>(statements_++);
  context_.ahead->insert(place, plain_assignment(id, std::exchange(expr, std::move(saved))));
}

void Hoister::save_reads(Condition& condition) {
  for (Expr& side : condition.sides) save_reads(side, false);
  for (Condition& operand : condition.operands) save_reads(operand);
}

Expr hoist_integer(Context& context, Expr value, std::span<const Token> text) {
  const Position position = value.position;
  const SymbolId id = context.scopes.declare_hidden(
      {.name = "(" + spaced_text(text) + ")", .position = position, .type = Type::Int});
  context.ahead->push_back(settled(context, plain_assignment(id, std::move(value)), text));
  return ExpressionChecker(context).name(id, position);
}

Condition hoist_connective(Context& context, Condition::Kind kind, std::vector<Guarded<Condition>> operands,
                           const Node& node) {
  const Position position = context.tree.position(node);
  const SymbolId flag = add_temporary(context, node, Type::Int, bool_type);
  const auto set = [&](int value) { return plain_assignment(flag, number(value, position)); };
  const auto is_set = [&] { return as_condition(ExpressionChecker(context).name(flag, position)); };
  for (std::size_t k = 0; k < operands.size(); ++k) {
    std::vector<Stmt>& steps = operands[k].ahead;
    steps.push_back(settled(context, plain_if(std::move(operands[k].part), set(1), set(0)),
                            context.tree.span(node.children[k])));
    Stmt yes = block_of(std::move(steps), position);
    Stmt no = block_of({}, position);
    if (k > 0 && kind == Condition::Kind::Or) std::swap(yes, no);
    context.ahead->push_back(k == 0 ? std::move(yes) : plain_if(is_set(), std::move(yes), std::move(no)));
  }
  return is_set();
}

Expr hoist_selection(Context& context, Condition condition, Guarded<Expr> yes, Guarded<Expr> no,
                     const Node& node) {
  const std::vector<Symbol>& symbols = context.program.symbols;
  const Position position = context.tree.position(node);
  Type type = yes.part.integer && no.part.integer ? Type::Int : Type::Real;
  const bool rounds =
      is_floating(std::max(narrowest_variable(yes.part, symbols), narrowest_variable(no.part, symbols)));
  if (type == Type::Real && rounds && !context.is_exact)
    type = common_type(type, common_type(c_type(yes.part, symbols), c_type(no.part, symbols)));
  const bool is_truth = yes.part.sized.is_bool() && no.part.sized.is_bool();
  const SymbolId result =
      add_temporary(context, node, type, is_truth ? std::optional(bool_type) : std::nullopt);
  const auto branch = [&](Guarded<Expr>& side, const Node& source) {
    side.ahead.push_back(
        settled(context, plain_assignment(result, std::move(side.part)), context.tree.span(source)));
    return block_of(std::move(side.ahead), position);
  };
  Stmt first = branch(yes, node.children[1]);
  Stmt second = branch(no, node.children[2]);
  context.ahead->push_back(settled(context,
                                   plain_if(std::move(condition), std::move(first), std::move(second)),
                                   context.tree.span(node.children[0])));
  return ExpressionChecker(context).name(result, position);
}

}  // namespace ellcone::syntax
