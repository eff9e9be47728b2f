// Conditions, and the values that are made of them.
#include <algorithm>
#include <array>

#include "syntax/expressions.hpp"
#include "syntax/hoisting.hpp"
#include "syntax/integers.hpp"
#include "syntax/limits.hpp"

namespace ellcone::syntax {
namespace {

using ConditionKind = Condition::Kind;

Condition comparison(Context& context, const Node& node) {
  // In Comparison's order.
  constexpr std::array<std::string_view, 6> signs{"<", "<=", ">", ">=", "==", "!="};
  const SourceTree& tree = context.tree;
  if (node.children.size() > 2) {
    throw InputError(tree.before(node.children[2]).position, "comparisons cannot be chained",
                     node.children[1].rule == Rule::Bits
                         ? "'&' and '|' join integers; conditions take '&&' and '||'"
                         : "write 'a < b && b < c'");
  }
  Condition condition{.kind = ConditionKind::Compare, .position = tree.position(node)};
  condition.comparison =
      static_cast<Comparison>(std::ranges::find(signs, tree.before(node.children[1]).text) - signs.begin());
  condition.sides.reserve(2);
  for (const Node& source : node.children) {
    if (condition.comparison < Comparison::Equal) refuse_condition(tree, source);
    Hoister hoister(context);
    Expr side = ExpressionChecker(context).any(source);
    hoister.protect(condition.sides);
    require_scalar(side, "a side of a comparison");
    condition.sides.push_back(std::move(side));
  }
  return condition;
}

Condition connective(Context& context, ConditionKind kind, const Node& node) {
  Condition condition{.kind = kind, .position = context.tree.position(node)};
  std::vector<Guarded<Condition>> operands;
  operands.push_back({{}, check_condition(context, node.children.front())});
  bool hoists = false;
  for (const Node& child : std::span(node.children).subspan(1)) {
    operands.push_back(guarded(context, [&] { return check_condition(context, child); }));
    hoists = hoists || !operands.back().ahead.empty();
  }
  if (hoists) return hoist_connective(context, kind, std::move(operands), node);
  for (Guarded<Condition>& operand : operands) condition.operands.push_back(std::move(operand.part));
  return condition;
}

Condition simple_condition(Context& context, const Node& node) {
  const std::string& word = context.tree.word(node);
  const Position position = context.tree.position(node);
  if (node.first == node.last) {
    if (word == "*")
      return {.kind = ConditionKind::Any, .position = position, .site = context.add_site(position)};
    if (word == "true" || word == "1") return {.kind = ConditionKind::True, .position = position};
    if (word == "false" || word == "0") return {.kind = ConditionKind::False, .position = position};
  }
  Expr value = ExpressionChecker(context).any(node);
  if (!value.sized.is_bool())
    throw InputError(position, "expected a condition, found a number", "compare it, as in 'x != 0'");
  require_scalar(value, "a condition");
  return as_condition(std::move(value));
}

Expr truth_value(bool truth, Position position) {
  Expr expr = number(truth ? 1 : 0, position);
  expr.sized = bool_type;
  return expr;
}

Expr selected(Condition condition, Expr yes, Expr no) {
  Expr expr{.kind = Expr::Kind::Select, .position = condition.position, .integer = yes.integer && no.integer};
  if (yes.sized == no.sized) expr.sized = yes.sized;
  expr.condition.push_back(std::move(condition));
  expr.operands.reserve(2);
  expr.operands.push_back(std::move(yes));
  expr.operands.push_back(std::move(no));
  return expr;
}

/// The first such text among the values that `node` may give; else null.
const Node* find_condition(const Node& node) {
  if (node.rule == Rule::Truth || (node.rule >= Rule::Condition && node.rule <= Rule::Comparison))
    return &node;
  if (node.rule != Rule::Expression && node.rule != Rule::Group && node.rule != Rule::List) return nullptr;
  for (const Node& child : std::span(node.children).subspan(node.rule == Rule::Expression ? 1 : 0)) {
    if (const Node* found = find_condition(child)) return found;
  }
  return nullptr;
}

}  // namespace

void refuse_condition(const SourceTree& tree, const Node& node) {
  if (const Node* found = find_condition(node)) {
    throw InputError(tree.position(*found), "expected a number, found a condition",
                     "a condition is not a number; write 'c ? 1 : 0', or store it in a 'bool'");
  }
}

Expr as_value(Condition condition) {
  const Position position = condition.position;
  if (condition.kind == ConditionKind::True || condition.kind == ConditionKind::False)
    return truth_value(condition.kind == ConditionKind::True, position);
  return selected(std::move(condition), truth_value(true, position), truth_value(false, position));
}

Condition as_condition(Expr truth) {
  Condition condition{
      .kind = ConditionKind::Compare, .position = truth.position, .comparison = Comparison::Greater};
  condition.sides.reserve(2);
  condition.sides.push_back(std::move(truth));
  condition.sides.push_back(number(0, condition.position));
  return condition;
}

Expr ExpressionChecker::selection(const Node& node) {
  Condition condition = check_condition(context_, node.children[0]);
  Guarded<Expr> yes = guarded(context_, [&] { return any(node.children[1]); });
  Guarded<Expr> no = guarded(context_, [&] { return any(node.children[2]); });
  require_scalar(yes.part, "a side of '?:'");
  require_scalar(no.part, "a side of '?:'");
  if (yes.ahead.empty() && no.ahead.empty())
    return selected(std::move(condition), std::move(yes.part), std::move(no.part));
  return hoist_selection(context_, std::move(condition), std::move(yes), std::move(no), node);
}

Condition check_condition(Context& context, const Node& node) {
  const Nesting nesting(context.depth, 1, context.tree.position(node));
  switch (node.rule) {
    case Rule::Condition:
      return connective(context, ConditionKind::Or, node);
    case Rule::Conjunction:
      return connective(context, ConditionKind::And, node);
    case Rule::Negation:
      return node.children.empty() ? simple_condition(context, node)
                                   : connective(context, ConditionKind::Not, node);
    case Rule::Comparison:
      return comparison(context, node);
    case Rule::Group:
      return check_condition(context, node.children[0]);
    default:
      return simple_condition(context, node);
  }
}

}  // namespace ellcone::syntax
