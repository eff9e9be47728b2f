#include <algorithm>
#include <array>

#include "syntax/expressions.hpp"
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
                     "write 'a < b && b < c'");
  }
  Condition condition{.kind = ConditionKind::Compare, .position = tree.position(node)};
  condition.comparison =
      static_cast<Comparison>(std::ranges::find(signs, tree.before(node.children[1]).text) - signs.begin());
  condition.sides.reserve(2);
  for (const Node& side : node.children) {
    condition.sides.push_back(ExpressionChecker(context).scalar(side, "a side of a comparison"));
  }
  return condition;
}

Condition connective(Context& context, ConditionKind kind, const Node& node) {
  Condition condition{.kind = kind, .position = context.tree.position(node)};
  for (const Node& child : node.children) condition.operands.push_back(check_condition(context, child));
  return condition;
}

Condition single_word(Context& context, const Node& node) {
  const std::string& word = context.tree.word(node);
  const Position position = context.tree.position(node);
  if (node.first == node.last) {
    if (word == "*")
      return {.kind = ConditionKind::Any, .position = position, .site = context.add_site(position)};
    if (word == "true" || word == "1") return {.kind = ConditionKind::True, .position = position};
    if (word == "false" || word == "0") return {.kind = ConditionKind::False, .position = position};
  }
  ExpressionChecker(context).value(node);  // A misspelt `true` is better reported as a name.
  throw InputError(position, "expected a condition, found a number", "compare it, as in 'x != 0'");
}

}  // namespace

Condition check_condition(Context& context, const Node& node) {
  const Nesting nesting(context.depth, 1, context.tree.position(node));
  switch (node.rule) {
    case Rule::Condition:
      return connective(context, ConditionKind::Or, node);
    case Rule::Conjunction:
      return connective(context, ConditionKind::And, node);
    case Rule::Negation:
      return node.children.empty() ? single_word(context, node)
                                   : connective(context, ConditionKind::Not, node);
    case Rule::Comparison:
      return comparison(context, node);
    case Rule::Group:
      return check_condition(context, node.children[0]);
    default:
      return single_word(context, node);
  }
}

}  // namespace ellcone::syntax
