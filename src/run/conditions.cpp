// The truth of conditions and of safety checks, which intervals may leave undecided.
#include <algorithm>
#include <stdexcept>

#include "run/evaluator.hpp"

namespace ellcone::run {
namespace {

using syntax::Comparison;
using syntax::Condition;
using syntax::Expr;

/// The outcomes that make a comparison true.
Order accepted_by(Comparison comparison) {
  switch (comparison) {
    case Comparison::Less:
      return {true, false, false};
    case Comparison::LessEqual:
      return {true, true, false};
    case Comparison::Greater:
      return {false, false, true};
    case Comparison::GreaterEqual:
      return {false, true, true};
    case Comparison::Equal:
      return {false, true, false};
    case Comparison::NotEqual:
      break;
  }
  return {true, false, true};
}

Truth truth_of(Order possible, Comparison comparison) {
  const Order accepted = accepted_by(comparison);
  const auto may_be = [&](bool truth) {
    return (possible.less && accepted.less == truth) || (possible.equal && accepted.equal == truth) ||
           (possible.greater && accepted.greater == truth);
  };
  if (!may_be(false)) return Truth::True;
  return may_be(true) ? Truth::Undecided : Truth::False;
}

Truth opposite(Truth truth) {
  if (truth == Truth::Undecided) return truth;
  return truth == Truth::True ? Truth::False : Truth::True;
}

}  // namespace

bool chooses_or_checks(const Condition& condition) {
  return condition.kind == Condition::Kind::Any || std::ranges::any_of(condition.sides, has_effects) ||
         std::ranges::any_of(condition.operands, chooses_or_checks);
}

void Evaluator::require(const Expr& expr, const Number& value, Comparison comparison) {
  gauge(&expr, value, Number());
  const Truth holds = truth_of(calculator_.compare(value, Number()), comparison);
  if (holds == Truth::Undecided) throw Halt{Ending::Undecided};
  if (holds == Truth::False) fail(expr.check);
  if (expr.check) history_.at_check(*expr.check, holds, state_);
}

void Evaluator::fail(std::optional<syntax::CheckId> check) {
  if (!check) throw std::logic_error("an operation without a safety check failed on a run");
  history_.move_to(program_.checks[*check].position);
  history_.at_check(*check, Truth::False, state_);
  throw Halt{Ending::CheckFailed};
}

Truth Evaluator::test(const Condition& condition, Type format, bool may_be_undecided) {
  switch (condition.kind) {
    case Condition::Kind::True:
      return Truth::True;
    case Condition::Kind::False:
      return Truth::False;
    case Condition::Kind::Any:
      return choose_branch(condition.site, 2) == 1 ? Truth::True : Truth::False;
    case Condition::Kind::Not:
      return opposite(test(condition.operands.front(), format, may_be_undecided));
    case Condition::Kind::Compare: {
      const std::size_t mark = used_;
      if (condition.sides[0].integer && condition.sides[1].integer) format = Type::Real;
      format = format_for(
          syntax::common_type(type_in_c(condition.sides[0], format), type_in_c(condition.sides[1], format)),
          format);
      const Number& left = scalar(condition.sides[0], format);
      const Number& right = scalar(condition.sides[1], format);
      gauge(&condition, left, right);
      const Truth truth = truth_of(calculator_.compare(left, right), condition.comparison);
      used_ = mark;
      if (truth == Truth::Undecided && !may_be_undecided) throw Halt{Ending::Undecided};
      return truth;
    }
    default:
      break;
  }
  const Truth decisive = condition.kind == Condition::Kind::Or ? Truth::True : Truth::False;
  Truth result = opposite(decisive);
  for (const Condition& operand : condition.operands) {
    // Whether this operand is evaluated at all is not known, so it must not choose or check anything.
    if (result == Truth::Undecided && chooses_or_checks(operand)) throw Halt{Ending::Undecided};
    const Truth truth = test(operand, format, may_be_undecided);
    if (truth == decisive) return truth;
    if (truth == Truth::Undecided) result = truth;
  }
  return result;
}

}  // namespace ellcone::run
