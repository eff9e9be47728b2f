// Shifts, `&` and `|`.
#include <array>

#include "syntax/expressions.hpp"
#include "syntax/hints.hpp"
#include "syntax/hoisting.hpp"
#include "syntax/integers.hpp"
#include "syntax/limits.hpp"

namespace ellcone::syntax {

/// The grammar leaves a flat chain. It is split at the operators of this level, and its parts at tighter
/// ones.
Expr ExpressionChecker::bits(std::span<const Node> operands, std::size_t level) {
  constexpr std::array<std::string_view, 3> levels{" | ", " & ", " << >> "};
  if (operands.size() == 1) return value(operands.front());
  const auto part_from = [&](std::size_t first) {
    std::size_t end = first + 1;
    while (end < operands.size() && !among(tree_.before(operands[end]).text, levels.at(level))) ++end;
    return operands.subspan(first, end - first);
  };
  std::size_t done = part_from(0).size();
  Expr expr = bits(operands.first(done), level + 1);
  while (done < operands.size()) {
    const std::span<const Node> part = part_from(done);
    Hoister hoister(context_);
    Expr right = bits(part, level + 1);
    hoister.protect({&expr, 1});
    expr = bitwise(std::move(expr), tree_.before(part.front()), std::move(right),
                   tree_.span(operands.front().first, part.back().last));
    done += part.size();
  }
  return expr;
}

Expr ExpressionChecker::bitwise(Expr left, const Token& sign, Expr right, std::span<const Token> text) {
  Expr expr{.kind = Expr::Kind::BitOr, .position = sign.position, .integer = true};
  if (sign.text.front() == '&') expr.kind = Expr::Kind::BitAnd;
  if (sign.text.front() == '<') expr.kind = Expr::Kind::ShiftLeft;
  if (sign.text.front() == '>') expr.kind = Expr::Kind::ShiftRight;
  expr.operands.reserve(2);
  const std::string role = "an operand of " + in_quotes(sign.text);
  for (Expr* operand : {&left, &right}) {
    require_scalar(*operand, role);
    require_integer(*operand, role);
    expr.operands.push_back(std::move(*operand));
  }
  const Expr& second = expr.operands[1];
  if (!is_shift(expr.kind)) {
    if (expr.operands[0].sized.is_bool() && second.sized.is_bool()) expr.sized = bool_type;
    return expr;
  }
  if (context_.constants.try_scalar(second).value_or(0) > limits::shift_count.most)
    limits::shift_count.refuse(second.position);
  const std::optional<Rational> count = context_.constants.try_fixed(second);
  if (!count) expr.check = context_.add_check(CheckKind::Shift, sign.position, text);
  if (count && *count < 0)
    throw InputError(second.position, "a shift count cannot be negative", "shift the other way");
  return expr;
}

}  // namespace ellcone::syntax
