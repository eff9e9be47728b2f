// Expressions that are tested. A condition stays one condition of .imp where it can, since the analysis and
// the reader both make more of that than of a flag.
#include "c_lowering/translator.hpp"

namespace ellcone::c {
namespace {

/// Whether the expression only converts an integer in a way that keeps zero apart from the rest.
bool keeps_truth(const Expr& expr) {
  if (expr.kind != Expr::Kind::Convert || expr.type->kind != Type::Kind::Integer) return false;
  const Expr& operand = expr.operands[0];
  if (expr.type->is_bool) return true;
  return operand.type->kind == Type::Kind::Integer &&
         (expr.type->bits == 0 || (operand.type->bits != 0 && operand.type->bits <= expr.type->bits));
}

}  // namespace

Test Translator::truth(const Value& value, const Origin& origin) {
  if (const auto* const pointer = std::get_if<Pointer>(&value))
    return !memory_.are_equal(*pointer, {}, origin);
  return is_nonzero(emit_.settle(number_in(value, origin)));
}

Test Translator::comparison(const Expr& expr) {
  const auto [a, b] = both_operands(expr);
  const auto* const first = std::get_if<Pointer>(&a);
  if (first == nullptr) {
    const Number left = emit_.settle(number_in(a, expr.origin));
    return compare(expr.op, left, emit_.settle(number_in(b, expr.origin)));
  }
  const Pointer second = pointer_in(b, expr.origin);
  if (expr.op == Operator::Equal) return memory_.are_equal(*first, second, expr.origin);
  if (expr.op == Operator::NotEqual) return !memory_.are_equal(*first, second, expr.origin);
  memory_.distance(*first, second, *expr.operands[0].type->element, expr.origin);
  return compare(expr.op, first->offset, second.offset);
}

Test Translator::chain(const Expr& expr) {
  // `a || b` is `!(!a && !b)`.
  const auto signed_test = [&](const Test& part) { return expr.kind == Expr::Kind::And ? part : !part; };
  const Test first = signed_test(test(expr.operands[0]));
  if (first.constant) return *first.constant ? test(expr.operands[1]) : signed_test(first);
  Test second;
  Emitter::Draft draft = emit_.draft([&] { second = signed_test(test(expr.operands[1])); });
  const bool has_one_format = first.format == 0 || second.format == 0 || first.format == second.format;
  if (draft.code.empty() && draft.completes && has_one_format) {
    emit_.accept(std::move(draft));
    return signed_test(both(first, second));
  }
  const SlotId result = emit_.declare({.stem = "t", .type = flag_type});
  emit_.branch(first, [&] {
    emit_.accept(std::move(draft));
    emit_.write(result, constant(0), emit_.flag(second));
  });
  return signed_test(is_nonzero(emit_.read(result, constant(0))));
}

Test Translator::test(const Expr& expr) {
  emit_.spend(1);
  if (keeps_truth(expr)) return test(expr.operands[0]);
  if (expr.kind == Expr::Kind::Not) return !test(expr.operands[0]);
  if (expr.kind == Expr::Kind::And || expr.kind == Expr::Kind::Or) return chain(expr);
  if (expr.kind == Expr::Kind::Binary && expr.op >= Operator::Less) return comparison(expr);
  const Temporarily only_truth(tested_, &expr);
  return truth(evaluate(expr), expr.origin);
}

}  // namespace ellcone::c
