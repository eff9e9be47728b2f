// Operations that give integers. Most integers of a run fit a double, and those take the machine's own.
#include "syntax/integers.hpp"

#include "run/calculator.hpp"

namespace ellcone::run {
namespace {

using ExprKind = syntax::Expr::Kind;

double machine_whole(ExprKind kind, double value) {
  if (kind == ExprKind::Floor) return std::floor(value);
  if (kind == ExprKind::Ceil) return std::ceil(value);
  return kind == ExprKind::Trunc ? std::trunc(value) : std::round(value);
}

bool is_short(double value) {
  return std::abs(value) < 0x1p52;
}

/// Nothing if the result may not be short.
std::optional<std::int64_t> machine_result(ExprKind kind, std::int64_t left, std::int64_t right) {
  switch (kind) {
    case ExprKind::Quotient:
      return left / right;
    case ExprKind::ShiftLeft:
      if (right >= 52 || !is_short(std::ldexp(static_cast<double>(left), static_cast<int>(right))))
        return std::nullopt;
      return left << right;
    case ExprKind::ShiftRight:
      return left >> std::min<std::int64_t>(right, 63);
    case ExprKind::BitAnd:
      return left & right;
    case ExprKind::BitOr:
      return left | right;
    default:
      return left ^ right;
  }
}

}  // namespace

void Calculator::make_whole(Number& value, ExprKind kind) {
  charge(2);
  if (value.form_ == Form::Machine) {
    value.set(machine_whole(kind, value.machine_) + 0.0);
    return;
  }
  charge(50);
  const Integer whole = syntax::made_whole(kind, value.low());
  if (!value.exact() && whole != syntax::made_whole(kind, value.high())) throw Halt{Ending::Undecided};
  value.as_fraction() = whole;
  settle(value, Type::Int);
}

void Calculator::wrap(Number& value, syntax::IntegerType type) {
  charge(2);
  if (value.form_ == Form::Machine && is_short(value.machine_) && type.bits <= 32) {
    const std::int64_t modulus = std::int64_t{1} << type.bits;
    const std::int64_t lowest = type.is_signed ? -modulus / 2 : 0;
    value.set(
        static_cast<double>(((static_cast<std::int64_t>(value.machine_) - lowest) & (modulus - 1)) + lowest));
    return;
  }
  const Integer result = syntax::wrapped(value.low().get_num(), type);
  value.as_fraction() = result;
  settle(value, Type::Int);
}

void Calculator::combine_integers(Number& out, const Number& a, const Number& b, ExprKind kind) {
  charge(2);
  if (a.form_ == Form::Machine && b.form_ == Form::Machine && is_short(a.machine_) && is_short(b.machine_)) {
    if (const std::optional<std::int64_t> result = machine_result(kind, static_cast<std::int64_t>(a.machine_),
                                                                  static_cast<std::int64_t>(b.machine_))) {
      out.set(static_cast<double>(*result));
      return;
    }
  }
  const Integer left = a.low().get_num();
  const Integer right = b.low().get_num();
  if (kind == ExprKind::ShiftLeft && left != 0 && right > size_limit) throw Halt{Ending::TooLarge};
  charge(mpz_size(left.get_mpz_t()) * 8);
  out.as_fraction() = syntax::combined_integers(kind, left, right);
  settle(out, Type::Int);
}

}  // namespace ellcone::run
