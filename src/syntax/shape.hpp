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

/// Floor to Convert, whose operand is computed in the statement's format wherever it stands.
inline bool rounds_operand(const Expr& expr) {
  return expr.kind >= Expr::Kind::Floor && expr.kind <= Expr::Kind::Convert;
}

/// So is the condition of a Select.
inline bool resumes_rounding(const Expr& expr) {
  return rounds_operand(expr) || expr.kind == Expr::Kind::Select;
}

template <typename Test>
const Expr* find_part(const Condition& condition, const Test& test);

/// The first part of `expr`, itself included, that passes `test`; else null.
template <typename Test>
const Expr* find_part(const Expr& expr, const Test& test) {
  if (test(expr)) return &expr;
  for (const Condition& condition : expr.condition) {
    if (const Expr* found = find_part(condition, test)) return found;
  }
  for (const Expr& operand : expr.operands) {
    if (const Expr* found = find_part(operand, test)) return found;
  }
  return nullptr;
}

template <typename Test>
const Expr* find_part(const Condition& condition, const Test& test) {
  for (const Expr& side : condition.sides) {
    if (const Expr* found = find_part(side, test)) return found;
  }
  for (const Condition& operand : condition.operands) {
    if (const Expr* found = find_part(operand, test)) return found;
  }
  return nullptr;
}

inline void collect_expressions(const Condition& condition, std::vector<const Expr*>& all) {
  for (const Expr& side : condition.sides) all.push_back(&side);
  for (const Condition& operand : condition.operands) collect_expressions(operand, all);
}

/// The statement's own indices, values and sides of comparisons, without those of its body.
inline std::vector<const Expr*> expressions_of(const Stmt& stmt) {
  std::vector<const Expr*> all;
  for (const Target& target : stmt.targets) {
    if (target.index) all.push_back(&*target.index);
  }
  for (const Expr& value : stmt.values) all.push_back(&value);
  collect_expressions(stmt.condition, all);
  return all;
}

}  // namespace ellcone::syntax
