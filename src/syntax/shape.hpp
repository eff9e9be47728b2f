// Small questions about shapes and expressions.
#pragma once

#include <functional>
#include <numeric>
#include <string>

#include "syntax/ast.hpp"

namespace ellcone::syntax {

/// 1 for a scalar.
inline std::size_t element_count(const Dimensions& dimensions) {
  return std::accumulate(dimensions.begin(), dimensions.end(), std::size_t{1}, std::multiplies<>());
}

/// "a scalar", "a vector of 3", "a 2x3 matrix" or "a list of 4 2x3 matrices".
inline std::string describe(const Dimensions& dimensions) {
  const auto size = [&](std::size_t axis) { return std::to_string(dimensions[axis]); };
  if (dimensions.empty()) return "a scalar";
  if (dimensions.size() == 1) return "a vector of " + size(0);
  if (dimensions.size() == 2) return "a " + size(0) + "x" + size(1) + " matrix";
  return "a list of " + size(0) + " " + size(1) + "x" + size(2) + " matrices";
}

/// The first part of `expr`, itself included, that passes `test`; else null.
template <typename Test>
const Expr* find_part(const Expr& expr, const Test& test) {
  if (test(expr)) return &expr;
  for (const Expr& operand : expr.operands) {
    if (const Expr* found = find_part(operand, test)) return found;
  }
  return nullptr;
}

}  // namespace ellcone::syntax
