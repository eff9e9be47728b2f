#include "syntax/warnings/comparisons.hpp"

#include <array>

namespace ellcone::syntax {
namespace {

/// The signs of left - right at which a comparison has some outcome.
struct Signs {
  bool negative = false;
  bool zero = false;
  bool positive = false;

  bool has(int sign) const { return sign == 0 ? zero : sign < 0 ? negative : positive; }
};

Signs signs_for(Comparison comparison, bool outcome) {
  // In Comparison's order.
  constexpr std::array<Signs, 6> when_true{{{true, false, false},
                                            {true, true, false},
                                            {false, false, true},
                                            {false, true, true},
                                            {false, true, false},
                                            {true, false, true}}};
  const Signs signs = when_true.at(static_cast<std::size_t>(comparison));
  return {signs.negative == outcome, signs.zero == outcome, signs.positive == outcome};
}

std::optional<int> sign_in_c(const Reading& left, const Reading& right) {
  if (!left.values || !right.values) return std::nullopt;
  const Type type = common_type(left.type, right.type);
  const std::optional<Rational> first = converted(left.values->in_c, type);
  const std::optional<Rational> second = converted(right.values->in_c, type);
  if (!first || !second) return std::nullopt;
  return cmp(*first, *second);
}

/// The most that C can compute for `side` when its exact value is at most `bound`, or below it if `strict`.
/// Nothing if that is past the format's range.
std::optional<Rational> highest_in_c(const Reading& side, const Rational& bound, bool strict) {
  if (side.coarse) {
    const Rational step = side.type == Type::Int ? Rational(1) : fraction(1, 1 << 16);
    return Rational(step * (strict ? Rational(ceil_of(bound / step) - 1) : floor_of(bound / step)));
  }
  std::optional<Rational> nearest = converted(bound, side.type);
  // Rounding keeps the sign of a result, unless that underflows.
  const bool rounds = side.roundings == Roundings::One && bound != 0;
  if (!nearest || rounds || (strict ? *nearest < bound : *nearest <= bound)) return nearest;
  const double value = nearest->get_d();
  const double below = side.type == Type::Float ? std::nextafter(static_cast<float>(value), -HUGE_VALF)
                                                : std::nextafter(value, -HUGE_VAL);
  if (!std::isfinite(below)) return std::nullopt;
  return Rational(below);
}

/// Whether left <= right, or left < right if `strict`, holds in C whenever it holds exactly.
bool order_survives(const Reading& left, const Reading& right, bool strict) {
  const Reading& side = left.values ? right : left;
  const Reading& other = left.values ? left : right;
  if (side.roundings == Roundings::Many) return false;
  if (other.values) {
    if (side.type == Type::Real) return true;
    // Every format is symmetric, so a lower bound is an upper bound of the negated side.
    const int direction = left.values ? -1 : 1;
    const auto highest = highest_in_c(side, direction * other.values->exact, strict);
    const auto limit = converted(direction * other.values->in_c, common_type(side.type, other.type));
    return !highest || !limit || (strict ? *highest < *limit : *highest <= *limit);
  }
  // One rounding keeps an order, but may make a tie. A side that is not rounded must be in the same format.
  const auto keeps_order_with = [&](const Reading& rounded, const Reading& rest) {
    const bool fits =
        rest.roundings == Roundings::None && common_type(rounded.type, rest.type) == rounded.type;
    return rounded.roundings == Roundings::None ||
           (!strict && rounded.roundings == Roundings::One && (fits || rest.type == rounded.type));
  };
  return keeps_order_with(left, right) && keeps_order_with(right, left);
}

bool outcome_survives(const Reading& first, const Reading& second, Signs signs) {
  if (first.values && second.values) {
    const std::optional<int> sign = sign_in_c(first, second);
    return !sign || !signs.has(cmp(first.values->exact, second.values->exact)) || signs.has(*sign);
  }
  const bool equal = !signs.negative && !signs.positive;
  return (!(signs.negative || equal) || order_survives(first, second, !signs.zero)) &&
         (!(signs.positive || equal) || order_survives(second, first, !signs.zero));
}

}  // namespace

const Condition* fragile_comparison(const Condition& condition, bool outcome, TwoWayEvaluator& evaluator) {
  if (condition.kind == Condition::Kind::Compare) {
    const bool survives =
        outcome_survives(evaluator.read(condition.sides[0]), evaluator.read(condition.sides[1]),
                         signs_for(condition.comparison, outcome));
    return survives ? nullptr : &condition;
  }
  const bool wanted = outcome != (condition.kind == Condition::Kind::Not);
  for (const Condition& operand : condition.operands) {
    if (const Condition* found = fragile_comparison(operand, wanted, evaluator)) return found;
  }
  return nullptr;
}

std::optional<bool> outcome_in_c(const Condition& condition, const TwoWayEvaluator::Binding& binding,
                                 TwoWayEvaluator& evaluator) {
  switch (condition.kind) {
    case Condition::Kind::True:
    case Condition::Kind::False:
      return condition.kind == Condition::Kind::True;
    case Condition::Kind::Any:
      return std::nullopt;
    case Condition::Kind::Compare: {
      const std::optional<int> sign =
          sign_in_c(evaluator.read(condition.sides[0], binding), evaluator.read(condition.sides[1], binding));
      if (!sign) return std::nullopt;
      return signs_for(condition.comparison, true).has(*sign);
    }
    case Condition::Kind::Not: {
      const std::optional<bool> inner = outcome_in_c(condition.operands.front(), binding, evaluator);
      if (!inner) return std::nullopt;
      return !*inner;
    }
    default:
      break;
  }
  const bool decisive = condition.kind == Condition::Kind::Or;
  std::optional<bool> result = !decisive;
  for (const Condition& operand : condition.operands) {
    const std::optional<bool> outcome = outcome_in_c(operand, binding, evaluator);
    if (outcome == decisive) return decisive;
    if (!outcome) result = std::nullopt;
  }
  return result;
}

}  // namespace ellcone::syntax
