// The functions of the C library that have a meaning here, other than those of math.h.
#include <algorithm>

#include "c_lowering/math.hpp"
#include "c_lowering/translator.hpp"

namespace ellcone::c {
namespace {

/// Only `%n` makes printf store, and it needs a pointer after the format.
bool may_store(const Expr& call) {
  const auto is_pointer = [](const Expr& operand) { return operand.type->kind == Type::Kind::Pointer; };
  if (call.operands.size() < 3 || std::none_of(call.operands.begin() + 2, call.operands.end(), is_pointer))
    return false;
  const Expr* format = &call.operands[1];
  while (format->kind == Expr::Kind::Convert || format->kind == Expr::Kind::Address)
    format = format->operands.data();
  if (format->variable == nullptr || !format->variable->name.empty() || !format->variable->initialiser)
    return true;
  bool is_in_conversion = false;
  for (const Expr& element : format->variable->initialiser->operands) {
    const char letter = static_cast<char>(element.value.get_num().get_si());
    if (is_in_conversion && letter == 'n') return true;
    is_in_conversion = is_in_conversion ? std::string_view("-+ #'0123456789.*$hljztLq").find(letter) !=
                                              std::string_view::npos
                                        : letter == '%';
  }
  return false;
}

}  // namespace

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
    const Number gap = first.at.copy() - source.at.copy();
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
  if ((name == "memset" || name == "memcpy" || name == "memmove") && expr.operands.size() == 4 &&
      (!is_used || expr.type->kind == Type::Kind::Pointer))
    return memory_call(name, expr);
  const bool prints = name == "printf" || name == "puts" || name == "putchar";
  const bool ends = name == "exit" || name == "_Exit";
  if ((prints && !is_used) || ends || name == "abort") {
    if (name == "printf" && may_store(expr))
      refuse(expr.origin, "this printf may store a count by '%n'", "give it a literal format without one");
    for (const Value& value : arguments(expr)) {
      if (const auto* const number = std::get_if<Number>(&value)) emit_.settle(*number);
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
    const Number value = emit_.input(input_of(InputOrigin::Kind::Unknown, type, expr.origin));
    emit_.assume(is_nonzero(value));
    emit_.write(any, constant(0), value);
  });
  return emit_.read(any, constant(0));
}

}  // namespace ellcone::c
