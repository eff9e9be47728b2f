// The objects that expressions designate, and the expressions and declarations that store in them.
#include <algorithm>

#include "c_lowering/translator.hpp"

namespace ellcone::c {
namespace {

/// The array that a subscript is applied to directly, if its length is known.
const Expr* indexed_array(const Expr& subscript) {
  const Expr& base = subscript.operands[0];
  if (base.kind != Expr::Kind::Address) return nullptr;
  const Type& type = *base.operands[0].type;
  const bool decays = type.kind == Type::Kind::Array && same_type(*type.element, *subscript.type);
  return decays && type.length > 0 ? base.operands.data() : nullptr;
}

/// Whether it is a struct whose members are all volatile, as the registers of a device are.
bool is_all_volatile(const Type& type) {
  const auto [element, count] = flattened(type);
  return count > 0 && !element->fields.empty() &&
         std::ranges::all_of(element->fields, [](const Field& field) {
           return field.is_volatile || is_all_volatile(*field.type);
         });
}

}  // namespace

Place Translator::variable(const Expr& expr) {
  const Variable& variable = *expr.variable;
  const bool is_device = variable.is_volatile && flattened(*variable.type).second > 0;
  if (!variable.is_defined && !is_device && !is_all_volatile(*variable.type)) {
    refuse(expr.origin, "'" + variable.name + "' is declared, but no file defines it",
           "add the file that does by --with, or define it in the harness");
  }
  if (broken_) throw Refusal(*broken_);
  std::map<const Variable*, Place>& known = variable.is_static ? statics_ : frame_->variables;
  if (variable.is_static && !known.contains(&variable)) {
    try {
      // The initialiser stands elsewhere in the text, but no run goes there.
      const Temporarily in_place(frame_->flattened, {});
      emit_.before_main([&] {
        const Place place = memory_.create(*variable.type, variable.origin, variable.is_defined,
                                           variable.name.empty() ? "literal" : variable.name, &variable);
        known[&variable] = place;
        if (variable.initialiser) initialise(place, *variable.initialiser, true);
      });
    } catch (const Refusal& refusal) {
      // A draft may be tried again, and must not find the variable half made.
      broken_ = refusal;
      throw;
    }
  }
  const auto found = known.find(&variable);
  if (found == known.end()) {
    refuse(expr.origin, "'" + variable.name + "' comes from the command line, which is not known",
           "take the program's inputs from the functions of ellcone.h");
  }
  Place place = found->second;
  place.origin = expr.origin;
  return place;
}

Place Translator::subscript(const Expr& expr) {
  const Expr* const array = indexed_array(expr);
  Place place;
  Number index;
  unsequenced(expr.origin, {[&] {
                              place = array != nullptr ? designate(*array)
                                                       : memory_.dereference(pointer(expr.operands[0]),
                                                                             *expr.type, expr.origin);
                            },
                            [&] { index = number(expr.operands[1]); }});
  Range offsets;
  if (array != nullptr) {
    const Number last = constant(array->type->length - 1);
    if (!index.is_constant()) memory_.note_walk(expr.origin, array->type->length);
    place.within = both(place.within, both(compare(Operator::GreaterEqual, index, constant(0)),
                                           compare(Operator::LessEqual, index, last)));
    offsets = meet(place.at.offset.range, place.offsets) +
              Rational(flattened(*expr.type).second) * meet(index.range, {Rational(0), last.value()});
  }
  return {memory_.advance(place.at, index, *expr.type, expr.origin),
          expr.type,
          expr.origin,
          place.within,
          place.is_bounded,
          offsets};
}

void Translator::arrive_at(const Expr& expr) {
  emit_.spend(1);
  const auto key = [](Position position) { return std::pair(position.line, position.column); };
  const Origin& here = expr.origin;
  for (const auto& [variable, part] : frame_->flattened) {
    const Origin& block = variable->block.value();
    memory_.set_out_of_block(part, here.file != block.file || key(here.position) < key(block.begin) ||
                                       key(here.position) > key(block.end));
  }
}

Place Translator::designate(const Expr& expr) {
  arrive_at(expr);
  switch (expr.kind) {
    case Expr::Kind::Variable:
      return variable(expr);
    case Expr::Kind::Function:
      return {memory_.pointer_to(*expr.function), expr.type, expr.origin};
    case Expr::Kind::Dereference:
      if (expr.type->kind == Type::Kind::Void) return {pointer(expr.operands[0]), expr.type, expr.origin};
      return memory_.dereference(pointer(expr.operands[0]), *expr.type, expr.origin);
    case Expr::Kind::Subscript:
      return subscript(expr);
    case Expr::Kind::Member:
      return memory_.member(designate(expr.operands[0]), expr.field, expr.origin);
    case Expr::Kind::Literal: {
      // It lasts to the end of the block, and not only of its statement.
      Place place;
      emit_.in_scope(frame_->block,
                     [&] { place = memory_.create(*expr.type, expr.origin, false, "literal"); });
      initialise(place, expr.operands[0], false);
      return place;
    }
    default:
      break;
  }
  const Value value =
      expr.kind == Expr::Kind::List || expr.kind == Expr::Kind::Zero ? Value() : evaluate(expr);
  if (const auto* const place = std::get_if<Place>(&value)) return *place;
  refuse(expr.origin, "this expression does not designate an object that is known",
         "store its value in a variable");
}

Value Translator::load(const Place& place, const Expr& object) {
  if (!object.is_volatile) return memory_.load(place);
  if (place.type->kind != Type::Kind::Integer && place.type->kind != Type::Kind::Floating) {
    refuse(place.origin, "a read of a volatile is an input, and only numbers can be inputs",
           "read a struct member by member, and drop `volatile` from a pointer for the analysis");
  }
  const Scalar type = scalar_of(*place.type, place.origin);
  return convert(emit_.input(input_of(InputOrigin::Kind::Volatile, type, place.origin)), *place.type,
                 place.origin);
}

Value Translator::store(const Place& place, const Expr& object, const Value& value, bool is_used) {
  Value stored = convert(value, *place.type, place.origin);
  const bool is_lost = object.is_volatile && place.at.targets.contains(device_part);
  if (is_used || is_lost) stored = memory_.hold(stored);
  if (!is_lost) memory_.store(place, stored);
  return stored;
}

Value Translator::assign(const Expr& expr, bool is_used) {
  Value value;
  Place place;
  unsequenced(expr.origin,
              {[&] { value = evaluate(expr.operands[1]); }, [&] { place = designate(expr.operands[0]); }});
  place = memory_.access(place);
  if (!is_used || !std::holds_alternative<Place>(value))
    return store(place, expr.operands[0], value, is_used);
  const Place held = std::get<Place>(memory_.hold(place));
  store(held, expr.operands[0], value, false);
  return held;
}

Value Translator::update(const Expr& expr, bool is_used) {
  const Expr& object = expr.operands[0];
  Value operand;
  Place place;
  Value old;
  unsequenced(expr.origin, {[&] { operand = evaluate(expr.operands[1]); },
                            [&] {
                              place = memory_.access(designate(object));
                              old = load(place, object);
                            }});
  const bool gives_old = is_used && expr.gives_old;
  if (gives_old) old = memory_.hold(old);
  const Type& type = *expr.computed_in;
  const Value result = binary(expr, convert(old, type, expr.origin), operand, type, type);
  const Value stored =
      store(place, object, convert(result, *object.type, expr.origin), is_used && !gives_old);
  return gives_old ? old : stored;
}

void Translator::initialise(const Place& place, const Expr& initialiser, bool is_zero) {
  const bool is_list = initialiser.kind == Expr::Kind::List;
  if (!is_list && initialiser.kind != Expr::Kind::Zero)
    return memory_.store(place, convert(evaluate(initialiser), *place.type, initialiser.origin));
  if (!is_zero) memory_.fill(place, 1, 0);
  const Type& type = *place.type;
  for (std::size_t i = 0; i < initialiser.operands.size(); ++i) {
    const Expr& part = initialiser.operands[i];
    // `= {0}` chooses no member of a union. A floating-point zero may be negative, and so not all zero bits.
    const bool is_plain_zero = part.kind == Expr::Kind::Constant && part.value == 0 &&
                               (type.kind != Type::Kind::Union || part.type->kind != Type::Kind::Floating);
    if (part.kind == Expr::Kind::Zero || is_plain_zero) continue;
    if (type.kind == Type::Kind::Array) {
      initialise(
          {memory_.advance(place.at, constant(i), *type.element, part.origin), type.element, part.origin},
          part, true);
    } else {
      initialise(memory_.member(place, type.kind == Type::Kind::Union ? initialiser.field : i, part.origin),
                 part, true);
    }
  }
}

void Translator::declare(const Variable& variable, bool is_reached) {
  const Place place = memory_.create(*variable.type, variable.origin, false, variable.name, &variable);
  frame_->variables[&variable] = place;
  if (variable.block) frame_->flattened[&variable] = *place.at.targets.begin();
  if (is_reached && variable.initialiser)
    emit_.scope([&] { initialise(place, *variable.initialiser, false); });
}

}  // namespace ellcone::c
