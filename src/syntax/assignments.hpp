// Checks the statements that declare names and give them values.
#pragma once

#include <vector>

#include "syntax/expressions.hpp"

namespace ellcone::syntax {

class AssignmentChecker {
 public:
  explicit AssignmentChecker(Context& context)
      : context_(context), tree_(context.tree), expressions_(context) {}

  void constant(const Node& declarator);
  Stmt variable(const Node& declarator, Type type);
  Stmt assignment(const Node& node);
  Stmt havoc(const Node& node);
  Stmt pick(const Node& node);

 private:
  Stmt update(const Node& node);
  Dimensions declared_dimensions(const Node& declarator);
  /// What an Expr would read from the place that `target` writes.
  Expr place(const Node& target, SymbolId symbol);
  void add_pair(Stmt& stmt, const Expr& place, Expr value, const Node& source);
  void require_distinct(const std::vector<Target>& targets);

  Context& context_;
  const SourceTree& tree_;
  ExpressionChecker expressions_;
};

}  // namespace ellcone::syntax
