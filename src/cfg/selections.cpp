// The evaluator's `c ? a : b`. Each way in which the condition can be decided is a case of its own, so that a
// saturation gets the same transitions however it is spelt.
#include "cfg/conditions.hpp"
#include "cfg/evaluator.hpp"

namespace ellcone::cfg {
namespace {

using syntax::Comparison;
using syntax::Condition;
using syntax::Expr;

/// Whether evaluating it can neither stop a run nor make a choice.
bool is_inert(const Expr& expr) {
  return find_part(expr, [](const Expr& part) { return part.check || is_choice(part); }) == nullptr;
}

}  // namespace

Value Evaluator::select(const Expr& expr, Calculator& calculator) {
  if (splits_made_ < limits::selection_splits || !is_inert(expr))
    return scalar(expr.operands[decide(expr.condition.front()) ? 0 : 1], calculator);
  writer_.budget.note("this statement has too many cases to follow one by one; bounds may be wider");
  pass_over(expr.condition.front());  // It may overflow.
  const LinearForm first = calculator.settle(scalar(expr.operands[0], calculator));
  const LinearForm second = calculator.settle(scalar(expr.operands[1], calculator));
  const LinearForm bit = writer_.locals.input({Rational(0), Rational(1)}, true);
  return {second + writer_.locals.product(bit, first - second)};
}

void Evaluator::pass_over(const Condition& condition) {
  if (condition.kind == Condition::Kind::Compare) difference(condition.sides[0], condition.sides[1]);
  for (const Condition& operand : condition.operands) pass_over(operand);
}

bool Evaluator::decide(const Condition& condition) {
  const auto holds = [&](const Condition& part) { return decide(part); };
  switch (condition.kind) {
    case Condition::Kind::True:
    case Condition::Kind::False:
      return condition.kind == Condition::Kind::True;
    case Condition::Kind::Any: {
      const bool outcome = fork();
      trail_ = writer_.trails.choose(trail_, condition.site, LinearForm::number(outcome ? 1 : 0));
      return outcome;
    }
    case Condition::Kind::Not:
      return !decide(condition.operands.front());
    case Condition::Kind::And:
      return std::ranges::all_of(condition.operands, holds);
    case Condition::Kind::Or:
      return std::ranges::any_of(condition.operands, holds);
    case Condition::Kind::Compare:
      break;
  }
  const LinearForm form = difference(condition.sides[0], condition.sides[1]).form;
  switch (condition.comparison) {
    case Comparison::Less:
    case Comparison::LessEqual:
      return decide(Guard{form, condition.comparison == Comparison::Less});
    case Comparison::Greater:
    case Comparison::GreaterEqual:
      return decide(Guard{-form, condition.comparison == Comparison::Greater});
    default:
      return (decide(Guard{form}) && decide(Guard{-form})) == (condition.comparison == Comparison::Equal);
  }
}

bool Evaluator::decide(const Guard& guard) {
  const bool may_hold = writer_.trails.assume(trail_, guard).has_value();
  const bool holds = may_hold && (!writer_.trails.assume(trail_, negation(guard)) || fork());
  require(holds ? guard : negation(guard));
  return holds;
}

}  // namespace ellcone::cfg
