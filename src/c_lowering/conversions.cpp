// Conversions, and the operators that integers and floating point share.
#include "c_lowering/arithmetic.hpp"
#include "c_lowering/limits.hpp"
#include "numeric/arithmetic.hpp"

namespace ellcone::c {
namespace {

Rational made_whole(std::string_view function, const Rational& value) {
  if (function == "floor") return floor_of(value);
  if (function == "ceil") return ceil_of(value);
  return function == "round" ? round_of(value) : trunc_of(value);
}

}  // namespace

Number Arithmetic::finite(Number value) {
  if (!value.category) return value;
  const Number category = *std::exchange(value.category, nullptr);
  emit_.require(!is_nonzero(category), CheckKind::Finite, origin_);
  if (category.slot) emit_.change(*category.slot).set(0, Rational(0));
  return value;
}

Number Arithmetic::whole(std::string_view function, const Number& value) {
  const Range& range = value.range;
  if (range.bounded() && made_whole(function, *range.low) == made_whole(function, *range.high))
    return constant(made_whole(function, finite(value).range.low.value()));
  return unknown(applied(function, {emit_.settle(finite(value)).term}), any_integer);
}

Number Arithmetic::fitted(const Number& value, Scalar type) {
  // The term has a floating-point variable, which would give its format to any statement that it stood in.
  if (type.bits == 0) return emit_.hold(value);
  return checked(value, type, CheckKind::Conversion);
}

Number Arithmetic::convert(const Number& value, Scalar type) {
  if (value.type == type) return value;
  if (type.is_bool) return emit_.flag(is_nonzero(emit_.settle(value)));
  if (type.is_floating)
    return to_floating(type.bits == 0 || type.bits < value.type.bits ? finite(value) : value, type);
  return value.type.is_floating ? fitted(whole("trunc", value), type) : wrapped(value, type);
}

Number Arithmetic::binary(Operator op, const Number& a, const Number& b) {
  const Number first = finite(a);
  const Number second = finite(b);
  const Number number = a.type.is_floating ? on_floats(op, first, second) : on_integers(op, first, second);
  return number.term.text.size() > limits::term_characters ? emit_.hold(number) : number;
}

Number Arithmetic::negate(const Number& a) {
  if (!a.type.is_floating) return result(-a, a.type);
  const bool is_known = category_of(a).is_constant();
  const Number plain = is_known ? a : finite(a);
  Number opposite =
      plain.is_constant() ? constant(-plain.value(), a.type) : unknown(negated(plain.term), a.type);
  opposite.range = Rational(-1) * plain.range;
  opposite.rounds_at = plain.rounds_at;
  if (plain.nominal) opposite.nominal = -*plain.nominal;
  if (plain.unrounded) {
    opposite.unrounded = std::make_shared<Number>(
        Number{a.type, negated(plain.unrounded->term), Rational(-1) * plain.unrounded->range});
  }
  if (plain.category) {
    const Number& category = *plain.category;
    opposite.category =
        std::make_shared<Number>(category.is(static_cast<int>(NotANumber)) ? category : -category);
  }
  return opposite;
}

Number Arithmetic::absolute(const Number& a) {
  if (a.nominal && !a.range.contains(0)) {
    Number signed_size = *a.nominal > 0 ? a : negate(a);
    signed_size.unrounded = nullptr;
    return signed_size;
  }
  Number size =
      a.is_constant() ? constant(abs(a.value()), a.type) : unknown(applied("abs", {a.term}), a.type);
  if (!a.type.is_floating) {
    if (!a.is_constant()) size.range = {Rational(0), a.range.magnitude()};
    return result(size, a.type);
  }
  size.rounds_at = a.rounds_at;
  if (a.category) size.category = std::make_shared<Number>(absolute(*a.category));
  return size;
}

}  // namespace ellcone::c
