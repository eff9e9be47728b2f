// Arithmetic on integers is exact in .imp, and only a store is checked. So a signed result that may not fit
// its type is stored in a temporary of that type, and an unsigned one is wrapped.
#include <algorithm>
#include <bit>

#include "c_lowering/arithmetic.hpp"
#include "numeric/arithmetic.hpp"

namespace ellcone::c {
namespace {

Rational two_to_the(const Rational& count) {
  return two_to(count.get_num().get_si());
}

Number in_range(Term term, const Range& range) {
  const Number number{.term = std::move(term), .range = range};
  return number.is_constant() ? constant(number.value()) : number;
}

bool is_natural(const Number& number) {
  return number.range.low && *number.range.low >= 0;
}

Number bitwise(Operator op, const Number& a, const Number& b) {
  if (a.is_constant() && b.is_constant()) {
    const Integer x = a.value().get_num();
    const Integer y = b.value().get_num();
    return constant(op == Operator::BitAnd  ? Integer(x & y)
                    : op == Operator::BitOr ? Integer(x | y)
                                            : Integer(x ^ y));
  }
  if (op != Operator::BitAnd && (a.is(0) || b.is(0))) return a + b;
  Range range = a.type.range();
  if (op == Operator::BitAnd) {
    for (const Number* mask : {&a, &b}) {
      if (is_natural(*mask)) range = meet(range, {Rational(0), mask->range.high});
    }
    return in_range(infix(a.term, " & ", b.term, Binding::Bits), range);
  }
  if (const Range all = hull(a.range, b.range); all.bounded() && *all.low >= 0)
    range = {Rational(0), Rational(two_to_the(mpz_sizeinbase(all.high->get_num_mpz_t(), 2)) - 1)};
  return in_range(
      op == Operator::BitOr ? infix(a.term, " | ", b.term, Binding::Bits) : applied("xor", {a.term, b.term}),
      range);
}

Range quotient_range(const Range& a, const Number& b) {
  if (!a.bounded()) return {};
  if (b.is_constant()) {
    return hull(Range::point(trunc_of(*a.low / b.value())), Range::point(trunc_of(*a.high / b.value())));
  }
  return hull(hull(a, Range::point(0)), is_natural(b) ? a : Rational(-1) * a);
}

}  // namespace

Number Arithmetic::wrapped(const Number& exact, Scalar type) {
  const Range range = type.range();
  Number number = exact;
  if (range.contains(exact.range)) {
    if (exact.is_constant()) return constant(exact.value(), type);
  } else if (exact.is_constant()) {
    const Rational modulus = two_to_the(type.bits);
    return constant(exact.value() - modulus * floor_of((exact.value() - *range.low) / modulus), type);
  } else if (type.bits >= 8 && std::has_single_bit(type.bits)) {
    number = unknown(applied(type.name(), {exact.term}), type);
  } else {
    const Number low = constant(*range.low);
    number = bitwise(Operator::BitAnd, exact - low, constant(two_to_the(type.bits) - 1)) + low;
  }
  number.type = type;
  return number;
}

Number Arithmetic::checked(Number exact, Scalar type, CheckKind kind) {
  if (type.range().contains(exact.range)) return wrapped(exact, type);
  const Range range = meet(exact.range, type.range());
  if (range.empty()) emit_.require(Test::always(false), kind, origin_);
  if (!std::has_single_bit(type.bits) || type.bits < 8) {
    if (kind != CheckKind::Conversion) {
      refuse(origin_, "arithmetic in the width of a long bit-field cannot be analysed",
             "convert the field to a type such as int64_t first");
    }
    // No type of .imp has the range of this bit-field.
    Number held = emit_.hold(exact);
    emit_.require(both(compare(Operator::GreaterEqual, held, constant(*range.low)),
                       compare(Operator::LessEqual, held, constant(*range.high))),
                  kind, origin_);
    held.range = range;
    return wrapped(held, type);
  }
  exact.range = range;
  exact.type = type;
  return emit_.hold(exact, {.checks = {{CheckKind::Overflow, kind, origin_}}});
}

Number Arithmetic::result(const Number& exact, Scalar type) {
  return type.is_signed ? checked(exact, type, CheckKind::Overflow) : wrapped(exact, type);
}

Number Arithmetic::complement(const Number& a) {
  return wrapped(constant(a.type.is_signed || a.type.bits == 0 ? Rational(-1) : *a.type.range().high) - a,
                 a.type);
}

Number Arithmetic::divide(Operator op, const Number& a, const Number& b) {
  const CheckKind kind = op == Operator::Divide ? CheckKind::Division : CheckKind::Modulo;
  if (b.is(0)) emit_.require(Test::always(false), kind, origin_);
  if (a.type.is_signed) {
    // The least number has no opposite, and C leaves its remainder by -1 undefined too.
    emit_.require(either(compare(Operator::Greater, a, constant(*a.type.range().low)),
                         compare(Operator::NotEqual, b, constant(-1))),
                  CheckKind::Overflow, origin_);
  }
  Number exact{.term = applied("div", {a.term, b.term}), .range = quotient_range(a.range, b)};
  if (op == Operator::Remainder) {
    exact = {.term = infix(a.term, " % ", b.term, Binding::Product), .range = hull(a.range, Range::point(0))};
    if (const Limit size = b.range.magnitude())
      exact.range = meet(exact.range, {Rational(1 - *size), Rational(*size - 1)});
    if (a.is_constant() && b.is_constant())
      exact = constant(a.value() - b.value() * trunc_of(a.value() / b.value()));
  }
  exact.range = meet(exact.range, a.type.range());
  if (b.range.contains(0)) exact = emit_.hold(exact, {.checks = {{kind, kind, origin_}}});
  return wrapped(exact, a.type);
}

Number Arithmetic::shift(Operator op, const Number& a, Number count) {
  constexpr unsigned widest = 128;
  const Number width = constant(a.type.bits == 0 ? widest : a.type.bits);
  emit_.require(
      both(compare(Operator::GreaterEqual, count, constant(0)), compare(Operator::Less, count, width)),
      CheckKind::Shift, origin_);
  count.range = meet(count.range, {Rational(0), Rational(width.value() - 1)});
  if (count.is(0)) return a;
  const Rational least = two_to_the(*count.range.low);
  const Rational most = two_to_the(*count.range.high);
  if (op == Operator::ShiftLeft)
    return result(in_range(infix(a.term, " << ", count.term, Binding::Bits), a.range * Range{least, most}),
                  a.type);
  Range range = a.range * Range{Rational(1 / most), Rational(1 / least)};
  if (range.bounded()) range = {floor_of(*range.low), floor_of(*range.high)};
  return wrapped(in_range(infix(a.term, " >> ", count.term, Binding::Bits), range), a.type);
}

Number Arithmetic::on_integers(Operator op, const Number& a, const Number& b) {
  switch (op) {
    case Operator::Add:
      return result(a + b, a.type);
    case Operator::Subtract:
      return result(a.is(0) ? -b : a - b, a.type);
    case Operator::Multiply:
      return result(a * b, a.type);
    case Operator::Divide:
    case Operator::Remainder:
      return divide(op, a, b);
    case Operator::ShiftLeft:
    case Operator::ShiftRight:
      return shift(op, a, b);
    default:
      return wrapped(bitwise(op, a, b), a.type);
  }
}

}  // namespace ellcone::c
