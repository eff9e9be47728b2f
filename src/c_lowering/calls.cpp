// Calls of the program's own functions, and the start of the program.
#include <algorithm>

#include "c_lowering/translator.hpp"

namespace ellcone::c {

const Function* called_function(const Expr& expr) {
  if (expr.kind != Expr::Kind::Call) return nullptr;
  const Expr& callee = expr.operands[0];
  return callee.kind == Expr::Kind::Address ? callee.operands[0].function : nullptr;
}

/// From right to left, as GCC does on x86-64, so that a replay draws its inputs in the same order.
std::vector<Value> Translator::arguments(const Expr& expr) {
  std::vector<Value> values(expr.operands.size() - 1);
  std::vector<Action> actions;
  for (std::size_t i = values.size(); i > 0; --i)
    actions.emplace_back([&, i] { values[i - 1] = evaluate(expr.operands[i]); });
  unsequenced(expr.origin, actions);
  return values;
}

Value Translator::inline_call(const Function& function, const Expr& expr, bool is_used) {
  for (const Frame* frame = frame_; frame != nullptr; frame = frame->caller) {
    if (frame->function == &function)
      refuse(expr.origin, "'" + function.name + "' is called recursively", "write the recursion as a loop");
  }
  const bool has_result = function.result->kind != Type::Kind::Void;
  const bool fits =
      function.parameters.size() + 1 == expr.operands.size() && same_type(*function.result, *expr.type) &&
      std::equal(function.parameters.begin(), function.parameters.end(), expr.operands.begin() + 1,
                 [](const Variable* a, const Expr& b) { return same_type(*a->type, *b.type); });
  if (!fits) {
    refuse(expr.origin,
           "the call does not have the types of the parameters and the result of '" + function.name + "'",
           function.is_variadic ? "give it a fixed list of parameters"
                                : "declare it with a prototype, and cast no pointer to it");
  }
  Frame frame{.function = &function, .caller = frame_};
  if (has_result && is_used)
    frame.result = memory_.create(*function.result, expr.origin, false, function.name);
  const std::vector<Value> values = arguments(expr);
  emit_.scope(
      [&] {
        const Temporarily inside(frame_, &frame);
        for (std::size_t i = 0; i < values.size(); ++i) {
          declare(*function.parameters[i], true);
          memory_.store(frame.variables[function.parameters[i]], values[i]);
        }
        emit_.labelled([&](Label end) {
          frame.end = end;
          sequence(function.body->body, 0, function.body->body.size());
        });
      },
      function.name);
  return frame.result ? memory_.load(*frame.result) : Value();
}

Value Translator::call(const Function& function, const Expr& expr, bool is_used) {
  std::optional<Value> result = harness_call(function.name, expr);
  if (!result && function.body) return inline_call(function, expr, is_used);
  if (!result) result = library_call(function.name, expr, is_used);
  if (result) return *result;
  for (const std::string_view name : {"malloc", "calloc", "realloc", "free", "alloca", "aligned_alloc"}) {
    if (function.name == name)
      refuse(expr.origin, "'" + function.name + "' uses the heap, which is not analysed",
             "use a static variable or array");
  }
  refuse(expr.origin, "'" + function.name + "' is an unknown function",
         "add the file that defines it by --with, or define it in the harness, with ellcone.h's inputs for "
         "what it reads");
}

Value Translator::call(const Expr& expr, bool is_used) {
  arrive_at(expr);
  if (const Function* const function = called_function(expr)) return call(*function, expr, is_used);
  const Pointer callee = memory_.access({pointer(expr.operands[0]), nullptr, expr.origin}).at;
  std::optional<Place> result;
  if (is_used) result = memory_.create(*expr.type, expr.origin, true, "t");
  memory_.for_each_target(callee, [&](PartId part) {
    const Function* const function = memory_.function_at(part);
    if (function == nullptr)
      refuse(expr.origin, "this pointer does not point at a function that is known",
             "call the function by its name");
    const Value value = call(*function, expr, is_used);
    if (result) memory_.store(*result, value);
  });
  return result ? memory_.load(*result) : Value();
}

bool Translator::run(const Function& main) {
  Frame frame{.function = &main};
  const Temporarily inside(frame_, &frame);
  emit_.statement = main.origin;
  return completes([&] {
    emit_.labelled([&](Label end) {
      exit_ = frame.end = end;
      sequence(main.body->body, 0, main.body->body.size());
    });
  });
}

}  // namespace ellcone::c
