// Checks the types and shapes of expressions and conditions.
#pragma once

#include <span>
#include <string_view>

#include "syntax/context.hpp"

namespace ellcone::syntax {

class ExpressionChecker {
 public:
  explicit ExpressionChecker(Context& context) : context_(context), tree_(context.tree) {}

  /// A number, or a condition as 1 or 0. Where the value is known to be of a sized type or `bool`, that is in
  /// its `sized`.
  Expr any(const Node& node);
  /// Refuses a condition.
  Expr value(const Node& node);
  /// `role` is what messages call the expression, such as "an index".
  Expr scalar(const Node& node, std::string_view role);
  Expr integer(const Node& node, std::string_view role);
  /// A constant integer.
  Integer count(const Node& node, std::string_view role);
  Expr name(SymbolId symbol, Position position) const;
  /// `first` is the first token of the array.
  Expr indexed(Expr array, std::size_t first, const Node& subscript);
  /// `sign` starts with one of + - * / % < > & |, and `text` is the whole operation.
  Expr binary(Expr left, const Token& sign, Expr right, std::span<const Token> text);
  /// Throws unless every element is an integer on every run.
  void require_integer(Expr& expr, std::string_view role);

 private:
  Expr named(const Token& word);
  Expr selection(const Node& node);
  Expr bits(std::span<const Node> operands, std::size_t level);
  Expr sum(const Node& node);
  Expr product(const Node& node);
  Expr factor(const Node& node);
  Expr raised(Expr base, const Node& exponent);
  Expr bitwise(Expr left, const Token& sign, Expr right, std::span<const Token> text);
  Expr quotient(Expr left, const Token& sign, Expr right, std::span<const Token> text);
  Expr list(const Node& node);

  Context& context_;
  const SourceTree& tree_;
};

Condition check_condition(Context& context, const Node& node);

/// Throws if the text is a condition, or a list or a choice that has one among its values.
void refuse_condition(const SourceTree& tree, const Node& node);
/// Between a condition and its value as a `bool`.
Expr as_value(Condition condition);
Condition as_condition(Expr truth);

Expr number(Rational value, Position position);
void require_scalar(const Expr& expr, std::string_view role);
/// The first `rand`, `randint` or `*` in it; else null.
const Expr* find_draw(const Expr& expr);
/// Its nodes, with long numbers counting for more.
std::size_t size_of(const Expr& expr);

}  // namespace ellcone::syntax
