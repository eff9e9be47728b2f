// Which symbol each name stands for.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "syntax/ast.hpp"
#include "syntax/tree.hpp"

namespace ellcone::syntax {

class Scopes {
 public:
  /// `real_type` is the type of the variables that an assignment declares.
  Scopes(const SourceTree& tree, std::vector<Symbol>& symbols, Type real_type);

  void open() { blocks_.emplace_back(); }
  void close();
  /// In the innermost block, or program-wide if the symbol is implicit.
  SymbolId declare(Symbol symbol);
  /// For a symbol that no name stands for.
  SymbolId declare_hidden(Symbol symbol);
  /// Opens a block from which only the outermost one can be seen. Returns what leave_function needs.
  std::size_t enter_function();
  void leave_function(std::size_t caller);
  /// How many symbols visible() has to look at in a function; 0 outside any.
  std::size_t names_in_function() const;
  /// Whether the program gives the name a meaning here.
  bool knows(const std::string& name) const { return find(name) || assigned_names_.contains(name); }
  /// For a name that is read.
  SymbolId resolve(const Token& name);
  /// For a name that is given a whole new value, which declares it if nothing else has.
  SymbolId resolve_assigned(const Token& name, const Dimensions& dimensions);
  /// All but constants and shadowed symbols, in order of declaration.
  std::vector<SymbolId> visible() const;
  /// Throws if a name was read that no assignment went on to declare.
  void finish() const;

 private:
  std::optional<SymbolId> find(const std::string& name) const;
  SymbolId add(Symbol symbol, std::size_t block);
  SymbolId declare_implicit(const Token& name, const Dimensions& dimensions);
  InputError undeclared(const std::string& name, Position position) const;
  void note_assigned_names(const SourceTree& tree, const Node& node);

  std::vector<Symbol>& symbols_;
  Type real_type_;
  std::vector<std::vector<SymbolId>> blocks_;  ///< Outermost first.
  std::vector<std::size_t> block_of_;          ///< By symbol.
  /// For each name, the symbols that have it, innermost last.
  std::map<std::string, std::vector<SymbolId>> meanings_;
  std::set<SymbolId> visible_;      ///< Outside all functions.
  std::size_t function_block_ = 0;  ///< That of the parameters of the function being checked, or 0.
  std::set<std::string_view> assigned_names_;
  /// Implicit variables that have been read ahead of the assignment that declares them.
  std::map<SymbolId, Position> awaited_;
  std::size_t scalars_ = 0;
};

}  // namespace ellcone::syntax
