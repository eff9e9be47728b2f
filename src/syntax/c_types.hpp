// The types that C would give to a program's expressions, and rounding to them.
#pragma once

#include <algorithm>
#include <span>

#include "syntax/ast.hpp"

namespace ellcone::syntax {

inline bool is_floating(Type type) {
  return type == Type::Double || type == Type::Float;
}

/// C's usual arithmetic conversions. Real stands for what has no type in C, such as a `rand`, and so gives
/// way to either format.
inline Type common_type(Type left, Type right) {
  return left == Type::Double || right == Type::Double ? Type::Double : std::max(left, right);
}

/// A constant has the type of its literals.
Type c_type(const Symbol& symbol);
/// `operands` is the common type of the expression's operands, an index left out.
Type c_type(const Expr& expr, Type operands, std::span<const Symbol> symbols);
Type c_type(const Expr& expr, std::span<const Symbol> symbols);

/// Whether C would use `double` somewhere in a statement whose format is Float.
bool mixes_formats(const Program& program);

/// `format` is Double or Float. Infinite where it overflows.
double nearest_in(Type format, const Rational& value);

}  // namespace ellcone::syntax
