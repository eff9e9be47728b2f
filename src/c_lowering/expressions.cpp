// The values of expressions.
#include "c_lowering/translator.hpp"

namespace ellcone::c {

Number number_in(const Value& value, const Origin& origin) {
  if (const auto* const number = std::get_if<Number>(&value)) return *number;
  refuse(origin, "a number is needed here, and an address is not known as one",
         "work with an index, or with the difference of two pointers into one array");
}

Pointer pointer_in(const Value& value, const Origin& origin) {
  if (const auto* const pointer = std::get_if<Pointer>(&value)) return *pointer;
  refuse(origin, "a pointer is needed here", "declare the function that it is passed to");
}

void insist_on_one_promotion(const Expr& expr) {
  for (const Expr& operand : expr.operands) {
    if (operand.kind != Expr::Kind::Convert || operand.type->kind != Type::Kind::Integer) continue;
    const Expr& step = operand.operands[0];
    if (!step.gives_old || step.operands[0].kind != Expr::Kind::Member || operand.type->is_signed) continue;
    if (step.type->bits < step.computed_in->bits && step.type->bytes == step.computed_in->bytes) {
      refuse(step.origin, "compilers differ on whether this step of a bit-field has a signed value",
             "put the step in a statement of its own");
    }
  }
}

Number Translator::number(const Expr& expr) {
  return number_in(evaluate(expr), expr.origin);
}

Pointer Translator::pointer(const Expr& expr) {
  return pointer_in(evaluate(expr), expr.origin);
}

Value Translator::convert(const Value& value, const Type& type, const Origin& origin) {
  const auto* const number = std::get_if<Number>(&value);
  if (type.kind == Type::Kind::Pointer && number != nullptr) {
    if (!number->is_constant()) {
      refuse(origin, "a pointer is made from a number that is not constant, and cannot be followed",
             "index an array with the number");
    }
    return number->is(0) ? Pointer{} : Pointer{{device_part}, constant(device_part)};
  }
  if (type.kind == Type::Kind::Pointer || std::holds_alternative<Place>(value)) return value;
  if (type.is_bool && number == nullptr) return emit_.flag(truth(value, origin));
  return Arithmetic(emit_, origin).convert(number_in(value, origin), scalar_of(type, origin));
}

Value Translator::binary(const Expr& expr, const Value& a, const Value& b, const Type& left,
                         const Type& result) {
  const Origin& origin = expr.origin;
  const auto* const base = std::get_if<Pointer>(&a);
  if (base == nullptr)
    return Arithmetic(emit_, origin).binary(expr.op, number_in(a, origin), number_in(b, origin));
  if (const auto* const other = std::get_if<Pointer>(&b))
    return convert(memory_.distance(*base, *other, *left.element, origin), result, origin);
  const Number count = number_in(b, origin);
  return memory_.advance(*base, expr.op == Operator::Add ? count : -count, *left.element, origin);
}

Value Translator::choose(const Expr& expr) {
  const Test condition = test(expr.operands[0]);
  if (condition.constant) return evaluate(expr.operands[*condition.constant ? 1 : 2]);
  const Place result = memory_.create(*expr.type, expr.origin, true, "t");
  std::optional<Range> range;
  const auto side = [&](std::size_t operand) {
    return [&, operand] {
      const Value value = evaluate(expr.operands[operand]);
      if (const auto* const number = std::get_if<Number>(&value))
        range = hull(range.value_or(number->range), number->range);
      memory_.store(result, value);
    };
  };
  emit_.branch(condition, side(1), side(2));
  Value value = memory_.load(result);
  if (auto* const number = std::get_if<Number>(&value); number != nullptr && !number->type.is_floating)
    number->range = meet(number->range, range.value());
  return value;
}

Value Translator::last_value(const Expr& expr) {
  const std::vector<Stmt>& body = expr.body.front().body;
  if (body.empty() || body.back().kind != Stmt::Kind::Expression)
    refuse(expr.origin, "this statement expression does not end in a plain expression", "make it a function");
  const Place result = memory_.create(*expr.type, expr.origin, true, "t");
  emit_.scope([&] {
    sequence(body, 0, body.size() - 1);
    memory_.store(result, evaluate(*body.back().expr));
  });
  return memory_.load(result);
}

void Translator::discard(const Expr& expr) {
  const std::vector<Expr>& operands = expr.operands;
  if (expr.kind == Expr::Kind::Call) {
    const Value result = call(expr, false);
    if (const auto* const number = std::get_if<Number>(&result)) emit_.settle(*number);
  } else if (expr.kind == Expr::Kind::Assign) {
    assign(expr, false);
  } else if (expr.kind == Expr::Kind::Update) {
    update(expr, false);
  } else if (expr.kind == Expr::Kind::Statements) {
    execute(expr.body.front());
  } else if (expr.kind == Expr::Kind::Conditional) {
    emit_.branch(
        test(operands[0]), [&] { discard(operands[1]); }, [&] { discard(operands[2]); });
  } else if (expr.kind == Expr::Kind::Comma ||
             (expr.kind == Expr::Kind::Convert && expr.type->kind == Type::Kind::Void)) {
    for (const Expr& operand : operands) discard(operand);
  } else if (expr.kind == Expr::Kind::Load && !operands[0].is_volatile) {
    // `(void)x;` only silences a warning, and no compiler reads x for it.
    if (operands[0].kind != Expr::Kind::Variable) memory_.access(designate(operands[0]));
  } else if (expr.type->kind == Type::Kind::Void && expr.kind == Expr::Kind::Unsupported) {
    throw Refusal{expr.origin, expr.obstacle};
  } else if (expr.type->kind == Type::Kind::Void) {
    for (const Expr& operand : operands) discard(operand);
  } else {
    const Value value = evaluate(expr);
    if (const auto* const number = std::get_if<Number>(&value)) emit_.settle(*number);
  }
}

Value Translator::evaluate(const Expr& expr) {
  using Kind = Expr::Kind;
  arrive_at(expr);
  if (expr.kind == Kind::Unsupported) throw Refusal{expr.origin, expr.obstacle};
  if (expr.type->kind == Type::Kind::Unsupported) throw Refusal{expr.origin, expr.type->obstacle};
  if (expr.type->kind == Type::Kind::Void) {
    discard(expr);
    return {};
  }
  const std::vector<Expr>& operands = expr.operands;
  Arithmetic arithmetic(emit_, expr.origin);
  if (expr.kind == Kind::Negate || expr.kind == Kind::Complement || expr.kind == Kind::Conditional)
    insist_on_one_promotion(expr);
  switch (expr.kind) {
    case Kind::Constant:
      if (expr.type->kind == Type::Kind::Pointer)
        return convert(constant(expr.value), *expr.type, expr.origin);
      return constant(expr.value, scalar_of(*expr.type, expr.origin));
    case Kind::NotFinite: {
      Number number = constant(0, scalar_of(*expr.type, expr.origin));
      number.category =
          std::make_shared<Number>(constant(expr.value == 0 ? Rational(NotANumber) : expr.value));
      return number;
    }
    case Kind::Load:
      return convert(load(memory_.access(designate(operands[0])), operands[0]), *expr.type, expr.origin);
    case Kind::Address: {
      const Place place = designate(operands[0]);
      // The address of `a[n]` is that of the array's end, but a row of a matrix must exist to be walked
      // along.
      const bool decays =
          place.type->kind == Type::Kind::Array && expr.type->element->kind != Type::Kind::Array;
      if (decays) emit_.require(place.within, CheckKind::Subscript, place.origin);
      return place.at;
    }
    case Kind::Convert:
      return convert(evaluate(operands[0]), *expr.type, expr.origin);
    case Kind::Negate:
      return arithmetic.negate(number(operands[0]));
    case Kind::Complement:
      return arithmetic.complement(number(operands[0]));
    case Kind::Binary:
      if (expr.op < Operator::Less) {
        const auto [a, b] = both_operands(expr);
        return binary(expr, a, b, *operands[0].type, *expr.type);
      }
      [[fallthrough]];
    case Kind::Not:
    case Kind::And:
    case Kind::Or:
      return convert(emit_.flag(test(expr)), *expr.type, expr.origin);
    case Kind::Conditional:
      return choose(expr);
    case Kind::Comma:
      discard(operands[0]);
      return evaluate(operands[1]);
    case Kind::Assign:
      return convert(assign(expr, true), *expr.type, expr.origin);
    case Kind::Update:
      return convert(update(expr, true), *expr.type, expr.origin);
    case Kind::Call:
      return call(expr, true);
    case Kind::Statements:
      return last_value(expr);
    default:  // A member of a struct that is a value, or an object whose value is not used.
      return convert(load(memory_.access(designate(expr)), expr), *expr.type, expr.origin);
  }
}

}  // namespace ellcone::c
