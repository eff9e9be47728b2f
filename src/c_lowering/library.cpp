// The functions of the C library that have a meaning here, other than those of math.h.
#include <algorithm>

#include "c_lowering/math.hpp"
#include "c_lowering/translator.hpp"

namespace ellcone::c {

Value Translator::memory_call(const std::string& name, const Expr& expr) {
  const std::vector<Value> values = arguments(expr);
  const Origin& origin = expr.origin;
  const auto known = [&](std::size_t i, const std::string& what) {
    const Number number = number_in(values[i], origin);
    if (!number.is_constant())
      refuse(origin, "the " + what + " of this " + name + " is not constant",
             "write a loop over the elements");
    return number.value();
  };
  const Pointer target = std::get<Pointer>(memory_.hold(pointer_in(values[0], origin)));
  const Rational bytes = known(2, "size");
  if (bytes == 0) return target;
  const auto [first, count] = memory_.block(target, bytes, origin);
  if (name == "memset") {
    const Integer byte = known(1, "value").get_num() & 0xFF;
    memory_.fill(first, count, static_cast<unsigned char>(byte.get_ui()));
    return target;
  }
  const Place source = memory_.block(pointer_in(values[1], origin), bytes, origin).first;
  if (name == "memcpy") {
    const Number gap = (first.at.row + first.at.offset) - (source.at.row + source.at.offset);
    const Test is_near =
        both(compare(Operator::Less, gap, constant(count)), compare(Operator::Less, -gap, constant(count)));
    const Test overlap =
        both(compare(Operator::Equal, first.at.part, source.at.part), both(is_near, is_nonzero(gap)));
    if (overlap.constant == true)
      refuse(origin, "this memcpy's source and target overlap, which C leaves undefined", "use memmove");
    emit_.require(!overlap, CheckKind::Domain, origin);
  }
  memory_.copy(first, source, count);
  return target;
}

std::optional<Value> Translator::library_call(const std::string& name, const Expr& expr, bool is_used) {
  if ((name == "memset" || name == "memcpy" || name == "memmove") && expr.operands.size() == 4)
    return memory_call(name, expr);
  const bool prints = name == "printf" || name == "puts" || name == "putchar";
  const bool ends = name == "exit" || name == "_Exit";
  if ((prints && !is_used) || ends || name == "abort") {
    const std::vector<Value> values = arguments(expr);
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (const auto* const number = std::get_if<Number>(&values[i])) emit_.settle(*number);
      // Only `%n` makes printf store, and it needs a pointer to something other than text.
      const Type* const pointee = expr.operands[i + 1].type->element;
      if (pointee != nullptr && pointee->kind == Type::Kind::Integer && pointee->bytes > 1)
        return std::nullopt;
    }
    if (ends) emit_.jump(exit_);
    emit_.assume(Test::always(prints));
    return Value();
  }
  const bool takes_numbers =
      std::all_of(expr.operands.begin() + 1, expr.operands.end(), [](const Expr& operand) {
        return operand.type->kind == Type::Kind::Integer || operand.type->kind == Type::Kind::Floating;
      });
  const std::optional<std::string> function = math_function(name, expr.operands.size() - 1);
  if (!function || !takes_numbers) return std::nullopt;
  std::vector<Number> numbers;
  for (const Value& value : arguments(expr)) numbers.push_back(std::get<Number>(value));
  const Scalar type = scalar_of(*expr.type, expr.origin);
  const Number result = math_call(emit_, *function, numbers, type, expr.origin);
  if (tested_ == &expr || (*function != "signbit" && !function->starts_with("isinf"))) return result;
  // C promises only that these are not zero, and GCC's signbit gives the least int.
  const SlotId any = emit_.declare({.stem = "t", .type = type});
  emit_.branch(is_nonzero(result), [&] {
    const Number value =
        emit_.input({InputOrigin::Kind::Unknown, "", false, type.bits, type.is_signed, expr.origin});
    emit_.assume(is_nonzero(value));
    emit_.write(any, constant(0), value);
  });
  return emit_.read(any, constant(0));
}

}  // namespace ellcone::c
