// The operations of machine arithmetic, on exact integers. Constants and runs both use them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "syntax/ast.hpp"

namespace ellcone::syntax {

constexpr IntegerType bool_type{1, false};

/// For `bool`, `int8` to `int64` and `uint8` to `uint64`.
std::optional<IntegerType> integer_type(std::string_view word);
std::string name_of(IntegerType type);

inline bool holds(IntegerType type, const Rational& value) {
  return type.lowest() <= value && value <= type.highest();
}
Integer wrapped(const Integer& value, IntegerType type);

/// Floor, Ceil, Trunc or Round.
inline bool makes_whole(Expr::Kind kind) {
  return kind >= Expr::Kind::Floor && kind <= Expr::Kind::Round;
}
Integer made_whole(Expr::Kind kind, const Rational& value);

inline bool is_shift(Expr::Kind kind) {
  return kind == Expr::Kind::ShiftLeft || kind == Expr::Kind::ShiftRight;
}
/// Quotient to BitXor.
inline bool combines_integers(Expr::Kind kind) {
  return kind >= Expr::Kind::Quotient && kind <= Expr::Kind::BitXor;
}
/// A divisor is not zero, and a count is not negative. The caller limits that of a left shift, unless `left`
/// is zero.
Integer combined_integers(Expr::Kind kind, const Integer& left, const Integer& right);

}  // namespace ellcone::syntax
