// Gives words their roles by what stands round them. The language has gained types, functions and `return`
// without reserving a word, so a program that uses one of those as a name keeps its meaning.
#pragma once

#include <vector>

#include "syntax/tree.hpp"

namespace ellcone::syntax {

/// Turns names into the kinds Function, Type, ResultType and Return, joins the halves of `0x7F`, and drops
/// the `void` of `f(void)`. The last token is End.
void assign_roles(std::vector<Token>& tokens);

/// Whether the first release had no such token.
bool is_newer(const Token& token);

}  // namespace ellcone::syntax
