// Checks the statements that declare names and give them values.
#pragma once

#include <vector>

#include "syntax/expressions.hpp"
#include "syntax/hoisting.hpp"

namespace ellcone::syntax {

/// What copying a node of a tree counts for against the limit on work.
constexpr std::size_t steps_per_node = 4;

/// Throws unless the value has the shape of the place, or is a scalar.
void require_fits(const Dimensions& place, const Dimensions& value, std::span<const Token> source);

class AssignmentChecker {
 public:
  explicit AssignmentChecker(Context& context)
      : context_(context), tree_(context.tree), expressions_(context) {}

  void constant(const Node& declarator);
  Stmt variable(const Node& declarator, const Token& type);
  Stmt assignment(const Node& node);
  Stmt havoc(const Node& node);
  Stmt pick(const Node& node);
  /// Stores `value`, whose text is `source`, in the whole of a variable. A check has the text `text`.
  Stmt store(SymbolId symbol, Expr value, const Node& source, std::span<const Token> text);
  /// The sizes in brackets among the node's children.
  Dimensions declared_dimensions(const Node& declarator);
  std::size_t size(const Node& node, const Dimensions& outer);
  /// What an Expr would read from the place that `target` writes: a name, perhaps with a subscript.
  Expr place(const Node& target, SymbolId symbol);

 private:
  /// Puts a constant in hidden variables, one for each row, and gives the expression that reads them.
  Expr hold_irrational(const Expr& value, const Dimensions& dimensions, const std::string& name);
  Stmt update(const Node& node);
  /// A scalar that fills a vector is evaluated for each element, so its calls need a copy for each.
  Expr repeated(Expr first, const Node& source, const Dimensions& dimensions);
  void add_pair(Stmt& stmt, const Expr& place, Expr value, const Node& source, std::span<const Token> text);
  bool plainly_fits(const Expr& value, IntegerType type);
  void require_distinct(const std::vector<Target>& targets);

  Context& context_;
  const SourceTree& tree_;
  ExpressionChecker expressions_;
};

}  // namespace ellcone::syntax
