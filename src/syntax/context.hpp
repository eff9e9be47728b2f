// What the checkers of expressions, statements and functions share.
#pragma once

#include <map>
#include <set>
#include <span>
#include <tuple>
#include <utility>

#include "syntax/ast.hpp"
#include "syntax/constants.hpp"
#include "syntax/residue.hpp"
#include "syntax/scopes.hpp"
#include "syntax/tree.hpp"

namespace ellcone::syntax {

/// A function of the program.
struct Function {
  const Node* node = nullptr;
  std::span<const Node> parameters;
  std::set<std::string_view> changed;  ///< The names that its body may assign to.
  bool called = false;
};

/// A call whose copy of the function is being checked.
struct ActiveCall {
  const Function* function = nullptr;
  std::string text;  ///< Of the call; only the name for a function that is not called.
  std::optional<SymbolId> result;
  std::vector<SymbolId> referenced;  ///< The variables that its references stand for.
};

/// A name that stands for an expression: a reference, or a `const` that is not rational. Its own symbol is a
/// hidden Constant, which no tree mentions.
struct Alias {
  Expr meaning;
  bool is_reference = false;
};

struct Context {
  Context(Residue& parsed, Type type_of_reals);

  SiteId add_site(Position position);
  /// The copies of a function get one check between them, and so do the ways in which one store overflows.
  CheckId add_check(CheckKind kind, Position position, std::span<const Token> text);
  /// A variable with the type that this word names.
  Symbol variable(const Token& type, std::string name, Position position) const;
  void declare_alias(const Token& name, Alias alias);
  /// Counts code that is checked once more against the limit.
  void charge_copy(const Node& node, Position position);

  Residue& residue;
  const SourceTree& tree;
  Type real_type;
  Program program;
  Scopes scopes;
  ConstantEvaluator constants;
  std::size_t depth = 0;
  /// Whether the program uses anything that the first release refused. See Program::deferred_checks.
  bool is_newer = false;

  /// Where the statements go that must run before the one being checked. See hoisting.hpp.
  std::vector<Stmt>* ahead = nullptr;
  bool is_exact = false;  ///< The statement being checked is one that never rounds.

  std::map<std::string_view, Function> functions;
  std::vector<ActiveCall> calls;  ///< Outermost first.
  std::map<SymbolId, Alias> aliases;
  std::set<SymbolId> irrationals;  ///< The hidden variables that hold constants.
  std::vector<SymbolId> mentions;  ///< The variables that have been named, for Loop::unlisted.

  // What has been counted against the limits.
  std::size_t scope_entries = 0;
  std::size_t calls_inlined = 0;
  std::size_t tokens_copied = 0;

 private:
  std::map<std::tuple<CheckKind, int, int, const Token*>, CheckId> shared_checks_;  ///< By start and end.
};

/// Gives a variable another value for as long as it lives.
template <typename Value>
class Override {
 public:
  Override(Value& variable, Value value) : variable_(variable), before_(std::exchange(variable, value)) {}
  Override(const Override&) = delete;
  Override& operator=(const Override&) = delete;
  ~Override() { variable_ = before_; }

 private:
  Value& variable_;
  Value before_;
};

}  // namespace ellcone::syntax
