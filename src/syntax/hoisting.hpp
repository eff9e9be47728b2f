// A call becomes statements, and these run ahead of the statement that holds the call. So does a draw in an
// index. What is here keeps the order of evaluation: a variable that is read to the left of a call is saved
// first if the call changes it, and a call behind `&&`, `||` or `?` is made only if the run gets there.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "syntax/context.hpp"

namespace ellcone::syntax {

Stmt block_of(std::vector<Stmt> statements, Position position);
/// These two leave the format at Real.
Stmt plain_assignment(SymbolId symbol, Expr value);
Stmt plain_if(Condition condition, Stmt yes, Stmt no);

class Hoister {
 public:
  /// Notes how far the checking has come.
  explicit Hoister(Context& context)
      : context_(context), statements_(context.ahead->size()), symbols_(context.program.symbols.size()) {}

  bool has_hoisted() const { return context_.ahead->size() > statements_; }
  /// Makes expressions that were checked earlier keep their values through what has been hoisted since.
  void protect(std::span<Expr> earlier);

 private:
  void save_reads(Expr& expr, bool surely_evaluated);
  void save_reads(Condition& condition);

  Context& context_;
  std::size_t statements_;
  std::size_t symbols_;
  std::set<SymbolId> written_;
};

/// What was checked, with the statements that must run just before it.
template <typename Part>
struct Guarded {
  std::vector<Stmt> ahead;
  Part part;
};

/// Calls `check`, and keeps what it hoists out of the current statement's way.
template <typename Check>
auto guarded(Context& context, const Check& check) {
  std::vector<Stmt> ahead;
  const Override into(context.ahead, &ahead);
  auto part = check();
  return Guarded<decltype(part)>{std::move(ahead), std::move(part)};
}

/// Computes an integer now, and gives the hidden variable that holds it.
Expr hoist_integer(Context& context, Expr value, std::span<const Token> text);
/// An And or Or of these operands, each of which is reached only if those before it leave the outcome open.
Condition hoist_connective(Context& context, Condition::Kind kind, std::vector<Guarded<Condition>> operands,
                           const Node& node);
/// `node` is `condition ? yes : no`.
Expr hoist_selection(Context& context, Condition condition, Guarded<Expr> yes, Guarded<Expr> no,
                     const Node& node);

}  // namespace ellcone::syntax
