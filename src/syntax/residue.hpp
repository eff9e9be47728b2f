// What the front end reads but leaves out of a Program. The warnings need it, and nothing else does.
#pragma once

#include <deque>
#include <map>
#include <string_view>

#include "syntax/ast.hpp"
#include "syntax/tree.hpp"

namespace ellcone::syntax {

struct Residue {
  SourceTree tree;
  std::map<SymbolId, Expr> initialisers;  ///< Of the constants.
  std::deque<Expr> folded;  ///< Constant expressions that were replaced by their integer values.
};

/// As in parse.hpp, and fills in `residue`.
Program parse(std::string_view text, Arithmetic real_as, Residue& residue);

}  // namespace ellcone::syntax
