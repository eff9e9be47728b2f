// Checks the types and shapes of expressions and conditions.
#pragma once

#include <span>
#include <string_view>

#include "syntax/ast.hpp"
#include "syntax/constants.hpp"
#include "syntax/residue.hpp"
#include "syntax/scopes.hpp"
#include "syntax/tree.hpp"

namespace ellcone::syntax {

/// What the checkers of expressions and of statements share.
struct Context {
  Context(Residue& parsed, Type type_of_reals)
      : residue(parsed),
        tree(parsed.tree),
        real_type(type_of_reals),
        scopes(parsed.tree, program.symbols, type_of_reals),
        constants(program.symbols) {}

  SiteId add_site(Position position);
  CheckId add_check(CheckKind kind, Position position, std::span<const Token> text);

  Residue& residue;
  const SourceTree& tree;
  Type real_type;
  Program program;
  Scopes scopes;
  ConstantEvaluator constants;
  std::size_t depth = 0;
};

class ExpressionChecker {
 public:
  explicit ExpressionChecker(Context& context) : context_(context), tree_(context.tree) {}

  Expr value(const Node& node);
  /// `role` is what messages call the expression, such as "an index".
  Expr scalar(const Node& node, std::string_view role);
  Expr integer(const Node& node, std::string_view role);
  /// A constant integer.
  Integer count(const Node& node, std::string_view role);
  Expr name(SymbolId symbol, Position position) const;
  Expr indexed(Expr array, const Node& subscript);
  /// `sign` starts with one of + - * / %, and `text` is the whole operation.
  Expr binary(Expr left, const Token& sign, Expr right, std::span<const Token> text);
  /// Throws unless every element is an integer on every run.
  void require_integer(Expr& expr, std::string_view role);

 private:
  Expr sum(const Node& node);
  Expr product(const Node& node);
  Expr factor(const Node& node);
  Expr raised(Expr base, const Node& exponent);
  Expr quotient(Expr left, const Token& sign, Expr right, std::span<const Token> text);
  Expr list(const Node& node);
  Expr call(const Node& node);

  Context& context_;
  const SourceTree& tree_;
};

Condition check_condition(Context& context, const Node& node);

Expr number(Rational value, Position position);
/// Throws if `expr` holds a `rand` or `randint`.
void require_no_draws(const Expr& expr, std::string_view role);

}  // namespace ellcone::syntax
