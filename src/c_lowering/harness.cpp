// Inputs, assumptions and assertions, in the spellings of ellcone.h, SV-COMP and Frama-C. They keep their
// meaning even if the program defines them, as it must to be compiled.
#include <algorithm>

#include "c_lowering/translator.hpp"

namespace ellcone::c {
namespace {

bool is_one_of(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::find(names, name) != names.end();
}

bool has_condition(std::string_view name) {
  return is_one_of(name, {"__ellcone_assert", "__ellcone_acsl", "__VERIFIER_assert", "assert"});
}

bool has_range(std::string_view name) {
  return is_one_of(name, {"ellcone_int", "ellcone_float", "ellcone_double"}) ||
         (name.starts_with("Frama_C_") && name.ends_with("interval"));
}

void insist_on_arguments(const Expr& call, std::size_t count) {
  if (call.operands.size() != count + 1)
    refuse(call.origin, "this call has the wrong number of arguments",
           "include the header that declares the function");
}

}  // namespace

bool is_assertion(const std::string& name) {
  return has_condition(name) ||
         is_one_of(name, {"reach_error", "__VERIFIER_error", "__assert_fail", "__assert_func"});
}

Origin assertion_origin(const Expr& call) {
  const Function* const function = called_function(call);
  if (function == nullptr || !has_condition(function->name) || call.operands.size() != 2) return call.origin;
  const Origin& condition = call.operands[1].origin;
  if (condition.file != call.origin.file) return call.origin;
  return {call.origin.file, call.origin.position, condition.begin, condition.end};
}

std::optional<Value> Translator::input_call(const std::string& name, const Expr& expr) {
  if (!name.starts_with("__VERIFIER_nondet_") && !has_range(name) && name != "Frama_C_nondet")
    return std::nullopt;
  const Scalar type = scalar_of(*expr.type, expr.origin);
  if (type.is_floating !=
      (name.find("float") != std::string::npos || name.find("double") != std::string::npos))
    refuse(expr.origin, "'" + name + "' is not declared with its own result type",
           "include the header that declares it");
  const InputOrigin origin = input_of(InputOrigin::Kind::Call, type, expr.origin, name);
  if (name.starts_with("__VERIFIER_nondet_")) {
    Number any = number_in(convert(emit_.input(origin), *expr.type, expr.origin), expr.origin);
    if (!type.is_floating) return any;
    const Number low = constant(Rational(NegativeInfinity));
    const Number high = constant(Rational(NotANumber));
    any.category = std::make_shared<Number>(emit_.input(
        {.kind = InputOrigin::Kind::Class, .function = name, .origin = expr.origin}, &low, &high));
    return any;
  }
  insist_on_arguments(expr, 2);
  const std::vector<Value> values = arguments(expr);
  Arithmetic arithmetic(emit_, expr.origin);
  const auto end = [&](std::size_t i) {
    return emit_.settle(arithmetic.finite(arithmetic.convert(number_in(values[i], expr.origin), type)));
  };
  const Number low = end(0);
  const Number high = end(1);
  if (has_range(name)) return emit_.input(origin, &low, &high);
  // `Frama_C_nondet` gives one of its two arguments.
  const Number any = emit_.input(origin);
  emit_.assume(either(compare(Operator::Equal, any, low), compare(Operator::Equal, any, high)));
  return any;
}

void Translator::discard_without_effects(const Expr& assertion) {
  const SlotId first_own = emit_.slots().size();
  Emitter::Draft draft = emit_.draft([&] { discard(assertion); });
  const auto is_effect = [&](const Access& access) {
    return access.is_write && (access.slot < first_own || emit_.slots()[access.slot].scope == 0);
  };
  if (std::ranges::any_of(draft.accesses, is_effect)) {
    refuse(assertion.origin, "this assertion changes a variable, but under NDEBUG the compiler leaves it out",
           "move the change into a statement of its own");
  }
  emit_.accept(std::move(draft));
}

std::optional<Value> Translator::harness_call(const std::string& name, const Expr& expr) {
  if (is_assertion(name)) {
    if (has_condition(name)) insist_on_arguments(expr, 1);
    const Test condition = has_condition(name) ? test(expr.operands[1]) : Test::always(false);
    emit_.claim(condition, assertion_origin(expr));
    // Only the `assert` of our own header, and an annotation, let a compiled program go on.
    if (!name.starts_with("__ellcone_") && name != "assert") emit_.assume(condition);
  } else if (name == "__ellcone_removed") {
    insist_on_arguments(expr, 1);
    discard_without_effects(expr.operands[1]);
  } else if (is_one_of(name, {"ellcone_assume", "__VERIFIER_assume", "assume_abort_if_not"})) {
    insist_on_arguments(expr, 1);
    emit_.assume(test(expr.operands[1]));
  } else {
    return input_call(name, expr);
  }
  return expr.type->kind == Type::Kind::Void ? Value() : constant(0, scalar_of(*expr.type, expr.origin));
}

}  // namespace ellcone::c
